import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringsWith } from '../../mpi/embedded-strings.js';
import type { Installation } from '../installation.js';
import type { TunerName } from '../tuning.js';

const VERSION = 'tuned collective MCA component version ';
const PARAMETERS = 'openmpi-mca-params';
/** These take the collectives over wherever they are built in. UCC does so only if a `coll_ucc` parameter says so. */
const OFFLOADERS = ['hcoll', 'portals4'];
/** By the library's file name, or by the version of a `tuned` that is linked in. */
const RELEASES: [RegExp, TunerName][] = [
  [/(\.so\.40\.30|version 4\.1)\./, 'openmpi-4.1'],
  [/(\.so\.40\.40|version 5\.0)\./, 'openmpi-5.0'],
];
/** Parameters of the `coll` framework, and those that name more files of parameters. */
const CHOICES =
  /^(OMPI_MCA_)?(coll(_(?!base_verbose$|monitoring)\w+)?|(opal_)?mca_\w*(param_file|envar_file|component_path)\w*)$/;

/**
 * `binary` is libmpi, or a program that has it linked in, and `opal` is the library that knows where Open MPI is installed.
 * Nothing unless it is version 4.1 or 5.0.
 */
export async function inspectOpenMpi(
  binary: string,
  opal: string,
  env: NodeJS.ProcessEnv,
): Promise<Installation | undefined> {
  const path = realpathSync(binary);
  const [strings, paths] = await Promise.all([
    stringsWith(binary, [VERSION, ...OFFLOADERS.map((name) => `coll_${name}`)]),
    stringsWith(opal, ['\0/']),
  ]);
  const names = [path, ...strings.filter((text) => text.includes(VERSION))];
  const [, tuner] = RELEASES.find(([release]) => names.some((name) => release.test(name))) ?? [];
  if (tuner === undefined) return undefined;
  const folders = [
    ...[env.OPAL_SYSCONFDIR, env.OPAL_PREFIX, env.OPAL_PKGLIBDIR].flatMap((folder) => folder || []),
    dirname(path),
    dirname(dirname(path)),
    ...paths.filter((text) => /^[^\s%]+$/.test(text) && !/\.\w{1,3}$/.test(text.replace(/\d/g, '-'))),
  ];
  const under = (...places: string[]): string[] =>
    folders.flatMap((folder) => places.map((place) => join(folder, place))).filter((file) => existsSync(file));
  const system = under(`${PARAMETERS}.conf`, `etc/${PARAMETERS}.conf`);
  const offloader = OFFLOADERS.find(
    (name) =>
      strings.some((text) => text.includes(`coll_${name}`)) ||
      under(...['', 'openmpi', 'openmpi3', 'lib/openmpi'].map((place) => join(place, `mca_coll_${name}.so`))).length >
        0,
  );
  // Every installation has that file, so without it we have not found where the site's settings are.
  const lost = system.length === 0 ? `its ${PARAMETERS}.conf was not found` : undefined;
  return {
    library: { tuner },
    choices: CHOICES,
    files: [
      ...(env.HOME ? [join(env.HOME, '.openmpi/mca-params.conf')] : []),
      ...system.flatMap((file) => [file, join(dirname(file), `${PARAMETERS}-override.conf`)]),
    ],
    obstacle: offloader ? `it has ${offloader}, which takes the collectives over` : lost,
  };
}
