import type { Binding } from '../../bind/binding.js';
import type { NodeKind } from '../../plan/views/views.js';
import { groupBy } from '../../support/arrays.js';
import { asTable, type Child, element, note, table } from './dom.js';

type Seat = Binding & { rank: number };

export function drawNode(seats: readonly Seat[], kind: NodeKind | undefined): Child[] {
  const isBound = seats.some(({ cpus, gpus, adapter }) => cpus ?? gpus ?? adapter);
  if (!isBound) {
    const tiles = seats.map((seat) => tile('core', 'rank', [seat]));
    return [
      row(tiles),
      note('No binding is known for these ranks. A plan with --node-topology also shows cores, GPUs and adapters.'),
    ];
  }
  const rows = seats.map(({ rank, cpus = [], gpus = [], adapter = '' }) => [
    `${rank}`,
    cpus.join(', '),
    gpus.join(', '),
    adapter,
  ]);
  const listing = table(['Rank', 'CPUs', 'GPUs', 'Adapter'], rows, 4);
  if (kind === undefined) return [listing];
  return [
    note('Each part shows the ranks that use it.'),
    ...drawHardware(seats, kind),
    asTable('The bindings', listing),
  ];
}

function drawHardware(seats: readonly Seat[], { cores, gpus, adapters }: NodeKind): Child[] {
  const devices = [
    ...gpus.map(({ index, numa }) => ({
      numa,
      tile: tile(
        'gpu',
        `GPU ${index}`,
        seats.filter((seat) => seat.gpus?.includes(index)),
      ),
    })),
    ...adapters.map(({ name, numa }) => ({
      numa,
      tile: tile(
        'adapter',
        name,
        seats.filter((seat) => seat.adapter === name),
      ),
    })),
  ];
  const domains = groupBy(cores, ({ numa }) => numa);
  const boxes = [...domains].map(([numa, members]) => {
    const packages = [...new Set(members.map((core) => core.package))].join(', ');
    const tiles = members.map(({ cpus }) =>
      tile(
        'core',
        `CPU ${cpus.join(',')}`,
        seats.filter((seat) => seat.cpus?.some((cpu) => cpus.includes(cpu))),
      ),
    );
    const near = devices.filter((device) => device.numa === numa).map((device) => device.tile);
    return element(
      'div',
      { className: 'domain' },
      element('h3', {}, `Package ${packages}, NUMA domain ${numa}`),
      row(tiles),
      row(near),
    );
  });
  const elsewhere = devices.filter(({ numa = -1 }) => !domains.has(numa)).map((device) => device.tile);
  return [element('div', { className: 'domains' }, ...boxes), row(elsewhere)];
}

function row(tiles: HTMLElement[]): Child {
  return tiles.length > 0 && element('div', { className: 'tiles' }, ...tiles);
}

function tile(kind: string, name: string, users: readonly Seat[]): HTMLElement {
  const ranks = users.map(({ rank }) => rank).join(', ');
  return element('div', { className: `tile ${ranks ? kind : 'free'}` }, element('small', {}, name), ranks || 'free');
}
