// A list for each source of each communicator: the baseline that Ghazimirsaeed (2019) takes from Open MPI.
// We count only the lists that are used, where the library sets up all of them.
import { DividedQueue } from '../divided-queue.js';
import type { Design } from '../queue.js';
import { GroupedQueue } from '../split-queue.js';

export const perSource: Design = ({ search }) =>
  new DividedQueue(
    (event) => search.inbox.communicator[event],
    () => new GroupedQueue(search, (peer) => peer),
  );
