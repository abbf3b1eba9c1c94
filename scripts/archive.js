// Usage: node scripts/archive.js [--node PROGRAM] [--output FOLDER]
// Packs the built splace with a Node.js and a modulefile. All of it comes from this machine, so it needs no network.
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execaSync } from 'execa';
import { examineNode } from './archive/examine-node.js';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { version, files, engines } = readJson('package.json');
const stage = mkdtempSync(join(tmpdir(), 'splace-archive-'));
try {
  const options = { node: { type: 'string', default: process.execPath }, output: { type: 'string', default: '.' } };
  const { values } = parseArgs({ options });
  const node = examineNode(values.node, engines.node);
  const folder = `splace-${version}`;
  fill(join(stage, folder), node);
  mkdirSync(values.output, { recursive: true });
  const archive = resolve(values.output, `${folder}-${node.platform}.tar.gz`);
  // Whoever unpacks it, and whatever the umask was here, all may read it and only its owner may change it.
  const rights = ['--owner=0', '--group=0', '--numeric-owner', '--mode=a+rX,go-w'];
  execaSync('tar', ['--create', '--gzip', '--sort=name', ...rights, '--file', archive, '--directory', stage, folder]);
  console.log(archive);
} catch (error) {
  console.error(`archive: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(stage, { recursive: true });
}

function fill(root, node) {
  const filter = (path) => !files.includes(`!${path}`) && !path.endsWith('node_modules/.bin');
  const copy = (from, to = from) => cpSync(from, join(root, to), { recursive: true, dereference: true, filter });
  const shipped = files.filter((path) => !path.startsWith('!'));
  for (const path of ['package.json', 'README.md', 'LICENSE', ...shipped, ...neededPackages()]) copy(path);
  // Users get bin/ on their PATH, so `splace` is the only command there.
  copy('scripts/archive/splace', 'bin/splace');
  chmodSync(join(root, 'bin/run.js'), 0o644);
  copy(node.program, 'node/bin/node');
  copy(node.licence, 'node/LICENSE');
  copy('scripts/archive/modulefile', `modulefiles/splace/${version}`);
}

/** oclif's plugins with what they need, and zod for the library's types. All other libraries are in the bundle. */
function neededPackages() {
  return Object.entries(readJson('package-lock.json').packages)
    .filter(([path, { dev, optional, devOptional }]) => path !== '' && !dev && !optional && !devOptional)
    .map(([path]) => path);
}
