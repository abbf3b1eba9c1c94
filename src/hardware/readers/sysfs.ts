import type { Line, Source } from '../../input/source.js';
import { groupBy } from '../../support/arrays.js';
import { at, excerpt, InputError } from '../../support/errors.js';
import { parseCpuList } from '../cpu-list.js';
import { type Core, domainsByCpu, type Hardware } from '../hardware.js';
import { readDevices } from './hwloc-devices.js';
import type { HwlocObject } from './hwloc-tree.js';
import { tableLinesOf } from './table-lines.js';

const CPUS = '/sys/devices/system/cpu';

/** The content of each file, with the line that gave it. */
type Files = Map<string, Line>;

/** Reads lines of `path:content` from sysfs, as `libexec/describe-node` prints them where there is no lstopo. */
export function readSysfs(source: Source): Hardware {
  const files: Files = new Map(
    tableLinesOf(source).flatMap((line) =>
      [...line.text.matchAll(/^(\/sys\/.*\/\w+):(.*)$/g)].map(([, path, value]) => [
        path,
        { ...line, text: value.trim() },
      ]),
    ),
  );
  return at({ file: source.name }, () => {
    const numaDomains = matching(files, /\/node(\d+)\/cpulist$/).map(([path, id]) => ({
      id: Number(id),
      cpus: listIn(files, path),
    }));
    const cores = readCores(files, numaDomains);
    if (cores.length === 0) throw new InputError('sysfs shows no CPU');
    const devices = readDevices({ objects: pciObjects(files), matrices: [] }, cores);
    return { cores, packages: new Set(cores.map((core) => core.package)).size, numaDomains, ...devices };
  });
}

function readCores(files: Files, domains: Hardware['numaDomains']): Core[] {
  for (const [path, folder, cpu] of matching(files, /^(.*\/cpu(\d+)\/topology)\/physical_package_id$/)) {
    if (listIn(files, `${folder}/thread_siblings_list`).includes(Number(cpu))) continue;
    throw new InputError(`the threads beside CPU ${cpu} are missing, so the listing is cut short`, files.get(path));
  }
  const domainOf = domainsByCpu(domains);
  const cores = matching(files, /\/cpu(\d+)\/topology\/thread_siblings_list$/).flatMap(([path, cpu]): Core[] => {
    const cpus = listIn(files, path);
    if (cpus[0] !== Number(cpu)) return [];
    const folders = [0, 1, 2, 3, 4].map((index) => `${CPUS}/cpu${cpu}/cache/index${index}`);
    const caches = folders
      .filter((folder) => ['Data', 'Unified'].includes(files.get(`${folder}/type`)?.text ?? ''))
      .map((folder) => 8 * (listIn(files, `${folder}/shared_cpu_list`)[0] ?? cpus[0]) + folders.indexOf(folder));
    const numa = domainOf.get(cpus[0]) ?? 0;
    return [
      {
        cpus,
        package: numberIn(files, `${CPUS}/cpu${cpu}/topology/physical_package_id`),
        numa,
        caches: caches.reverse(),
      },
    ];
  });
  return cores.sort(
    (a, b) =>
      a.package - b.package || a.numa - b.numa || (a.caches[0] ?? 0) - (b.caches[0] ?? 0) || a.cpus[0] - b.cpus[0],
  );
}

/** The PCI devices as hwloc would describe them, so that one piece of code decides what is a GPU or an adapter. */
function pciObjects(files: Files): HwlocObject[] {
  const numbers = new Map<string, number>();
  const objectAt = (path: string, type: string, more: Partial<HwlocObject> = {}): HwlocObject => {
    numbers.set(path, numbers.get(path) ?? numbers.size);
    return {
      type,
      attributes: {},
      infos: new Map(),
      ancestors: [],
      children: [],
      number: numbers.get(path) ?? 0,
      line: 0,
      ...more,
    };
  };
  const portsOf = groupBy(matching(files, /^(.*)\/infiniband\/([^/]+)\/ports\/(\d+)\/state$/), ([, owner]) => owner);
  return matching(files, /^(\/sys\/devices\/pci.*\/([\da-f:]+\.\d))\/class$/).map(([path, folder, busId]) => {
    const steps = folder.split('/').slice(3, -1);
    const bridges = steps.map((_, depth) => objectAt(steps.slice(0, depth + 1).join('/'), 'Bridge'));
    const near = objectAt('near', 'Group', { cpus: listIn(files, `${folder}/local_cpulist`) });
    const ports = portsOf.get(folder) ?? [];
    const children = [...new Set(ports.map(([, , name]) => name))].map((name) => {
      const states = ports
        .filter((port) => port[2] === name)
        .flatMap(([state, , , port]): [string, string][] => [
          [`Port${port}State`, files.get(state)?.text[0] ?? ''],
          [`Port${port}Rate`, files.get(state.replace(/state$/, 'rate'))?.text ?? ''],
          [`Port${port}LinkLayer`, files.get(state.replace(/state$/, 'link_layer'))?.text ?? ''],
        ]);
      return objectAt(name, 'OSDev', { attributes: { name, osdev_type: '3' }, infos: new Map(states) });
    });
    const type = `${files.get(path)?.text.slice(2, 6)} [${files.get(`${folder}/vendor`)?.text.slice(2)}:]`;
    return objectAt(folder, 'PCIDev', {
      attributes: { pci_busid: busId, pci_type: type },
      ancestors: [near, ...bridges],
      children,
    });
  });
}

/** The paths that match, each followed by what the pattern captured. */
function matching(files: Files, pattern: RegExp): string[][] {
  return [...files.keys()].flatMap((path) => {
    const match = pattern.exec(path);
    return match ? [[path, ...match.slice(1)]] : [];
  });
}

function listIn(files: Files, path: string): number[] {
  const found = files.get(path);
  return found?.text ? at(found, () => parseCpuList(found.text)) : [];
}

function numberIn(files: Files, path: string): number {
  const found = files.get(path);
  if (found === undefined || /^-?\d{1,10}$/.test(found.text)) return Number(found?.text ?? 0);
  throw new InputError(`expected a number, found ${excerpt(found.text)}`, found);
}
