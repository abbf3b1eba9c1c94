import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { BINDER_NAMES, type BinderName } from '../bind/binding.js';
import { ROUTING_MODES, type RoutingMode } from '../fabric/adaptive-routing.js';
import { DISCOVERED_USES } from '../fabric/discovered/discovery.js';
import { NVLINK_DOMAINS } from '../fabric/domains.js';
import {
  APPLY_MODES,
  type ApplyMode,
  GPU_VISIBILITIES,
  type GpuVisibility,
  LAUNCHER_NAMES,
  type LauncherName,
} from '../launch/choices.js';
import { MAPPER_NAMES, type MapperName } from '../map/mappers.js';
import { EFFORTS, type Effort } from '../map/problem.js';
import { MPI_NAMES, type MpiName } from '../mpi/library.js';
import { parseBytes } from '../pattern/description.js';
import { NONBLOCKING_MODES, type NonblockingMode, REDUCTION_MODES, type ReductionMode } from '../schedule/names.js';
import { STRATEGY_NAMES, type StrategyName } from '../select/selection.js';
import { isWrittenAsAddress } from '../service/address.js';
import { at, excerpt, InputError } from '../support/errors.js';

export interface Settings {
  topology?: string;
  routes?: string;
  'topology-name'?: string;
  routing?: RoutingMode;
  discovered?: (typeof DISCOVERED_USES)[number];
  'nvlink-domains'?: (typeof NVLINK_DOMAINS)[number];
  mapper?: MapperName;
  effort?: Effort;
  seed?: number;
  threads?: number;
  'node-topology'?: string[];
  'gpu-topology'?: string[];
  strategy?: StrategyName | 'none';
  'select-wait'?: number;
  binder?: BinderName;
  'gpu-visibility'?: GpuVisibility;
  launcher?: LauncherName;
  apply?: ApplyMode;
  algorithm?: string[];
  nonblocking?: NonblockingMode;
  reductions?: ReductionMode;
  costs?: string;
  mpi?: MpiName;
  cc?: string;
  mpicc?: string;
  mpiexec?: string;
  'cache-dir'?: string;
  'cache-size'?: number;
  'profile-dir'?: string;
  'discovery-dir'?: string;
  strict?: boolean;
}

export interface ResolvedSettings extends Settings {
  'cache-dir': string;
  'profile-dir': string;
  'discovery-dir': string;
  /** The user named no topology or routes, so any that are found are the site's. */
  fabricFromSite: boolean;
}

/** Turns a setting's text into its value. `folder` is where a relative path starts. */
type Parse<T> = (text: string, folder: string) => T;

const asText: Parse<string> = (text) => text;
const asPath: Parse<string> = (text, folder) => resolve(folder, text.replace(/^~(?=\/)/, homedir));
const asHardwareFiles: Parse<string[]> = (text, folder) =>
  text.split(/\s*;\s*/).map((entry) => entry.replace(/[^=]+$/, (path) => asPath(path, folder)));

const PARSERS: { [Name in keyof Settings]-?: Parse<Settings[Name]> } = {
  topology: (text, folder) => (isWrittenAsAddress(text) ? text : asPath(text, folder)),
  routes: asPath,
  'topology-name': asText,
  routing: oneOf(ROUTING_MODES),
  discovered: oneOf(DISCOVERED_USES),
  'nvlink-domains': oneOf(NVLINK_DOMAINS),
  mapper: oneOf(MAPPER_NAMES),
  effort: oneOf(EFFORTS),
  seed: (text) => (/^\d{1,9}$/.test(text) ? Number(text) : refuse(text, 'a whole number')),
  threads: (text) => (/^[1-9]\d{0,3}$/.test(text) ? Number(text) : refuse(text, 'a whole number above 0')),
  'node-topology': asHardwareFiles,
  'gpu-topology': asHardwareFiles,
  strategy: oneOf([...STRATEGY_NAMES, 'none'] as const),
  'select-wait': (text) => (/^\d{1,5}$/.test(text) ? Number(text) : refuse(text, 'a number of seconds')),
  binder: oneOf(BINDER_NAMES),
  'gpu-visibility': oneOf(GPU_VISIBILITIES),
  launcher: oneOf(LAUNCHER_NAMES),
  apply: oneOf(APPLY_MODES),
  algorithm: (text) => text.split(/\s*;\s*/),
  nonblocking: oneOf(NONBLOCKING_MODES),
  reductions: oneOf(REDUCTION_MODES),
  costs: asPath,
  mpi: oneOf(MPI_NAMES),
  cc: asText,
  mpicc: asText,
  mpiexec: asText,
  'cache-dir': asPath,
  'cache-size': parseBytes,
  'profile-dir': asPath,
  'discovery-dir': asPath,
  strict: (text) => ['true', '1'].includes(oneOf(['true', 'false', '1', '0'])(text, '')),
};
const NAMES = Object.keys(PARSERS) as (keyof Settings)[];

/** Takes each setting from the flags, else from `SPLACE_*`, else from the user's file, else from the site's. */
export async function resolveSettings(flags: Settings, env: NodeJS.ProcessEnv): Promise<ResolvedSettings> {
  const user = await readFile(env.SPLACE_CONFIG, join(userFolder(env), 'config.yaml'));
  const site = await readFile(env.SPLACE_SITE_CONFIG, '/etc/splace/config.yaml');
  const layers = [flags, readVariables(env), user, site];
  // Routes belong to one fabric, so those from further down do not go with a topology from further up.
  const forFabric = layers.slice(0, layers.findIndex(({ topology }) => topology !== undefined) + 1 || undefined);
  // What the site says of its routing does not hold for another fabric.
  const forRouting = forFabric.includes(site) ? layers : layers.slice(0, -1);
  const entries = NAMES.map((name) => {
    const sources =
      name === 'routes' || name === 'topology-name' ? forFabric : name === 'routing' ? forRouting : layers;
    return [name, sources.find((layer) => layer[name] !== undefined)?.[name]];
  });
  const settings: Settings = Object.fromEntries(entries);
  return {
    ...settings,
    'cache-dir': settings['cache-dir'] ?? resolve(env.XDG_CACHE_HOME || join(homeOf(env), '.cache'), 'splace'),
    'profile-dir': settings['profile-dir'] ?? join(stateFolder(env), 'profiles'),
    'discovery-dir': settings['discovery-dir'] ?? join(stateFolder(env), 'discoveries'),
    fabricFromSite: layers.slice(0, -1).every(({ topology, routes }) => topology === undefined && routes === undefined),
  };
}

export function usualCostsPath(env: NodeJS.ProcessEnv): string {
  return join(userFolder(env), 'costs.json');
}

function userFolder(env: NodeJS.ProcessEnv): string {
  return join(env.XDG_CONFIG_HOME || join(homeOf(env), '.config'), 'splace');
}

function stateFolder(env: NodeJS.ProcessEnv): string {
  return resolve(env.XDG_STATE_HOME || join(homeOf(env), '.local/state'), 'splace');
}

function homeOf(env: NodeJS.ProcessEnv): string {
  return env.HOME ?? '/nonexistent';
}

function readVariables(env: NodeJS.ProcessEnv): Settings {
  const entries = NAMES.flatMap((name) => {
    const variable = `SPLACE_${name.toUpperCase().replaceAll('-', '_')}`;
    const text = env[variable];
    return text ? [[name, at({ file: variable }, () => PARSERS[name](text, '.'))]] : [];
  });
  return Object.fromEntries(entries);
}

async function readFile(named: string | undefined, usual: string): Promise<Settings> {
  const file = named || usual;
  if (!named && !existsSync(file)) return {};
  const { readSettingsFile } = await import('./settings-file.js');
  const entries = readSettingsFile(file).map(({ key, text, line }) =>
    at({ file, line }, () => {
      const name = NAMES.find((known) => known === key.replaceAll('_', '-'));
      if (name === undefined)
        throw new InputError(`there is no setting ${excerpt(key)}`, { hint: `There are ${NAMES.join(', ')}.` });
      return [name, PARSERS[name](text, dirname(file))];
    }),
  );
  return Object.fromEntries(entries);
}

function oneOf<T extends string>(choices: readonly T[]): Parse<T> {
  return (text) => choices.find((choice) => choice === text) ?? refuse(text, `one of ${choices.join(', ')}`);
}

function refuse(text: string, expected: string): never {
  throw new InputError(`expected ${expected}, found ${excerpt(text)}`);
}
