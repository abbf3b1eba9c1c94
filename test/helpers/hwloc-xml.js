const count = (length) => Array.from({ length }, (_, index) => index);

function mask(cpus) {
  const bits = cpus.reduce((all, cpu) => all | (1n << BigInt(cpu)), 0n).toString(16);
  return bits
    .padStart(8 * Math.ceil(bits.length / 8), '0')
    .match(/.{8}/g)
    .map((word) => `0x${word}`)
    .join(',');
}

/**
 * Two packages, each one NUMA domain of two caches of `cores` cores with two threads. `switches` lists the PCIe switches
 * of each package as strings, with G for a GPU and A for an adapter. `links(a, b)` gives the GB/s between two GPUs.
 */
export function hwlocXml({ cores = 4, switches = [['GGA'], ['GGA']], vendor = 'nvidia', links } = {}) {
  const [gpuIds, total] = [[], 4 * cores];
  let [id, bus, adapters] = [0, 0, 0];
  const object = (type, attributes, ...children) =>
    `<object type="${type}" gp_index="${++id}" ${attributes}>\n${children.flat().join('')}</object>\n`;
  const threadsOf = (first, length) => count(length).flatMap((core) => [first + core, total + first + core]);
  const over = (cpus) => `cpuset="${mask(cpus)}"`;
  const core = (number) =>
    object(
      'Core',
      over(threadsOf(number, 1)),
      threadsOf(number, 1).map((cpu) => object('PU', `os_index="${cpu}" ${over([cpu])}`)),
    );
  const cache = (number) =>
    object(
      'L3Cache',
      `${over(threadsOf(number * cores, cores))} cache_type="0"`,
      count(cores).map((index) => core(number * cores + index)),
    );
  const pci = (type, child) =>
    object(
      'PCIDev',
      `pci_busid="0000:${(++bus).toString(16).padStart(2, '0')}:00.0" pci_type="${type} [0000:0000] 00"`,
      child,
    );
  const device = (letter) => {
    if (letter === 'A') return pci('0207 [15b3:101b]', object('OSDev', `name="mlx5_${adapters++}" osdev_type="3"`));
    const child = object('OSDev', `name="${vendor === 'amd' ? 'rsmi' : 'nvml'}${gpuIds.length}" osdev_type="1"`);
    gpuIds.push(id);
    return pci(vendor === 'amd' ? '0380 [1002:7408]' : '0302 [10de:1db1]', child);
  };
  const packages = switches.map((own, number) => {
    const cpus = over(threadsOf(2 * number * cores, 2 * cores));
    const bridges = own.map((letters) => object('Bridge', '', object('Bridge', '', [...letters].map(device))));
    return object(
      'Package',
      `os_index="${number}" ${cpus}`,
      object('NUMANode', `os_index="${number}" ${cpus}`),
      cache(2 * number),
      cache(2 * number + 1),
      bridges,
    );
  });
  const values = gpuIds.flatMap((_, a) => gpuIds.map((_other, b) => 1000 * (links?.(a, b) ?? 0)));
  const name = vendor === 'amd' ? 'XGMIBandwidth' : 'NVLinkBandwidth';
  const matrix = `<distances2 type="OSDev" name="${name}" indexing="gp"><indexes>${gpuIds.join(' ')}</indexes><u64values>${values.join(' ')}</u64values></distances2>\n`;
  return `<?xml version="1.0"?>\n<topology version="2.0">\n${object('Machine', over(count(2 * total)), packages)}${links ? matrix : ''}</topology>\n`;
}

/** Two groups of four fully linked GPUs, with one link from each GPU to the other group. Half the links are doubled. */
export const cubeMesh = (a, b) => ({ 1: 25, 2: 50, 3: 25, 4: 50 })[a ^ b] ?? 0;
