import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A bundle is a copy of the libraries in it, so it must carry their notices. `inputs` are those of esbuild's metafile. */
export function licencesOf(inputs) {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set([...new Set(folders)].sort().map(noticeOf))].join('\n');
}

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${folder} has no licence file`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
}
