import type { Interp } from '../../interp.js';
import { compileRegexp } from '../../regexp/index.js';
import { assignAll } from '../../runtime/access.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { shorten, TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { type MatchMode, matcher } from '../collections/matching.js';
import { type BodyKind, bodiesBefore, leaveBody } from './body.js';

const OPTIONS = ['-exact', '-glob', '-indexvar', '-matchvar', '-nocase', '-regexp', '--'] as const;

export interface SwitchOptions {
  readonly mode: MatchMode;
  readonly ignoreCase: boolean;
  readonly indexVariable: Value | undefined;
  readonly matchVariable: Value | undefined;
  /** The position of the string among the arguments. The arms follow it. */
  readonly subjectAt: number;
}

export interface Arm {
  readonly pattern: string;
  /** It is the last one and says `default`. */
  readonly matchesAll: boolean;
  /** Its own, or the one that it falls through to. */
  readonly body: Value;
  readonly fallsThrough: boolean;
}

function misuse(message: string, code: string): TclError {
  return new TclError(message, `TCL OPERATION SWITCH ${code}`);
}

/** Never looks at the last two arguments, nor at any after the first that is not an option. */
export function switchOptions(args: readonly Value[]): SwitchOptions {
  let mode: MatchMode | undefined;
  let ignoreCase = false;
  let indexVariable: Value | undefined;
  let matchVariable: Value | undefined;
  let at = 0;
  while (at < args.length - 2 && text(args[at] as Value).startsWith('-')) {
    const word = args[at++] as Value;
    const option = choose(word, OPTIONS);
    if (option === '--') break;
    if (option === '-nocase') ignoreCase = true;
    else if (option === '-indexvar' || option === '-matchvar') {
      if (at >= args.length - 2) throw misuse(`missing variable name argument to ${option} option`, 'NOVAR');
      if (option === '-indexvar') indexVariable = args[at++];
      else matchVariable = args[at++];
    } else if (mode) throw misuse(`bad option "${text(word)}": ${mode} option already found`, 'DOUBLEOPT');
    else mode = option;
  }
  if (args.length - at < 2) throw new WrongArgs();
  if (mode !== '-regexp' && (indexVariable ?? matchVariable) !== undefined) {
    const option = indexVariable === undefined ? '-matchvar' : '-indexvar';
    throw misuse(`${option} option requires -regexp option`, 'MODERESTRICTION');
  }
  return { mode: mode ?? '-exact', ignoreCase, indexVariable, matchVariable, subjectAt: at };
}

const COMMENT_ADVICE =
  ', this may be due to a comment incorrectly placed outside of a switch body - see the "switch" documentation';

/** From the arguments after the string: patterns and bodies, or one list of them. */
export function switchArms(args: readonly Value[]): Arm[] {
  const words = args.length === 1 ? elements(args[0] as Value) : args;
  if (words.length === 0) throw new WrongArgs('?-option ...? string {?pattern body ...? ?default body?}');
  if (words.length % 2 !== 0) {
    const hasComment = args.length === 1 && words.some((word, at) => at % 2 === 0 && text(word).startsWith('#'));
    const message = `extra switch pattern with no body${hasComment ? COMMENT_ADVICE : ''}`;
    throw misuse(message, hasComment ? 'BADARM COMMENT?' : 'BADARM');
  }
  const arms: Arm[] = [];
  for (let at = words.length - 2; at >= 0; at -= 2) {
    const pattern = text(words[at] as Value);
    const written = words[at + 1] as Value;
    const fallsThrough = text(written) === '-';
    const body = fallsThrough ? arms.at(-1)?.body : written;
    if (body === undefined) throw misuse(`no body specified for pattern "${pattern}"`, 'BADARM FALLTHROUGH');
    arms.push({ pattern, matchesAll: arms.length === 0 && pattern === 'default', body, fallsThrough });
  }
  return arms.reverse();
}

/** tclsh does not compile every kind of match. */
export function armKind(options: SwitchOptions, { pattern }: Arm): BodyKind {
  const { mode, ignoreCase, indexVariable, matchVariable } = options;
  const isCompiled = !(ignoreCase && mode === '-exact') && (indexVariable ?? matchVariable) === undefined;
  return {
    context: (line) => `"${shorten(pattern, 50)}" arm line ${line}`,
    inlined: isCompiled ? 'everywhere' : 'never',
  };
}

/** What `-indexvar` and `-matchvar` ask to be set. */
function captures(
  subject: string,
  arm: Arm,
  { ignoreCase, indexVariable, matchVariable }: SwitchOptions,
): [Value, Value][] {
  const spans = arm.matchesAll ? [] : (compileRegexp(arm.pattern, { nocase: ignoreCase }).spans(subject) ?? []);
  const groups = Array.from(
    { length: spans.length / 2 },
    (_, at) => spans.slice(at * 2, at * 2 + 2) as [number, number],
  );
  const assignments: [Value, Value][] = [];
  if (indexVariable !== undefined)
    assignments.push([indexVariable, list(groups.map(([start, end]) => list(end > 0 ? [start, end - 1] : [-1, -1])))]);
  if (matchVariable !== undefined)
    assignments.push([matchVariable, list(groups.map(([start, end]) => subject.slice(start, end)))]);
  return assignments;
}

export const switchCommand: Builtin = {
  name: 'switch',
  usage: '?-option ...? string ?pattern body ...? ?default body?',
  *run(interp: Interp, args: readonly Value[]): Eval {
    const options = switchOptions(args);
    const subject = text(args[options.subjectAt] as Value);
    const arms = switchArms(args.slice(options.subjectAt + 1));
    const arm = arms.find(
      ({ pattern, matchesAll }) => matchesAll || matcher(options.mode, pattern, options.ignoreCase)(subject),
    );
    if (!arm) return '';
    if ((options.indexVariable ?? options.matchVariable) !== undefined)
      yield* settle(assignAll(interp.frame, captures(subject, arm, options), ''));
    interp.running?.noteChosenBody(bodiesBefore(arms, arm));
    return leaveBody(interp, yield* interp.eval(arm.body), arm.body, armKind(options, arm));
  },
};
