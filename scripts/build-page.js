// Bundles what `splace report` puts inside each page.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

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

/** Each page is a copy of the libraries in it, so it must carry their notices. */
function licencesOf(inputs) {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!licence) throw new Error(`${folder} has no licence file`);
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  });
  return notices.join('\n');
}
