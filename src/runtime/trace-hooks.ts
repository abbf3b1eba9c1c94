import type { Hook } from './hook.js';

/** For the matching trace, by each function's full name. */
export const TRACE_HOOKS: Record<string, Hook> = {};
