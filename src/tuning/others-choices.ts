// Whether the user or the site has already chosen among the library's algorithms.
import { readFileSync } from 'node:fs';
import type { Installation } from './installation.js';

/** Where a rank's variables come from. */
export interface SettingSources {
  env: NodeJS.ProcessEnv;
  /** The value of srun's `--export`. */
  exported?: string;
  /** Task prologs, whose output becomes variables. */
  prologs: string[];
}

/** Names the first such setting, and where it stands. */
export function whoHasChosen(
  { choices, files }: Pick<Installation, 'choices' | 'files'>,
  { env, exported = '', prologs }: SettingSources,
): string | undefined {
  const chosenIn = (text: string): string | undefined => text.match(/\w+/g)?.find((word) => choices.test(word));
  // A file may leave out the prefix of Open MPI's variables, but a variable cannot.
  const variable = [
    ...Object.keys(env).filter((name) => env[name] !== undefined),
    ...(exported.match(/\w+/g) ?? []),
  ].find((name) => /^[A-Z]/.test(name) && choices.test(name));
  if (variable) return `${variable} is set`;
  const listed = chosenIn(env.OMPI_MCA_mca_base_env_list ?? '');
  if (listed) return `OMPI_MCA_mca_base_env_list sets ${listed}`;
  for (const file of [...files, ...prologs]) {
    const name = chosenIn(settingsIn(file));
    if (name) return `${file} sets ${name}`;
  }
  return undefined;
}

function settingsIn(path: string): string {
  try {
    return readFileSync(path, 'latin1').replace(/(^|\s)(#|\/\/).*/g, '');
  } catch {
    // What we cannot read, the program cannot either.
    return '';
  }
}
