// Bundles what `splace report` puts inside each page.
import { appendFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

export async function buildPage() {
  const { metafile } = await build({
    entryPoints: ['src/report/page/main.ts', 'src/report/page/style.css'],
    outdir: 'dist/page',
    bundle: true,
    format: 'esm',
    minify: true,
    metafile: true,
    target: 'es2022',
    logLevel: 'warning',
  });
  appendFileSync('dist/page/main.js', `/*!\n${licencesOf(metafile.outputs['dist/page/main.js'].inputs)}*/\n`);
}
