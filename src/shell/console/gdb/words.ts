import { isDeviceError } from '../../../device/common/errors.js';
import type { Behaviour } from '../../../interp/runtime/command.js';
import { TclError } from '../../../interp/values/completion.js';
import { asBoolean } from '../../../interp/values/numbers.js';
import type { Value } from '../../../interp/values/value.js';
import type { Shell } from '../../shell.js';
import { inFull, type Shorthand } from '../shorthand.js';
import { GdbCall, GdbState, type Pacing } from './call.js';
import { codeAfter, pageSource } from './listings.js';
import { type GdbLine, recognise } from './recognise.js';

const OUR_STEPS = ['stp', 'line', 'next', 'fin', 'back', 'up', 'down'];

/** Runs what is typed at a console: GDB's commands where Tcl has no use for the line, and otherwise Tcl. */
export class GdbWords {
  private readonly state = new GdbState();
  private readonly builtIns: ReadonlyMap<string, Behaviour>;

  constructor(
    private readonly shell: Shell,
    private readonly shorthand: Shorthand,
    private readonly pacing: Pacing | undefined,
  ) {
    this.builtIns = new Map([...shell.interp.global.commands].map(([name, { behaviour }]) => [name, behaviour]));
  }

  /** Such a line is whole, whatever brackets and quotes it leaves open. */
  takes(typed: string): boolean {
    return this.recognise(typed, this.call(this.shell.signal)) !== undefined;
  }

  /** Returns what to show. Of several commands, all but the last have theirs printed. */
  async evaluate(typed: string, signal: AbortSignal): Promise<Value | TclError> {
    const { shell, state } = this;
    const call = this.call(signal);
    const { again } = state;
    state.again = undefined;
    if (typed.trim() === '') return again ? asOutcome(() => again(call)) : '';
    const line = this.recognise(typed, call);
    if (!line) return shell.runAndRender(typed, signal);
    const own = await this.byUsersOwn(line.word, typed, signal);
    if (own !== undefined) return own;
    const shown = await asOutcome(() => this.run(line, call));
    if (line.remainder === '' || shown instanceof TclError || signal.aborted) return shown;
    if (shown !== '') shell.screen.writeLine('stdout', shown);
    return this.evaluate(line.remainder, signal);
  }

  /**
   * Lets an empty line repeat one of our own steps, or go on with one of our listings. That is for a terminal alone:
   * piped commands may have blank lines between them.
   */
  allowRepeating(typed: string): void {
    const words = /^[\w \t.:+-]+$/.test(typed.trim()) && !this.takes(typed) ? typed.trim().split(/\s+/) : [];
    const isBare = words[0] !== 'pmem';
    const meant = this.shorthand.meaningOf(words[0] ?? '');
    if (isBare && (meant === undefined || this.shell.interp.global.commands.has(meant))) return;
    const full = inFull(isBare ? words : words.slice(/^\d/.test(words[1] ?? '') ? 2 : 1)).map(String);
    const [name = '', ...args] = full[0] === 'cmd' ? full.slice(1) : full;
    const step = async (call: GdbCall): Promise<string> => {
      const shown = await call.tcl(typed);
      this.state.again = step;
      return shown;
    };
    if (OUR_STEPS.includes(name)) this.state.again = step;
    else if (name === 'src') this.state.again = (call) => pageSource(call, 1);
    else if (name === 'dis') this.state.again = (call) => codeAfter(call, args);
  }

  private call(signal: AbortSignal): GdbCall {
    return new GdbCall(this.shell, this.shorthand, this.state, this.pacing, signal);
  }

  private isBuiltIn(name: string): boolean {
    return this.shell.interp.global.commands.get(name)?.behaviour === this.builtIns.get(name);
  }

  private recognise(typed: string, call: GdbCall): GdbLine | undefined {
    return recognise(typed, call, (name) => this.isBuiltIn(name));
  }

  private async run(line: GdbLine, call: GdbCall): Promise<string> {
    const { command, rest, format } = line;
    const shown = await command.run(call, rest, format);
    if (command.repeats) this.state.again = (next) => this.run(line, next);
    return shown ?? '';
  }

  /** A proc that is loaded on first use wins too, as does the user's own `unknown`. Undefined if neither takes it. */
  private async byUsersOwn(word: string, typed: string, signal: AbortSignal): Promise<Value | TclError | undefined> {
    const { shell } = this;
    const { interp } = shell;
    if (!interp.global.commands.has('unknown') || interp.global.commands.has(word)) return undefined;
    if (this.isBuiltIn('unknown')) {
      const isLoaded = await shell.run(() => interp.invoke('::auto_load', [word]), signal);
      return isLoaded instanceof TclError || !asBoolean(isLoaded) ? undefined : shell.runAndRender(typed, signal);
    }
    if (this.shorthand.meaningOf(word) !== undefined || /[[$"]/.test(typed)) return undefined;
    const outcome = await shell.runAndRender(typed, signal);
    return outcome instanceof TclError && outcome.message.startsWith('invalid command name') ? undefined : outcome;
  }
}

async function asOutcome(work: () => Promise<string>): Promise<string | TclError> {
  try {
    return await work();
  } catch (error) {
    if (isDeviceError(error)) return new TclError(error.message, ['PMEM', error.kind, 'pmem']);
    if (error instanceof TclError) return error;
    throw error;
  }
}
