import { hasInlinedBodies, isControl, isWrittenForInlining } from '../syntax/inlining.js';
import type { CommandNode } from '../syntax/tree.js';
import { writtenElements } from '../syntax/written-list.js';
import { type Abrupt, type Outcome, shorten, TclError } from '../values/completion.js';
import { list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import type { Frame } from './frame.js';

/** Where a script's text stands, for the scripts that are not simply an argument of the command that runs them. */
export interface Origin {
  /**
   * tclsh does not compile the top level of the main script, and there its error traces name every enclosing command. In any
   * other script they name only the innermost.
   */
  readonly isTopLevel: boolean;
  readonly file: string | undefined;
  /** The line of the file on which the script begins. */
  readonly line: number;
  /** As in `Location`. */
  readonly joins?: readonly number[];
  /** For the body of a routine, how `info frame` names it: `proc ::f`, as alternating keys and values. */
  readonly identify?: () => readonly Value[];
  /** For a script that has no caller: what an abrupt end becomes, while its command is still known. */
  readonly conclude?: ((outcome: Abrupt) => Outcome) | undefined;
}

/** A script in progress on either tier. Compiled code has one of these where the cold tier has a chain of several. */
export interface Running {
  readonly outer: Running | undefined;
  readonly frame: Frame;
  readonly depth: number;
  /** The innermost script that it stands for at this moment. */
  readonly activation: Activation;
  /** Tells which of its bodies the current command has chosen, since they are known by their text and may be alike. */
  noteChoice(passed: Passed): void;
}

/** The bodies that are written before the one that runs. */
export type Passed = () => readonly Value[];

/** A loop that catches errors asks for the same line again and again. */
const latestLines = new WeakMap<
  CommandNode,
  { argument: Value; passed: Passed | undefined; line: number | undefined }
>();

/** A script being run, and the command it has reached. The chain of these is what `info frame` shows. */
export class Activation implements Running {
  command: CommandNode | undefined = undefined;
  private choice: { readonly command: CommandNode | undefined; readonly passed: Passed } | undefined = undefined;
  readonly depth: number;

  constructor(
    readonly outer: Running | undefined,
    readonly frame: Frame,
    readonly source: Value,
    readonly origin: Origin | undefined,
  ) {
    this.depth = outer ? outer.depth + 1 : 1;
  }

  get activation(): Activation {
    return this;
  }

  noteChoice(passed: Passed): void {
    this.choice = { command: this.command, passed };
  }

  get caller(): Activation | undefined {
    return this.outer?.activation;
  }

  /** tclsh would compile the current command in line, if it is one of those that it can. */
  get mayInline(): boolean {
    return !this.origin?.isTopLevel && this.command !== undefined && isWrittenForInlining(this.command);
  }

  /** The same, for the commands that it compiles only in the body of a routine, and not in a script that one evaluates. */
  get mayInlineWithLocals(): boolean {
    const { frame } = this;
    for (let script: Activation | undefined = this; frame.layout && script?.mayInline; script = script.caller) {
      const { origin, outer } = script;
      if (outer?.frame !== frame) return frame.level > (outer?.frame.level ?? 0);
      if (origin || !hasInlinedBodies(outer.activation.command, true)) return false;
    }
    return false;
  }

  /** If tclsh would have compiled this script as a part of its caller's, the line of that on which it begins. */
  get lineInCaller(): number | undefined {
    const { caller } = this;
    if (this.origin || !caller?.command || !caller.mayInline) return undefined;
    const isInlined = hasInlinedBodies(caller.command, caller.mayInlineWithLocals);
    return isInlined ? caller.lineOfArgument(this.source) : undefined;
  }

  /** How many lines come before this script in what tclsh would have compiled as one. */
  get linesBefore(): number {
    const line = this.lineInCaller;
    return line === undefined ? 0 : line - 1 + (this.caller as Activation).linesBefore;
  }

  /** Where the current command has `argument` written out, if it has: in which word, and how far into it. */
  findArgument(argument: Value): { position: number; offset: number } | undefined {
    const wanted = text(argument);
    const written = (this.command?.words ?? []).map((word) => (word.kind === 'literal' ? text(word.value) : ''));
    const passed = this.choice?.command === this.command ? this.choice?.passed().map(text) : undefined;
    const chosen = passed && findInTurn(written, [...passed, wanted]);
    if (chosen) return chosen;
    const whole = written.lastIndexOf(wanted);
    if (whole >= 0) return { position: whole, offset: 0 };
    // A body may be part of a word, as in `apply`.
    const position = written.findLastIndex((word) => offsetOfElement(word, wanted) >= 0);
    return position < 0 ? undefined : { position, offset: offsetOfElement(written[position] as string, wanted) };
  }

  /** The line of this script on which `argument` begins, if the current command has it written out. */
  lineOfArgument(argument: Value): number | undefined {
    const { command, choice } = this;
    if (!command) return undefined;
    const passed = choice?.command === command ? choice.passed : undefined;
    const known = latestLines.get(command);
    if (known?.argument === argument && known.passed === passed) return known.line;
    const line = this.searchForLine(argument);
    latestLines.set(command, { argument, passed, line });
    return line;
  }

  private searchForLine(argument: Value): number | undefined {
    const found = this.findArgument(argument);
    const word = found && this.command?.words[found.position];
    if (!found || !word) return undefined;
    const before = word.kind === 'literal' ? text(word.value).slice(0, found.offset) : '';
    return (this.command?.wordLines[found.position] ?? 1) + before.split('\n').length - 1;
  }
}

/** Where `word` has `script` between delimiters, and not as a piece of some longer name. */
function offsetOfElement(word: string, script: string): number {
  const isDelimited = (at: number): boolean => /^[\s{}"]*$/.test(word.charAt(at - 1) + word.charAt(at + script.length));
  let at = word.indexOf(script);
  while (at >= 0 && !isDelimited(at)) at = at < word.length ? word.indexOf(script, at + 1) : -1;
  return at;
}

/** Finds each script after the one before, as a word or as a part of the last word, and says where the final one is. */
function findInTurn(words: readonly string[], scripts: readonly string[]): ReturnType<Activation['findArgument']> {
  const last = words.length - 1;
  const position = indexInTurn(words, scripts, 1);
  if (position >= 0) return { position, offset: 0 };
  const bodies = writtenElements(words[last] ?? '')?.filter((_, at) => at % 2 === 1) ?? [];
  const body =
    bodies[
      indexInTurn(
        bodies.map((each) => each.spelling),
        scripts,
        0,
      )
    ];
  return body && { position: last, offset: body.offset };
}

function indexInTurn(candidates: readonly string[], scripts: readonly string[], from: number): number {
  let at = from - 1;
  for (const script of scripts) {
    at = candidates.indexOf(script, at + 1);
    if (at < 0) break;
  }
  return at;
}

const MAX_COMMAND_IN_TRACE = 150;

type Noted = Pick<CommandNode, 'source' | 'line'> & Partial<CommandNode>;

/** What `-errorstack` begins with. tclsh names the instruction that it has compiled `error` or `throw` to. */
function innermost({ isRaised, value, options = [] }: TclError, command: Noted, isTopLevel: boolean): Value {
  return isRaised && !isTopLevel && command.wordLines?.length
    ? list(['returnImm', value, list(options)])
    : command.source;
}

/** Adds to an error's trace the command that it is leaving. */
export function noteCommand(error: TclError, command: Noted, isTopLevel: boolean): void {
  if (!error.noted) {
    const how = error.info === undefined ? 'while executing' : 'invoked from within';
    error.addContext(`${how}\n"${shorten(command.source, MAX_COMMAND_IN_TRACE)}"`);
    error.line = command.line;
    error.isLineGiven = false;
    error.stack ??= ['INNER', innermost(error, command, isTopLevel)];
    error.unstacked++;
  }
  error.noted = !isTopLevel;
}

/** The same, for a call that no script has written out. */
export function noteCall(error: TclError, words: readonly Value[]): void {
  noteCommand(error, { source: text(list(words)), line: 1 }, true);
}

/** Adds to an error's trace and stack the routine that it is leaving. `description` is such as `procedure "f"`. */
export function noteRoutine(error: TclError, frame: Frame, description: string): void {
  error.addContext(`(${description} line ${error.line})`);
  noteFrame(error, frame);
}

/** Adds to an error's stack the call that it is in, or how many levels up from a call it is. */
export function noteFrame(error: TclError, frame: Frame, levelsUp = 0): void {
  if (error.unstacked > 0 && (levelsUp > 0 || frame.caller)) {
    const entry = levelsUp > 0 ? ['UP', levelsUp] : ['CALL', list([frame.name, ...frame.args])];
    for (let count = 0; count < error.unstacked; count++) error.stack?.push(...entry);
  }
  error.unstacked = 0;
}

/** tclsh does not compile a built-in that is traced, or that is reached through an alias or the like. */
function callsBuiltinPlainly({ command, frame }: Activation): boolean {
  const name = command?.words[0];
  const callee = name?.kind === 'literal' ? frame.namespace.findCommand(text(name.value)) : undefined;
  if (!command || !callee) return true;
  return callee.traces === undefined && (isControl(command) || 'name' in callee.original.behaviour);
}

/**
 * For an error that leaves the body of a command that tclsh compiles in line, such as `if`: if it would have done so
 * here, makes the error's line one of the enclosing script, keeps the command out of the trace, and returns true.
 */
export function absorbIntoCaller(error: TclError, caller: Activation | undefined, body: Value): boolean {
  const line = caller?.mayInline && callsBuiltinPlainly(caller) ? caller.lineOfArgument(body) : undefined;
  if (line === undefined || error.info === undefined) return false;
  const first = caller?.command?.words[1];
  if (first?.kind === 'literal' && first.isEscaped && first.value === body) return false;
  if (!error.isLineGiven) error.line += line - 1;
  error.noted = true;
  return true;
}

/** Passes on what has ended an expression or a `subst`, which is an argument of the command that `outer` has reached. */
export function leaveSubstitution(abrupt: Abrupt, outer: Running | undefined, source: Value): Abrupt {
  if (abrupt instanceof TclError && abrupt.noted) abrupt.noted = absorbIntoCaller(abrupt, outer?.activation, source);
  return abrupt;
}

/** Adds to a caught error's stack where it was caught: in a call, or so many levels up from one. */
export function noteCatcher(error: TclError, frame: Frame, running: Running | undefined): void {
  let outer = running;
  while (outer?.frame === frame) outer = outer.outer;
  noteFrame(error, frame, (outer?.frame.level ?? 0) - frame.level);
}
