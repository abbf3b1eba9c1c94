import { join } from 'node:path';
import { execa } from 'execa';
import { folderOf } from './index.js';

/** Installs as an administrator would, and returns the folder with the plugins. */
export async function installPlugins() {
  const prefix = folderOf();
  const places = [`PREFIX=${prefix}`, `SETTINGS=${prefix}/etc`, `BUILD=${prefix}/build`];
  await execa('make', ['-C', 'slurm', 'install', ...places]);
  return join(prefix, 'lib/splace');
}
