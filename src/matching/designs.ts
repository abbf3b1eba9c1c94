import { arrays } from './designs/arrays.js';
import { clustering } from './designs/clustering.js';
import { withCollectiveQueues } from './designs/collective.js';
import { dynamicPartners } from './designs/dynamic-partners.js';
import { kMeans } from './designs/k-means.js';
import { perSource } from './designs/per-source.js';
import { single } from './designs/single.js';
import { staticPartners } from './designs/static-partners.js';
import type { Design } from './queue.js';

/** The single list is first, as the baseline. */
export const DESIGNS: Record<string, Design> = {
  single,
  'per-source': perSource,
  clustering,
  'k-means': kMeans,
  'static-partners': staticPartners,
  'dynamic-partners': dynamicPartners,
  collective: withCollectiveQueues(single),
  'collective+partners': withCollectiveQueues(dynamicPartners),
  arrays,
};
