#!/bin/bash -p
':' //; splace_self=$(command -p readlink -f -- "$0"); . "${splace_self%/*/*}/libexec/start" node "$@"

// The shell runs the line above, which has Node run the rest.
await import('../dist/no-debugger.js');
const { main } = await import('../dist/main.js');

await main(process.argv.slice(2));
