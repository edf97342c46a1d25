import { hasInlinedBodies, isControl, isWrittenForInlining } from '../syntax/inlining.js';
import type { CommandNode } from '../syntax/tree.js';
import { writtenElements } from '../syntax/written-list.js';
import { type Abrupt, type Outcome, shorten, TclError } from '../values/completion.js';
import { list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import type { Frame } from './frame.js';

/** Where a script comes from, if it is not simply an argument of the command that runs it. */
export interface Origin {
  /**
   * tclsh does not compile the top level of the main script, and there its error traces name every enclosing command.
   * In any other script they name only the innermost.
   */
  readonly isTopLevel: boolean;
  readonly file: string | undefined;
  /** The line of the file on which the script begins. */
  readonly line: number;
  /** As in `Location`. */
  readonly continuations?: readonly number[];
  /** For the body of a routine, how `info frame` names it: `proc ::f`, as alternating keys and values. */
  readonly identify?: () => readonly Value[];
  /** For a top-level script: converts an abrupt outcome, while the failing command is still known. */
  readonly conclude?: ((outcome: Abrupt) => Outcome) | undefined;
}

/** A running script, on either tier. One run of compiled code replaces a chain of the cold tier's activations. */
export interface Running {
  readonly outer: Running | undefined;
  readonly frame: Frame;
  readonly depth: number;
  /** The innermost script that is running in it now. */
  readonly activation: Activation;
  /** Records which body the current command chose. Bodies are located by their text, and two may be identical. */
  noteChosenBody(preceding: PrecedingBodies): void;
}

/** The bodies that are written before the one that runs. */
export type PrecedingBodies = () => readonly Value[];

/** Caches `lineOfArgument`, which a loop that catches errors calls repeatedly. */
const latestLines = new WeakMap<
  CommandNode,
  { argument: Value; preceding: PrecedingBodies | undefined; line: number | undefined }
>();

/** A script being run, and the command it has reached. The chain of these is what `info frame` shows. */
export class Activation implements Running {
  command: CommandNode | undefined = undefined;
  private choice: { readonly command: CommandNode | undefined; readonly preceding: PrecedingBodies } | undefined =
    undefined;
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

  noteChosenBody(preceding: PrecedingBodies): void {
    this.choice = { command: this.command, preceding };
  }

  get caller(): Activation | undefined {
    return this.outer?.activation;
  }

  /** Whether tclsh would inline the current command, provided that it has a compiler for it. */
  get mayInline(): boolean {
    return !this.origin?.isTopLevel && this.command !== undefined && isWrittenForInlining(this.command);
  }

  /**
   * Like `mayInline`, for commands that tclsh inlines only in a routine's body, not in a script that the body
   * evaluates.
   */
  get mayInlineWithLocals(): boolean {
    const { frame } = this;
    for (let script: Activation | undefined = this; frame.layout && script?.mayInline; script = script.caller) {
      const { origin, outer } = script;
      if (outer?.frame !== frame) return frame.level > (outer?.frame.level ?? 0);
      if (origin || !hasInlinedBodies(outer.activation.command, true)) return false;
    }
    return false;
  }

  /** If tclsh would have inlined this script into its caller, the caller's line on which it begins. */
  get lineInCaller(): number | undefined {
    const { caller } = this;
    if (this.origin || !caller?.command || !caller.mayInline) return undefined;
    const isInlined = hasInlinedBodies(caller.command, caller.mayInlineWithLocals);
    return isInlined ? caller.lineOfArgument(this.source) : undefined;
  }

  /** The number of lines before this script in what tclsh would have compiled as one unit. */
  get linesBefore(): number {
    const line = this.lineInCaller;
    return line === undefined ? 0 : line - 1 + (this.caller as Activation).linesBefore;
  }

  /** Finds `argument` among the current command's literal words: which word, and the offset in it. */
  findArgument(argument: Value): { position: number; offset: number } | undefined {
    const wanted = text(argument);
    const written = (this.command?.words ?? []).map((word) => (word.kind === 'literal' ? text(word.value) : ''));
    const preceding = this.choice?.command === this.command ? this.choice?.preceding().map(text) : undefined;
    const chosen = preceding && findInOrder(written, [...preceding, wanted]);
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
    const preceding = choice?.command === command ? choice.preceding : undefined;
    const known = latestLines.get(command);
    if (known?.argument === argument && known.preceding === preceding) return known.line;
    const line = this.searchForLine(argument);
    latestLines.set(command, { argument, preceding, line });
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

/** Finds the scripts in order, as words or as elements of the last word, and returns the place of the final one. */
function findInOrder(words: readonly string[], scripts: readonly string[]): ReturnType<Activation['findArgument']> {
  const last = words.length - 1;
  const position = indexInOrder(words, scripts, 1);
  if (position >= 0) return { position, offset: 0 };
  const bodies = writtenElements(words[last] ?? '')?.filter((_, at) => at % 2 === 1) ?? [];
  const body =
    bodies[
      indexInOrder(
        bodies.map((each) => each.spelling),
        scripts,
        0,
      )
    ];
  return body && { position: last, offset: body.offset };
}

function indexInOrder(candidates: readonly string[], scripts: readonly string[], from: number): number {
  let at = from - 1;
  for (const script of scripts) {
    at = candidates.indexOf(script, at + 1);
    if (at < 0) break;
  }
  return at;
}

const MAX_COMMAND_IN_TRACE = 150;

type LoggedCommand = Pick<CommandNode, 'source' | 'line'> & Partial<CommandNode>;

/** What `-errorstack` begins with. tclsh names the instruction that it has compiled `error` or `throw` to. */
function innermost({ isRaised, value, options = [] }: TclError, command: LoggedCommand, isTopLevel: boolean): Value {
  return isRaised && !isTopLevel && command.wordLines?.length
    ? list(['returnImm', value, list(options)])
    : command.source;
}

/** Adds to `errorInfo` the command that an error is leaving, as `Tcl_LogCommandInfo` does. */
export function logCommand(error: TclError, command: LoggedCommand, isTopLevel: boolean): void {
  if (!error.isLogged) {
    const how = error.info === undefined ? 'while executing' : 'invoked from within';
    error.addContext(`${how}\n"${shorten(command.source, MAX_COMMAND_IN_TRACE)}"`);
    error.line = command.line;
    error.isLineGiven = false;
    error.stack ??= ['INNER', innermost(error, command, isTopLevel)];
    error.pendingStackEntries++;
  }
  error.isLogged = !isTopLevel;
}

/** Like `logCommand`, for a call that has no source text. */
export function logCall(error: TclError, words: readonly Value[]): void {
  logCommand(error, { source: text(list(words)), line: 1 }, true);
}

/** Adds to an error's trace and stack the routine that it is leaving. `description` is such as `procedure "f"`. */
export function logRoutine(error: TclError, frame: Frame, description: string): void {
  error.addContext(`(${description} line ${error.line})`);
  logFrame(error, frame);
}

/** Adds to an error's stack the call that it is in, or how many levels up from a call it is. */
export function logFrame(error: TclError, frame: Frame, levelsUp = 0): void {
  if (error.pendingStackEntries > 0 && (levelsUp > 0 || frame.caller)) {
    const entry = levelsUp > 0 ? ['UP', levelsUp] : ['CALL', list([frame.name, ...frame.args])];
    for (let count = 0; count < error.pendingStackEntries; count++) error.stack?.push(...entry);
  }
  error.pendingStackEntries = 0;
}

/** tclsh does not compile a built-in that is traced, or that is reached through an alias or the like. */
function callsBuiltinPlainly({ command, frame }: Activation): boolean {
  const name = command?.words[0];
  const callee = name?.kind === 'literal' ? frame.namespace.findCommand(text(name.value)) : undefined;
  if (!command || !callee) return true;
  return callee.traces === undefined && (isControl(command) || 'name' in callee.original.behaviour);
}

/**
 * For an error leaving the body of a command such as `if`. If tclsh would have inlined the body here, makes the error's
 * line relative to the enclosing script, keeps the command out of the trace, and returns true.
 */
export function absorbIntoCaller(error: TclError, caller: Activation | undefined, body: Value): boolean {
  const line = caller?.mayInline && callsBuiltinPlainly(caller) ? caller.lineOfArgument(body) : undefined;
  if (line === undefined || error.info === undefined) return false;
  const first = caller?.command?.words[1];
  if (first?.kind === 'literal' && first.isEscaped && first.value === body) return false;
  if (!error.isLineGiven) error.line += line - 1;
  error.isLogged = true;
  return true;
}

/** Propagates an abrupt outcome from an expression or a `subst` that is an argument of `outer`'s current command. */
export function leaveSubstitution(abrupt: Abrupt, outer: Running | undefined, source: Value): Abrupt {
  if (abrupt instanceof TclError && abrupt.isLogged)
    abrupt.isLogged = absorbIntoCaller(abrupt, outer?.activation, source);
  return abrupt;
}

/** Adds to a caught error's stack where it was caught: in a call, or so many levels up from one. */
export function logCatchFrame(error: TclError, frame: Frame, running: Running | undefined): void {
  let outer = running;
  while (outer?.frame === frame) outer = outer.outer;
  logFrame(error, frame, (outer?.frame.level ?? 0) - frame.level);
}
