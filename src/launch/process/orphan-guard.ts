import { type ChildProcess, spawn } from 'node:child_process';

/** A child that has ended is struck off, since its number may go to another process. */
const SCRIPT = `while read -r sign pid; do
  if [ "$sign" = + ]; then running="$running $pid "; else running="\${running%% $pid *}\${running#* $pid }"; fi
done
[ -z "$running" ] || kill $running`;

/** Returns a function that has a child ended if this process is killed outright, as the tasks of a killed srun are. */
export function guardAgainstOrphans(): (child: ChildProcess) => void {
  const guard = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
  // The job does not depend on its guard.
  for (const emitter of [guard, guard.stdin]) emitter.on('error', () => {});
  guard.unref();
  return (child) => {
    if (child.pid === undefined) return;
    guard.stdin.write(`+ ${child.pid}\n`);
    child.once('exit', () => guard.stdin.write(`- ${child.pid}\n`));
  };
}
