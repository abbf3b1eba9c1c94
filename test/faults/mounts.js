import { execa } from 'execa';
import { BIN, folderOf } from '../helpers/index.js';

/**
 * Runs a shell script in a mount namespace of its own, with a new tmpfs on `$DISK`. There `splace` is the command,
 * `fill` uses up the disk, and `left` lists the files on it.
 */
export function onOwnDisk(options, script, env = {}) {
  const prelude = `mount -t tmpfs -o mode=700,${options} disk "$DISK" || exit
    splace() { "${process.execPath}" "${BIN}" "$@"; }
    fill() { cat /dev/zero >"$DISK/filler" 2>/dev/null; }
    left() { find "$DISK" -type f ! -name filler -printf 'left %P %s\\n'; }`;
  const asRoot = process.getuid() === 0 ? [] : ['--map-root-user'];
  return execa('unshare', [...asRoot, '--mount', 'sh', '-c', `${prelude}\n${script}`], {
    env: { DISK: folderOf(), ...env },
    reject: false,
    timeout: 100_000,
  });
}
