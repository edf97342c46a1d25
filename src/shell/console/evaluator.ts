import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { styled } from '../../commands/framework/display.js';
import { printableLines } from '../../device/common/errors.js';
import { TclError } from '../../interp/values/completion.js';
import { text, type Value } from '../../interp/values/value.js';
import type { Shell } from '../shell.js';
import type { Pacing } from './gdb/call.js';
import { GdbWords } from './gdb/words.js';
import { hintFor, hintForSuccess } from './hints.js';
import { Shorthand } from './shorthand.js';

/** Runs the console's commands, typed or piped, and reports errors. */
export class Evaluator {
  readonly shorthand: Shorthand;
  readonly gdb: GdbWords;

  constructor(
    private readonly shell: Shell,
    pacing?: Pacing,
  ) {
    this.shorthand = new Shorthand(shell.interp, shell.session);
    this.gdb = new GdbWords(shell, this.shorthand, pacing);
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
    const shown = await this.evaluate(typed, signal);
    if (shown instanceof TclError) this.report(shown, typed);
    else if (shown !== '') this.shell.screen.writeLine('stdout', text(shown));
    return !(shown instanceof TclError);
  }

  /** Runs a line of Tcl or of GDB's words, and returns what to show. */
  async evaluate(typed: string, signal: AbortSignal): Promise<Value | TclError> {
    const { shell } = this;
    const shown = await this.gdb.evaluate(typed, signal);
    const core = shell.session.cores.get(this.shorthand.core ?? 0);
    const hint = shown instanceof TclError ? undefined : hintForSuccess(typed, text(shown), core);
    if (hint) shell.warn(`hint: ${hint}`);
    return shown;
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
