// One list for all communicators and sources: the baseline that Ghazimirsaeed (2019) takes from MPICH and MVAPICH.
// The other designs must make the same matches.
import { List } from '../list.js';
import type { Design } from '../queue.js';

export const single: Design = ({ search }) => new List(search);
