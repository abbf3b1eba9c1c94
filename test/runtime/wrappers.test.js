import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parameterNames } from '../../src/libsplace/build/parameters.ts';
import { readPrototypes } from '../../src/libsplace/build/prototypes.ts';
import { generateWrappers } from '../../src/libsplace/build/wrappers.ts';
import { describeWith, folderOf, splace } from '../helpers/index.js';
import { buildRuntime } from '../helpers/mpi.js';

const twice = (declaration) => `${declaration};\n${declaration.replace(/MPIX?_[A-Z]\w+(?= ?\()/, 'P$&')};\n`;

test('reads prototypes however a header spells them', () => {
  const header = [
    '__attribute__((visibility("default"))) int MPI_Old(MPI_Comm comm,\n  int ranges[][3]) __attribute__((deprecated("gone; see (this)")))',
    'extern int MPIX_New (MPI_Comm, const char *argv[], unsigned long, MPI_Comm* made)',
    'int MPI_Pcontrol(const int level, ...)',
  ].map(twice);
  expect(
    readPrototypes(`typedef int MPI_Copy_function(MPI_Comm);\nint MPI_Alone(void);\n${header.join('')}`),
  ).toMatchObject([
    { name: 'MPIX_New', parameters: ['MPI_Comm a0', 'const char * a1[]', 'unsigned long a2', 'MPI_Comm* a3'] },
    { name: 'MPI_Old', parameters: ['MPI_Comm a0', 'int a1[][3]'] },
    { name: 'MPI_Pcontrol', parameters: ['const int a0'], isVariadic: true },
  ]);
});

test('translates each communicator of a call that it has never heard of', () => {
  expect(generateWrappers(twice('int MPI_Future(MPI_Comm a, int b, MPI_Comm c)'))).toMatch(
    /a0 = world_translate\(a0\);\s+a2 = world_translate\(a2\);\s+int result = PMPI_Future\(a0, a1, a2\)/,
  );
});

test('gives a hook its arguments by position, whatever the header calls them', () => {
  const header = twice('int MPI_Irecv(void *, int tag, MPI_Datatype, int comm, int count, MPI_Comm c, MPI_Request *r)');
  expect(generateWrappers(header)).toContain('trace_irecv(a5, a3, a4, a6)');
});

describeWith('mpich', 'openmpi')('splace runtime build', () => {
  test("names the parameters as MPICH's header does", async () => {
    const { stdout } = await execa('mpicc.mpich', ['-E', '-P', '-xc', '-'], { input: '#include <mpi.h>\n' });
    const spellings = { indx: 'index', dest: 'source' };
    const named = [...stdout.matchAll(/^int (MPI_\w+)\(([^)]*)\)/gm)].filter(
      ([, name]) => parameterNames(name).length > 0,
    );
    expect(named.length).toBeGreaterThan(150);
    for (const [, name, list] of named) {
      const declared = list
        .match(/\w+(?=(\[\])?(,|$))/g)
        .map((word) => (/Precv|Graph_create/.test(name) && spellings[word]) || word);
      expect(declared.slice(0, parameterNames(name).length), name).toEqual(parameterNames(name));
    }
  });

  test.each(['mpich', 'openmpi'])(
    'wraps every call of %s that the compiler says takes a communicator, and exports nothing else',
    async (mpi) => {
      const cwd = folderOf({ 'all.c': '#include <mpi.h>\n' });
      await execa(`mpicc.${mpi}`, ['-c', 'all.c', '-aux-info', 'declared'], { cwd });
      const { stdout: declared } = await execa(
        'grep',
        ['-oP', '\\bP?\\KMPIX?_\\w+(?= \\(.*\\bMPI_Comm[,)])', 'declared'],
        {
          cwd,
          lines: true,
        },
      );
      const { stdout } = await execa('nm', ['-Dj', '--defined-only', await buildRuntime(`mpicc.${mpi}`)], {
        lines: true,
      });
      expect(declared.length).toBeGreaterThan(200);
      // Before MPICH 4.2 it is a macro.
      const untranslated = ['MPI_Comm_c2f'].filter((name) => declared.includes(name));
      expect([...new Set(declared)].filter((name) => !stdout.includes(name)).sort()).toEqual(untranslated);
      expect(stdout.filter((name) => !/^(MPIX?|splace)_/.test(name))).toEqual([]);
    },
  );

  test('keeps one library for each MPI', async () => {
    const paths = [
      await buildRuntime('mpicc.mpich'),
      await buildRuntime('mpicc.openmpi'),
      await buildRuntime('mpicc.mpich'),
    ];
    expect([paths[0] === paths[2], paths[0] === paths[1]]).toEqual([true, false]);
  });

  test.each([
    ['absent', /there is no program absent\n.*--mpicc/],
    ['cc', /cc failed: .*mpi\.h/],
  ])('explains that %s is no MPI compiler', async (compiler, message) => {
    expect(await splace(`runtime build --mpicc ${compiler}`)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
