import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The only profile in a folder that `--record` filled. */
export const profileIn = (folder) => join(folder, ...readdirSync(folder).filter((name) => name.endsWith('.profile')));
