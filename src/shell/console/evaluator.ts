import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { styled } from '../../commands/framework/display.js';
import { printableLines } from '../../device/common/errors.js';
import { TclError } from '../../interp/values/completion.js';
import type { Shell } from '../shell.js';
import { hintFor } from './hints.js';
import { Shorthand } from './shorthand.js';

/** Runs the console's commands, typed or piped, and reports errors. Each method returns whether it succeeded. */
export class Evaluator {
  readonly shorthand: Shorthand;

  constructor(private readonly shell: Shell) {
    this.shorthand = new Shorthand(shell.interp, shell.session);
  }

  /** Reads only the file in the home folder: one in the current folder cannot be trusted. */
  async readStartupFile(signal: AbortSignal): Promise<boolean> {
    const { shell } = this;
    const path = join(homedir(), '.pmemshrc');
    const outcome = existsSync(path) ? await shell.run(() => shell.interp.invoke('source', [path]), signal) : '';
    if (outcome instanceof TclError) this.report(outcome, '', outcome.info);
    return !(outcome instanceof TclError);
  }

  async run(typed: string, signal: AbortSignal): Promise<boolean> {
    const error = await this.shell.runAndShow(typed, signal);
    if (error) this.report(error, typed);
    return !error;
  }

  hintFor(error: TclError, typed: string): string | undefined {
    const { shell, shorthand } = this;
    const core = shell.session.cores.get(shorthand.core ?? 0);
    return hintFor({ interp: shell.interp, error, typed, commandNames: shorthand.commandNames, core });
  }

  private report(error: TclError, typed: string, shown = error.message): void {
    this.shell.warn(styled('bad', printableLines(shown)));
    const hint = this.hintFor(error, typed);
    if (hint) this.shell.warn(`hint: ${hint}`);
  }
}
