import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;
const STORE = process.env.SPLACE_TEST_STORE || '/var/cache/splace-tests';
export const MVAPICH_FOLDER = `${STORE}/mvapich`;
export const APPTAINER = `${STORE}/apptainer/bin/apptainer`;

const install = (packages) => `sudo apt-get install ${packages}`;

/** What some suites need beyond Node, how to tell that it is there, and the command that provides it. */
export const requirements = {
  compiler: { suites: 'the rank helper', isMet: () => succeeds('cc', '--version'), remedy: install('gcc libc6-dev') },
  shellcheck: {
    suites: 'shell scripts',
    isMet: () => succeeds('shellcheck', '--version'),
    remedy: install('shellcheck'),
  },
  slurm: {
    suites: 'launching through Slurm',
    isMet: () => succeeds('slurm/cluster', 'run', 'true'),
    remedy: `${install('slurmctld slurmd slurm-client slurm-wlm-plugins munge iproute2')}, then check that \`slurm/cluster run sinfo\` works`,
  },
  cgroups: {
    suites: 'jobs that cgroups confine',
    isMet: () => succeeds('slurm/cluster', 'run', 'sh', '-c', 'test -s "$(dirname "$SLURM_CONF")/cgroups"'),
    remedy: 'run them as root, on a machine with cgroups of version 1',
    optional: true,
  },
  root: {
    suites: 'other users and system folders',
    isMet: () => process.getuid() === 0 && succeeds('unshare', '--mount', 'true'),
    remedy: 'run them as root',
  },
  pmi2: {
    suites: 'PMI-2 clients',
    isMet: () => existsSync('/usr/include/slurm/pmi2.h'),
    remedy: install('libpmi2-0-dev'),
  },
  mpich: {
    suites: 'MPICH programs',
    isMet: () => succeeds('mpicc.mpich', '-show'),
    remedy: install('mpich libmpich-dev'),
  },
  openmpi: {
    suites: 'Open MPI programs',
    isMet: () => succeeds('mpicc.openmpi', '--showme'),
    remedy: install('openmpi-bin libopenmpi-dev'),
  },
  mpi4py: {
    suites: 'Python programs',
    isMet: () => succeeds('/usr/bin/python3', '-c', 'import mpi4py'),
    remedy: install('python3-mpi4py'),
  },
  torch: {
    suites: 'training with PyTorch',
    isMet: () => existsSync('/usr/bin/torchrun'),
    remedy: install('python3-torch'),
  },
  mvapich: {
    suites: 'MVAPICH programs',
    isMet: () => existsSync(`${MVAPICH_FOLDER}/.complete`),
    remedy: 'scripts/test-slurm 26.05',
    optional: true,
  },
  apptainer: {
    suites: 'Apptainer',
    // As root it asks for capabilities that a container or a virtual machine may withhold.
    isMet: () => existsSync(APPTAINER) && process.getuid() !== 0 && succeeds('unshare', '--user', 'true'),
    remedy: 'scripts/test-slurm 24.11',
    optional: true,
  },
  languages: {
    suites: 'Fortran and C++ programs',
    isMet: () => succeeds('gfortran', '--version') && succeeds('g++', '--version'),
    remedy: install('gfortran g++'),
  },
  applications: {
    suites: 'LAMMPS and HPCC',
    isMet: () => ['/usr/bin/lmp', '/usr/bin/hpcc', '/usr/share/lammps/examples/melt/in.melt'].every(existsSync),
    remedy: install('lammps lammps-examples hpcc'),
  },
  simgrid: { suites: 'SimGrid', isMet: () => succeeds('smpicc', '--version'), remedy: install('libsimgrid-dev') },
  spank: {
    suites: 'the SPANK plugin',
    isMet: () => existsSync('/usr/include/slurm/spank.h') && succeeds('make', '--version'),
    remedy: install('make libslurm-dev'),
  },
  hwloc: {
    suites: 'agreement with hwloc',
    isMet: () => succeeds('hwloc-calc', '--version'),
    remedy: install('hwloc-nox'),
  },
  browser: {
    suites: 'the report in a browser',
    isMet: () => succeeds('chromium', '--version'),
    remedy: install('chromium fonts-dejavu-core'),
  },
  graphviz: { suites: 'exported DOT files', isMet: () => succeeds('dot', '-V'), remedy: install('graphviz') },
  opensm: {
    suites: 'the route service under OpenSM',
    isMet: () => succeeds('sh', '-c', 'command -v ibsim && command -v opensm && command -v ibnetdiscover'),
    remedy: install('ibsim-utils libumad2sim0 opensm infiniband-diags'),
  },
  fuzzer: {
    suites: 'fuzzing the C readers',
    isMet: () => succeeds('sh', '-c', 'ls "$(clang -print-runtime-dir)"/libclang_rt.fuzzer*'),
    remedy: install('clang libclang-rt-14-dev'),
  },
  modules: {
    suites: 'the modulefile',
    isMet: () => succeeds('sh', '-c', 'command -v modulecmd'),
    remedy: install('environment-modules'),
  },
  corpus: {
    suites: "other people's files",
    isMet: () => Boolean(process.env.SPLACE_CORPUS),
    remedy: 'SPLACE_CORPUS=FOLDER npm test, as docs/contributing.md describes',
    optional: true,
  },
};
