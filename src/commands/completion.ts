import { Command } from '@oclif/core';
import { bashCompletion } from '../cli/completion.js';
import { printLines } from '../cli/terminal.js';

export default class Completion extends Command {
  static override summary = 'Print the script that completes commands, flags and their values in bash.';
  static override description =
    'Add `source <(splace completion)` to ~/.bashrc. For zsh, follow `splace autocomplete zsh`.';
  static override examples = ['<%= config.bin %> completion'];

  async run(): Promise<void> {
    await this.parse(Completion);
    printLines(bashCompletion(this.config.commands));
  }
}
