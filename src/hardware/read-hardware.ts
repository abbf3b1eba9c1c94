import { documentOf, readSource, type Source } from '../input/source.js';
import { InputError } from '../support/errors.js';
import type { Hardware } from './hardware.js';
import { withGpuTopology } from './overlay.js';
import { readAmdSmi } from './readers/amd-smi.js';
import { readHwloc } from './readers/hwloc.js';
import { readNvidiaSmi } from './readers/nvidia-smi.js';
import { readRocmSmi } from './readers/rocm-smi.js';
import { readSysfs } from './readers/sysfs.js';

const FORMATS: { mark: RegExp; read(source: Source): Hardware }[] = [
  { mark: /<topology|<\?xml/, read: readHwloc },
  { mark: /^[ \t]*\/sys\/devices\//m, read: readSysfs },
  { mark: /Weight\s+between\s+two\s+GPUs|ROCm\s+System\s+Management/, read: readRocmSmi },
  { mark: /GPU\d+\s+(GPU\d|CPU\s+Affinity|NIC\d|mlx\d)/, read: readNvidiaSmi },
  { mark: /^[ \t]*(ACCESS|WEIGHT|HOPS|LINK[ \t]+TYPE)[ \t]+TABLE:/im, read: readAmdSmi },
];

/** Reads hwloc's XML, a GPU tool's table, or the one overlaid with the other. */
export function loadHardware(path: string, gpuTopology?: string): Hardware {
  const hardware = readHardware(readSource(path));
  return gpuTopology === undefined ? hardware : withGpuTopology(hardware, readHardware(readSource(gpuTopology)));
}

export function readHardware(source: Source): Hardware {
  const text = documentOf(source);
  const format = FORMATS.find(({ mark }) => mark.test(text));
  if (format) return format.read(source);
  throw new InputError("this does not describe a node's hardware", {
    file: source.name,
    hint: 'Give the output of `lstopo --of xml`, `nvidia-smi topo -m`, `amd-smi topology` or `rocm-smi --showtopo`.',
  });
}
