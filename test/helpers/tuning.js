import { execaSync } from 'execa';
import { costContextOf } from '../../src/plan/cost-context.ts';
import { SEND } from '../../src/schedule/form/schedule.ts';
import { jobsOf } from '../../src/schedule/jobs.ts';
import { range } from '../../src/support/arrays.ts';
import { AlgorithmPricer } from '../../src/tuning/pricer.ts';
import { compile } from './index.js';
import { MPIS } from './mpis.js';
import { HOSTS } from './profiles.js';

export function compileCalls(mpi) {
  return compile(MPIS[mpi].cc, 'calls', '-rdynamic', 'test/programs/tuned-calls.c');
}

export function hasStaticMpich() {
  return execaSync('cc', ['-print-file-name=libmpich.a'], { reject: false }).stdout?.startsWith('/');
}

export function compileStaticCalls() {
  const headers = execaSync('mpicc.mpich', ['-show']).stdout.match(/-I\S+/g);
  const libraries = ['mpich', 'ucp', 'uct', 'ucs', 'ucm', 'hwloc', 'm'].map((name) => `-l${name}`);
  const flags = [
    '-static',
    '-DSTATIC',
    '-Wl,--wrap=ucp_tag_send_nbx',
    '-Wl,-u,ucs_init,-u,uct_init,-u,ucp_global_init',
    ...headers,
  ];
  return compile('cc', 'static-calls', ...flags, 'test/programs/tuned-calls.c', ...libraries);
}

export function pricerFor(library, name, nodeOf) {
  const ranks = nodeOf.map((node) => ({ host: HOSTS[node] }));
  const context = costContextOf({ ranks, nodes: [...new Set(nodeOf)].map((node) => ({ host: HOSTS[node] })) }, {});
  const job = jobsOf([], context).find((one) => one.name === name);
  return job && new AlgorithmPricer(job, library, context.layout.nodeOf);
}

/** How many messages each rank sends in the schedule that is priced for this algorithm. `counts` says which of them count. */
export function sendsOf(pricer, algorithm, bytes, counts = () => true) {
  const { kind, peer, stepStart } = pricer.schedulesOf(algorithm, bytes)[0].checked.schedule;
  const sends = [...range(pricer.spread.ranks)].fill(0);
  for (const rank of sends.keys())
    for (let step = stepStart[rank]; step < stepStart[rank + 1]; step++)
      if (kind[step] === SEND && counts(rank, peer[step])) sends[rank]++;
  return sends;
}

/** What `tuned-calls` has counted: for each call, the messages of each rank. */
export function countsIn(stdout) {
  return [...stdout.matchAll(/^[\w-]+ \d+: (.*)$/gm)].map(([, counts]) => counts.split(' ').map(Number));
}
