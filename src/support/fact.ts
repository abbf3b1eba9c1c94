import { SplaceError } from './errors.js';

/** Something that was looked for: its value, or the reason why there is none. */
export type Fact<T> = { value: T; reason?: undefined } | { value?: undefined; reason: string };

/** A failure that can be explained becomes the reason. Any other is a fault of ours, and is thrown. */
export async function attempt<T>(find: () => Promise<T> | T): Promise<Fact<T>> {
  try {
    return { value: await find() };
  } catch (error) {
    if (error instanceof SplaceError) return { reason: error.message };
    throw error;
  }
}
