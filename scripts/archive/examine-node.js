import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';

/** What every Linux has. A distribution's Node.js often needs libnode, ICU or OpenSSL as well. */
const SYSTEM_LIBRARY = /^(libc|libm|libdl|librt|libpthread|libstdc\+\+|libgcc_s|libatomic)\.so/;
const LICENCE_PLACES = ['LICENSE', 'share/doc/node/LICENSE', 'share/doc/nodejs/LICENSE'];
const REMEDY = 'Unpack a build from nodejs.org, and give its bin/node as --node.';

/** Checks that a Node.js will run splace on another machine, and finds its licence. `range` is as in `>=20.5`. */
export function examineNode(path, range) {
  const program = realpathSync(path);
  const facts = 'process.versions.node + " " + process.platform + "-" + process.arch';
  const [version, platform] = execaSync(program, ['--print', facts]).stdout.split(' ');
  if (version.localeCompare(range.replace('>=', ''), 'en', { numeric: true }) < 0)
    throw new Error(`${program} is version ${version}, and splace needs ${range}. ${REMEDY}`);
  const linked = execaSync('ldd', [program], { reject: false }).stdout.match(/\S+(?= =>)/g) ?? [];
  const strangers = linked.filter((library) => !SYSTEM_LIBRARY.test(library));
  if (strangers.length > 0)
    throw new Error(`${program} needs ${strangers.join(', ')}, which a cluster may lack. ${REMEDY}`);
  const licence = LICENCE_PLACES.map((place) => join(program, '../..', place)).find(existsSync);
  if (!licence) throw new Error(`${program} has no licence file to go with it. ${REMEDY}`);
  return { program, licence, platform };
}
