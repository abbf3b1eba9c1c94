import { readFileSync } from 'node:fs';
import { readSettingsFile } from '../../src/cli/settings-file.ts';
import { loadFabric } from '../../src/fabric/read-fabric.ts';
import { loadHardware } from '../../src/hardware/read-hardware.ts';
import { readHostfile } from '../../src/input/hostfile.ts';
import { limits } from '../../src/input/limits.ts';
import { bytesOf, readSource } from '../../src/input/source.ts';
import { readTrace } from '../../src/matching/read-trace.ts';
import { loadTraffic } from '../../src/pattern/pattern.ts';
import { loadPlan } from '../../src/plan/plan-file.ts';
import { loadCosts } from '../../src/schedule/choose/costs-file.ts';

/** Each kind of input, read from a path as the commands do. */
export const LOADERS = {
  fabric: (path) => loadFabric(path),
  routes: (path, cabling = 'examples/fabric/ibnetdiscover.txt') => loadFabric(cabling, path),
  traffic: (path) => loadTraffic([path]),
  description: (path) => loadTraffic([readFileSync(path, 'utf8')], limits.ranks),
  hardware: (path) => loadHardware(path),
  hosts: (path) => readHostfile(readSource(path)),
  trace: (path) => readTrace(bytesOf(readSource(path)), path),
  plan: loadPlan,
  costs: loadCosts,
  settings: readSettingsFile,
};
