import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { compile, describeWith } from '../helpers/index.js';

const frame = (body) => `${String(body.length).padEnd(6)}${body}`;
const ASK_PMI1 = 'cmd=get kvsname=1.0 key=PMI_process_mapping\n';
const NOT_FOUND = 'cmd=get_result rc=-1 msg=key_not_found value=unknown\n';
const found = (mapping) => `cmd=get_result rc=0 value=${mapping}\n`;

describeWith('compiler')('the rank helper', () => {
  let helper;
  beforeAll(() => {
    const sources = readdirSync('plugins/rank').filter((name) => name.endsWith('.c'));
    helper = compile(
      'cc',
      'splace-rank',
      '-fsanitize=undefined',
      '-fno-sanitize-recover',
      ...sources.map((name) => `plugins/rank/${name}`),
    );
  });

  /** Sends `request` a byte at a time from a rank, to a launcher that echoes. Returns what each of them received. */
  async function converse(mapping, request, expectedLength) {
    const rank = 'printf %s "$1" | dd bs=1 >&3 2>/dev/null; head -c "$2" <&3';
    const child = spawn(helper, [`--mapping=${mapping}`, '--', 'sh', '-c', rank, 'sh', request, expectedLength], {
      env: { ...process.env, PMI_FD: '3', PMI_RANK: '1', PMI_SIZE: '4' },
      stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    });
    const seen = { byRank: '', byLauncher: '' };
    child.stdout.on('data', (data) => {
      seen.byRank += data;
    });
    child.stdio[3].on('data', (data) => {
      seen.byLauncher += data;
      child.stdio[3].write(data);
    });
    await once(child, 'close');
    return seen;
  }

  test.each([
    ['PMI-1', 'M', ASK_PMI1, found('M')],
    ['PMI-1 with the longest line that MPICH reads', 'M'.repeat(996), ASK_PMI1, found('M'.repeat(996))],
    ['PMI-1 with one byte more', 'M'.repeat(997), ASK_PMI1, NOT_FOUND],
    ['PMI-1 with no mapping', 'unknown', ASK_PMI1, NOT_FOUND],
    [
      'PMI-2 from a thread',
      'M',
      frame('cmd=info-getjobattr;thrid=7f;key=PMI_process_mapping;'),
      frame('cmd=info-getjobattr-response;thrid=7f;rc=0;found=TRUE;value=M;'),
    ],
    [
      'PMI-2 with no mapping',
      'unknown',
      frame('cmd=kvs-get;jobid=1;srcid=-1;key=PMI_process_mapping;'),
      frame('cmd=kvs-get-response;rc=0;found=TRUE;value=(vector,(0,4,1));'),
    ],
  ])('it answers for the mapping itself: %s', async (_, mapping, request, reply) => {
    expect(await converse(mapping, request, reply.length)).toEqual({ byRank: reply, byLauncher: '' });
  });

  test('it passes every other message both ways unchanged', async () => {
    const messages = `cmd=get kvsname=1 key=PMI_process_mapping2\n${frame(`cmd=kvs-put;key=PMI_process_mapping;value=a\nb;`)}${frame('x'.repeat(5000))}`;
    expect(await converse('M', messages, messages.length)).toEqual({ byRank: messages, byLauncher: messages });
  });

  test('the program gets its process, its arguments and no variable that is to be unset', async () => {
    const child = execa(
      helper,
      [
        '--mapping=M',
        '--unset=SLURM_HOSTFILE',
        '--',
        'sh',
        '-c',
        'echo "$$ $1 $SLURM_HOSTFILE."; exit 7',
        'sh',
        '--show',
      ],
      {
        env: { SLURM_HOSTFILE: 'f' },
        reject: false,
      },
    );
    expect(await child).toMatchObject({ stdout: `${child.pid} --show .`, exitCode: 7 });
  });

  test('a missing program gives 2, as under srun', async () => {
    expect(await execa(helper, ['--', 'no-such'], { reject: false })).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('no-such'),
    });
  });
});
