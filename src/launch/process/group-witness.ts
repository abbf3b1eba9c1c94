import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';

/**
 * Tells a signal that was sent to our whole process group, as a terminal's is, from one sent to this process alone.
 * Node does not say who sent a signal, so an idle `cat` stands in the group: it either dies or still echoes.
 */
export class GroupWitness {
  private cat: ChildProcessByStdio<Writable, Readable, null> = GroupWitness.start();
  private lastAnswer: Promise<boolean> = Promise.resolve(false);
  private dismissed = false;

  saw(signal: NodeJS.Signals): Promise<boolean> {
    this.lastAnswer = this.lastAnswer.then(async () => {
      if (this.dismissed || (await this.echoes())) return false;
      const { signalCode } = this.cat;
      if (!this.dismissed) this.cat = GroupWitness.start();
      return signalCode === signal;
    });
    return this.lastAnswer;
  }

  dismiss(): void {
    this.dismissed = true;
    this.cat.stdin.destroy();
  }

  private echoes(): Promise<boolean> {
    const { cat } = this;
    if (cat.signalCode !== null || cat.exitCode !== null) return Promise.resolve(false);
    return new Promise((resolve) => {
      cat.removeAllListeners('exit').once('exit', () => resolve(false));
      cat.stdout.once('data', () => resolve(true));
      cat.stdin.write('?');
    });
  }

  private static start(): ChildProcessByStdio<Writable, Readable, null> {
    const cat = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { stdio: ['pipe', 'pipe', 'ignore'] });
    // Writing to a witness that has just died fails, and its exit then gives the answer.
    cat.stdin.on('error', () => {});
    return cat;
  }
}
