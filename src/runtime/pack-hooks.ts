import type { Hook } from './hook.js';

/** For the packer, by each function's full name. */
export const PACK_HOOKS: Record<string, Hook> = {};
