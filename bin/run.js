#!/bin/bash -p
':' //; exec node '--inspect-port=[ff00::]:0' "$0" "$@"

// The shell runs the line above, and Node the rest. Node opens its debugger on SIGUSR1 even before it reads this file,
// and cannot where the debugger's address is one that nothing can listen on.
// sh would drop the exported functions that the job may need, and without -p bash would run $BASH_ENV.
await import('../dist/no-debugger.js');
const { main } = await import('../dist/main.js');

await main(process.argv.slice(2));
