// Loaded before all else. Node answers SIGUSR1 by opening a debugger, through which any user of this host could run
// code as ours. From here on the signal ends the process, as it does any program that has not asked for it.
const ignore = (): void => {};

// When its last listener goes, Node gives a signal the system's default action, and not its own back.
process.on('SIGUSR1', ignore).off('SIGUSR1', ignore);

// Started as `node run.js`, we may have been sent the signal already. Somebody who wants a debugger asks with --inspect.
const options = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)];
if (process.features.inspector && !options.some((option) => /^--inspect(-brk|-wait)?(=|$)/.test(option))) {
  const { url } = await import('node:inspector');
  if (url()) process.kill(process.pid, 'SIGUSR1');
}

export {};
