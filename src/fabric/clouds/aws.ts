import { type Source, textOf, toolLinesOf } from '../../input/source.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Notices } from '../../support/notices.js';
import type { Fabric } from '../fabric.js';
import { isInstanceId } from '../node-names.js';
import { documentsOf, type Fields, objectsWith, textIn } from './documents.js';
import { buildInstances, type Instance, placeOf } from './instances.js';

const HINT = 'Save `aws ec2 describe-instance-topology --output json`. It places only running instances of some types.';
const ZONE_ID = /^[a-z]+\d(-[a-z]+\d)*-(wl)?a?z\d+$/;
const PRIVATE_NAME = /^(ip(-\d+){4}|i-[\da-f]+)\..*internal$/;

/** The entries of describe-instance-topology and of describe-instances, in the names of their JSON. */
interface Output {
  entries: Fields[];
  hasMorePages: boolean;
}

/**
 * Reads `aws ec2 describe-instance-topology`. It has no host names, so a host is called by its instance id, or by its
 * private name if the file also holds `aws ec2 describe-instances`.
 */
export function readAws(source: Source, { notices }: { notices: Notices }): Fabric {
  const text = textOf(source);
  if (/^[ \t]*\|[ \t]*DescribeInstanceTopology/m.test(text))
    throw new InputError("AWS's tables are for people, and splace does not read them", {
      file: source.name,
      hint: HINT,
    });
  const { entries, hasMorePages } = /^[ \t]*NETWORKNODES[ \t]/m.test(text) ? readText(source) : readDocuments(source);
  const nameOf = new Map(
    entries.flatMap(({ InstanceId, PrivateDnsName }) =>
      textIn(PrivateDnsName) ? [[InstanceId, `${PrivateDnsName}`.split('.')[0]]] : [],
    ),
  );
  const instances = entries
    .filter((entry) => !('PrivateDnsName' in entry) || 'NetworkNodes' in entry)
    .map(({ InstanceId: id, NetworkNodes: nodes, ZoneId, CapacityBlockId }): Instance => {
      if (typeof id !== 'string')
        throw new InputError(`expected an InstanceId, found ${excerpt(JSON.stringify(id))}`, { file: source.name });
      const path = nodes ?? [];
      if (!Array.isArray(path) || !path.every(textIn))
        throw new InputError(`the NetworkNodes of ${excerpt(id)} are not a list of names`, placeOf(id, source));
      // AWS's own examples spell a missing block as the text "null".
      const domain = CapacityBlockId === 'null' ? undefined : textIn(CapacityBlockId);
      return { name: nameOf.get(id) ?? id, zone: textIn(ZoneId), path, domain };
    });
  return buildInstances({ instances, hasMorePages, hint: HINT }, source, notices);
}

function readDocuments(source: Source): Output {
  const documents = documentsOf(source);
  const pages = objectsWith('Instances', documents).filter((page) => objectsWith('NetworkNodes', page).length > 0);
  return { entries: objectsWith('InstanceId', documents), hasMorePages: Boolean(pages.at(-1)?.NextToken) };
}

/** `--output text` leaves out the fields that an instance lacks, so each is known by its form and not by its column. */
function readText(source: Source): Output {
  const entries: (Fields & { NetworkNodes?: string[] })[] = [];
  let hasMorePages = false;
  for (const place of toolLinesOf(source)) {
    const [kind, ...words] = place.text.replace(/\s#.*/, '').split(/\s+/);
    const find = (pattern: RegExp): string | undefined => words.find((word) => pattern.test(word));
    const last = entries.at(-1);
    if (kind === 'INSTANCES') {
      const [id, name] = [words.find(isInstanceId), find(PRIVATE_NAME)];
      if (id === undefined) throw new InputError(`expected an instance id, found ${excerpt(place.text)}`, place);
      entries.push({
        InstanceId: id,
        ZoneId: find(ZONE_ID),
        CapacityBlockId: find(/^cr-[\da-f]+$/),
        ...(name && { PrivateDnsName: name }),
      });
    } else if (kind === 'NETWORKNODES') {
      if (last === undefined || words.length !== 1)
        throw new InputError('expected one network node, below the line of its instance', place);
      last.NetworkNodes ??= [];
      last.NetworkNodes.push(words[0]);
    }
    hasMorePages = kind === 'NEXTTOKEN';
  }
  return { entries, hasMorePages };
}
