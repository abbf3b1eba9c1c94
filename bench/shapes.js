// A real MPI program, timed on SimGrid's own torus and dragonfly, whose routes owe nothing to splace's models.
import { createJobOn, described, placeWithSplace } from './lib/jobs.js';
import { compile } from './lib/mpi.js';
import { block, scotchOnto } from './lib/peers.js';
import { smpirun } from './lib/simgrid.js';
import { table, writeScratch } from './lib/tools.js';

/** With equal widths, hosts sort as their numbers do. */
const FIRST_HOST = 1000;
const MODEL = ['smpi/alltoall:pair', 'smpi/barrier:ompi_recursivedoubling'];

function torus(...dims) {
  const size = dims.reduce((a, b) => a * b);
  return {
    name: `torus ${dims.join('x')}`,
    size,
    file: [`TorusName=t Dims=${dims.join('x')} Nodes=n[${FIRST_HOST}-${FIRST_HOST + size - 1}]`],
    simGrid: `topology="TORUS" topo_parameters="${dims}"`,
    scotch: `torus3D ${dims.join(' ')}`,
  };
}

function dragonfly(groups, switches, hosts, cables) {
  const size = groups * switches * hosts;
  const pathOf = (host) => `g${Math.floor(host / hosts / switches)}/s${Math.floor(host / hosts) % switches}`;
  return {
    name: `dragonfly ${groups}x${switches}x${hosts}`,
    size,
    file: [
      'shape: dragonfly',
      `global-links: ${cables}`,
      ...Array.from({ length: size }, (_, host) => `n${FIRST_HOST + host} ${pathOf(host)}`),
    ],
    simGrid: `topology="DRAGONFLY" topo_parameters="${groups},${cables};1,1;${switches},1;${hosts}"`,
    scotch: `tleaf 3 ${groups} 2 ${switches} 1 ${hosts} 2`,
  };
}

const halo = (side) => ({
  name: `halo ${side}³`,
  pattern: `stencil:${side}x${side}x${side},periodic`,
  args: ['halo', `${side}`, `${256 * 1024}`],
});
const columns = (side) => ({
  name: `columns ${side}²`,
  pattern: `alltoall:${side}x${side},along=0`,
  args: ['columns', `${side}`, `${64 * 1024}`],
});

const CASES = [
  { machine: torus(6, 6, 6), exchange: halo(12), perNode: 8 },
  { machine: torus(4, 6, 9), exchange: halo(12), perNode: 8 },
  { machine: torus(8, 8, 8), exchange: halo(12), perNode: 8, scattered: true },
  { machine: torus(4, 4, 8), exchange: columns(32), perNode: 8 },
  { machine: dragonfly(6, 9, 4, 2), exchange: halo(12), perNode: 8 },
  { machine: dragonfly(8, 8, 8, 4), exchange: halo(12), perNode: 8, scattered: true },
  { machine: dragonfly(4, 8, 4, 2), exchange: columns(32), perNode: 8 },
];

function writeCluster({ size, simGrid }, perNode) {
  return writeScratch('platform.xml', [
    "<?xml version='1.0'?>",
    '<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">',
    '<platform version="4.1">',
    `<cluster id="machine" prefix="n" suffix="" radical="${FIRST_HOST}-${FIRST_HOST + size - 1}" ${simGrid}`,
    `  speed="1Gf" core="${perNode}" bw="25GBps" lat="0.3us" loopback_bw="100GBps" loopback_lat="0.2us"/>`,
    '</platform>',
  ]);
}

function targetOf({ size, scotch }, { hosts }) {
  const terminals = hosts.map((host) => Number(host.slice(1)) - FIRST_HOST);
  return hosts.length === size ? scotch : `sub ${hosts.length} ${terminals.join(' ')} ${scotch}`;
}

const program = compile('smpicc', 'exchange');
const row = table(
  'Simulated microseconds for one exchange',
  'Machine',
  'Nodes',
  'Exchange',
  'Block',
  'Scotch',
  'splace',
  'Block / splace',
  'Scotch / splace',
);
for (const { machine, exchange, perNode, scattered } of CASES) {
  const flows = described(exchange.pattern);
  const job = await createJobOn([writeScratch('topology', machine.file)], { perNode, flows, scattered });
  const platform = writeCluster(machine, perNode);
  const times = [block(job), scotchOnto(job, targetOf(machine, job)), placeWithSplace(job)].map(({ placement }) =>
    Number(smpirun(platform, placement, [program, ...exchange.args], MODEL)),
  );
  const nodes = scattered ? `${job.hosts.length}, scattered` : 'all';
  row(machine.name, nodes, exchange.name, ...times.map(String), times[0] / times[2], times[1] / times[2]);
}
