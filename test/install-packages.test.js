import { execa } from 'execa';
import { expect, test } from 'vitest';
import { describeWith, folderOf } from './helpers/index.js';

/** A stand-in for apt-get that treats a service as Debian's packages do: it enables it, and starts it if the policy allows. */
const APT_GET = `#!/bin/sh
[ "$1" = install ] || exit 0
mkdir -p /etc/systemd/system/multi-user.target.wants /etc/rc2.d
ln -s /lib/systemd/system/probe.service /etc/systemd/system/multi-user.target.wants/
ln -s ../init.d/probe /etc/rc2.d/S01probe
[ -x /usr/sbin/policy-rc.d ] && ! /usr/sbin/policy-rc.d probe start || echo probe started
exit $APT_STATUS`;

/** What it changes in /etc and /usr/sbin goes with the namespace. */
const SCRIPT = `mount -t tmpfs tmpfs /usr/sbin; mount -t tmpfs tmpfs /etc
mkdir /etc/rc2.d; ln -s ../init.d/theirs /etc/rc2.d/S01theirs
[ -z "$POLICY" ] || { echo "$POLICY" >/usr/sbin/policy-rc.d; chmod +x /usr/sbin/policy-rc.d; }
scripts/install-packages no-such-probe || echo "status $?"
find /etc /usr/sbin ! -type d | sort; cat /usr/sbin/policy-rc.d 2>/dev/null || true`;

describeWith('root')('install-packages', () => {
  test.each([
    ['', 0, []],
    ['exit 0', 100, ['/usr/sbin/policy-rc.d', 'exit 0']],
  ])('says what it installs, lets no service start and keeps the policy %j', async (policy, status, kept) => {
    const env = { PATH: `${folderOf({ 'apt-get': APT_GET })}:${process.env.PATH}`, POLICY: policy, APT_STATUS: status };
    expect((await execa('unshare', ['--mount', 'sh', '-ec', SCRIPT], { env, lines: true })).stdout).toEqual([
      expect.stringMatching(/^Installing Debian packages.*: no-such-probe$/),
      ...(status ? [`status ${status}`] : []),
      '/etc/rc2.d/K01probe',
      '/etc/rc2.d/S01theirs',
      ...kept,
    ]);
  });
});
