// Bundles the sources with their dependencies: reading hundreds of small modules would take longer than most commands.
import { rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildPage } from './build-page.js';
import { licencesOf } from './licences.js';

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    main: 'src/cli/main.ts',
    'no-debugger': 'src/cli/no-debugger.ts',
    commands: 'src/commands/index.ts',
    warnings: 'src/support/warnings.ts',
    index: 'src/index.ts',
    'search-worker': 'src/map/search/worker.ts',
    'progress-worker': 'src/cli/progress-worker.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  metafile: true,
  // The bundle names its sources, and must not say where a linked node_modules really is.
  preserveSymlinks: true,
  // oclif loads these only to run TypeScript directly.
  external: ['typescript', 'ts-node', 'tsx'],
  // Bundled CommonJS still asks for Node's own modules by `require`.
  banner: {
    js: "import { createRequire as splaceRequire } from 'node:module'; const require = splaceRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
writeFileSync('dist/LICENCES.txt', licencesOf(metafile.inputs));
await buildPage();
