import { compileRegexp, isPlainText, type Regexp } from '../../regexp/index.js';
import { assignAll } from '../../runtime/access.js';
import { type Builtin, WrongArgs } from '../../runtime/command.js';
import { andThen, isEval, type Result } from '../../runtime/fiber.js';
import { chooseExactly } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { checkListLength } from '../../values/list-length.js';
import { memoize } from '../../values/memo.js';
import { toIndex } from '../../values/position.js';
import { flag, text, type Value } from '../../values/value.js';
import { TextBuilder } from './text-builder.js';

const LAYOUT_SWITCHES = ['-expanded', '-line', '-linestop', '-lineanchor'] as const;
const REGEXP_SWITCHES = [
  '-all',
  '-about',
  '-indices',
  '-inline',
  ...LAYOUT_SWITCHES,
  '-nocase',
  '-start',
  '--',
] as const;
const REGSUB_SWITCHES = ['-all', '-nocase', ...LAYOUT_SWITCHES, '-start', '--'] as const;

class Switches {
  all = false;
  about = false;
  indices = false;
  inline = false;
  nocase = false;
  expanded = false;
  linestop = false;
  lineanchor = false;
  start: Value = 0;
  /** How many arguments the switches take up. */
  count = 0;

  constructor(
    args: readonly Value[],
    identify: (word: Value, args: readonly Value[]) => (typeof REGEXP_SWITCHES)[number],
  ) {
    while (text(args[this.count] ?? '').startsWith('-')) {
      const name = identify(args[this.count++] as Value, args);
      if (name === '--') return;
      if (name === '-start') {
        this.start = args[this.count++] ?? 0;
        toIndex(this.start, 0);
      }
      this.all ||= name === '-all';
      this.about ||= name === '-about';
      this.indices ||= name === '-indices';
      this.inline ||= name === '-inline';
      this.nocase ||= name === '-nocase';
      this.expanded ||= name === '-expanded';
      this.linestop ||= name === '-linestop' || name === '-line';
      this.lineanchor ||= name === '-lineanchor' || name === '-line';
    }
  }

  offsetIn(subject: string): number {
    return Math.max(0, toIndex(this.start, subject.length));
  }
}

/** What `regexp` reports of one match, and where it looks for the next. */
interface Found {
  readonly groups: readonly (Value | undefined)[];
  readonly start: number;
  readonly end: number;
}

function findIndices(regexp: Regexp, subject: string, offset: number): Found | undefined {
  const spans = regexp.spans(subject, offset);
  if (!spans) return undefined;
  const groups: (Value | undefined)[] = [];
  for (let at = 0; at < spans.length; at += 2)
    groups.push(spans[at] === -1 ? undefined : list([spans[at] as number, (spans[at + 1] as number) - 1]));
  return { groups, start: spans[0] as number, end: spans[1] as number };
}

function isNocase(word: Value): boolean {
  return word !== '-' && word !== '' && '-nocase'.startsWith(text(word));
}

/** Only `-nocase` may be cut short, and only in the plain test that tclsh compiles. */
function regexpSwitch(word: Value, args: readonly Value[]): (typeof REGEXP_SWITCHES)[number] {
  const isShortened =
    word !== '-nocase' && isNocase(word) && args.slice(0, -2).every((arg) => arg === '--' || isNocase(arg));
  return isShortened ? '-nocase' : chooseExactly(word, REGEXP_SWITCHES);
}

export const regexpCommand: Builtin = {
  name: 'regexp',
  usage: '?-option ...? exp string ?matchVar? ?subMatchVar ...?',
  run({ frame }, args): Result {
    const switches = new Switches(args, regexpSwitch);
    const { count, all, inline, indices } = switches;
    const variableCount = args.length - count - 2;
    if (variableCount < (switches.about ? -1 : 0)) throw new WrongArgs();
    if (inline && variableCount !== 0)
      throw new TclError(
        'regexp match variables not allowed when using -inline',
        'TCL OPERATION REGEXP MIX_VAR_INLINE',
      );
    const regexp = compileRegexp(text(args[count] as Value), switches);
    if (switches.about) return list([regexp.groupCount, list(regexp.traits())]);
    const subject = text(args[count + 1] as Value);
    let offset = switches.offsetIn(subject);
    if (variableCount === 0 && offset === 0 && !all && !inline) return flag(regexp.test(subject));

    const absent = indices ? '-1 -1' : '';
    const inlined: Value[] = [];
    // Each match sets the variables. Once that has a trace to run, the later ones wait their turn.
    let assigning: Result<Value> = '';
    let assignments: [Value, Value][] = [];
    let matches = 0;
    do {
      const found = indices ? findIndices(regexp, subject, offset) : regexp.match(subject, offset);
      if (!found) break;
      matches++;
      if (inline) for (const group of found.groups) inlined.push(group ?? absent);
      for (let at = 0; at < variableCount; at++)
        assignments.push([args[count + 2 + at] as Value, found.groups[at] ?? absent]);
      if (variableCount > 0 && !isEval(assigning)) {
        assigning = assignAll(frame, assignments, '');
        assignments = [];
      }
      checkListLength(inlined.length + assignments.length);
      offset = found.end + (found.start === found.end ? 1 : 0);
    } while (all && offset < subject.length);

    if (inline) return list(inlined);
    return isEval(assigning) ? andThen(assigning, () => assignAll(frame, assignments, matches)) : matches;
  },
};

/** Text to insert as it is, and the numbers of groups. */
const parseReplacement = memoize((source) =>
  source
    .split(/(&|\\[\d&\\])/)
    .map((piece, at) => {
      if (at % 2 === 0) return piece;
      return piece === '&' ? 0 : /\d/.test(piece) ? Number(piece[1]) : piece.charAt(1);
    })
    .filter((piece) => piece !== ''),
);

function substitute(pattern: string, subject: string, replacement: string, switches: Switches): [string, number] {
  let offset = switches.offsetIn(subject);
  // Tcl replaces plain text without a regular expression. Then an empty pattern does not match at the very end.
  const isPlain = switches.all && offset === 0 && isPlainText(pattern) && !/[&\\]/.test(replacement);
  const regexp = compileRegexp(pattern, isPlain ? { nocase: switches.nocase } : switches);
  const limit = isPlain ? subject.length - 1 : subject.length;
  const pieces = parseReplacement(replacement);
  const result = new TextBuilder();
  let copied = 0;
  let matches = 0;
  while (offset <= limit) {
    const match = regexp.match(subject, offset);
    if (!match) break;
    matches++;
    result.add(subject.slice(copied, match.start));
    for (const piece of pieces) result.add(typeof piece === 'string' ? piece : (match.groups[piece] ?? ''));
    copied = match.end;
    offset = match.end + (match.start === match.end ? 1 : 0);
    if (!switches.all) break;
  }
  return [result.finish(subject.slice(copied)), matches];
}

export const regsubCommand: Builtin = {
  name: 'regsub',
  usage: '?-option ...? exp string subSpec ?varName?',
  run({ frame }, args): Result {
    const switches = new Switches(args, (word) => chooseExactly(word, REGSUB_SWITCHES));
    const [pattern, subject, replacement, variable, extra] = args.slice(switches.count);
    if (pattern === undefined || subject === undefined || replacement === undefined || extra !== undefined)
      throw new WrongArgs();
    const [result, matches] = substitute(text(pattern), text(subject), text(replacement), switches);
    return variable === undefined ? result : assignAll(frame, [[variable, result]], matches);
  },
};
