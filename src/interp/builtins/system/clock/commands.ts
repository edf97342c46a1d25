import type { Interp } from '../../../interp.js';
import { WrongArgs } from '../../../runtime/command.js';
import { choose, completions } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { asInteger, type Integer, normalize, toBoolean, toWide } from '../../../values/numbers.js';
import { text, type Value } from '../../../values/value.js';
import { formatMoment } from './format.js';
import { scanFreely } from './free-scan.js';
import { Locale } from './locale.js';
import { addDays, addMonths, momentOf, type Zone } from './moment.js';
import { scanWithFormat } from './scan.js';
import { findZone } from './zones.js';

type Options = Partial<Record<'-base' | '-format' | '-gmt' | '-locale' | '-timezone', Value>>;

const DEFAULT_FORMAT = '%a %b %d %H:%M:%S %Z %Y';
const ZONE_OPTIONS = ['-gmt', '-locale', '-timezone'] as const;

/** The pairs that follow the first argument. */
function pairsOf(args: readonly Value[], usage: string): [Value, Value][] {
  if (args.length % 2 === 0) {
    const options = '?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?';
    throw new TclError(`wrong # args: should be "clock ${usage} ${options}"`, 'CLOCK wrongNumArgs');
  }
  return args.flatMap((word, at): [Value, Value][] => (at % 2 ? [[word, args[at + 1] as Value]] : []));
}

function optionNamed(word: Value, names: readonly (keyof Options)[]): keyof Options {
  const [name, otherMatch] = completions(text(word), names);
  if (name && !otherMatch) return name;
  const choices = `${names.slice(0, -1).join(', ')} or ${names.at(-1)}`;
  throw new TclError(`bad option "${text(word)}", must be ${choices}`, ['CLOCK', 'badOption', word]);
}

function zoneOf({ '-gmt': gmt, '-timezone': name }: Options): Zone {
  const isGmt = toBoolean(gmt ?? 0);
  if (gmt !== undefined && name !== undefined)
    throw new TclError('cannot use -gmt and -timezone in same call', 'CLOCK gmtWithTimezone');
  return findZone(isGmt ? ':GMT' : text(name ?? ''));
}

function localeOf(interp: Interp, options: Options): Locale {
  return new Locale(interp, text(options['-locale'] ?? ''));
}

function toTime(value: Value): Integer {
  const seconds = toWide(value);
  if (seconds !== asInteger(value)) throw new TclError('integer value too large to represent');
  return seconds;
}

function asResult(seconds: number): Integer {
  if (!Number.isFinite(seconds)) throw new TclError('integer value too large to represent', 'CLOCK dateTooLarge');
  return normalize(BigInt(seconds));
}

export function format(interp: Interp, args: readonly Value[]): Value {
  const options: Options = {};
  for (const [word, value] of pairsOf(args, 'format clockval ?-format string?')) {
    try {
      options[choose(word, ['-format', ...ZONE_OPTIONS])] = value;
    } catch (thrown) {
      throw thrown instanceof TclError ? new TclError(thrown.value, ['CLOCK', 'badOption', word]) : thrown;
    }
  }
  const seconds = toTime(args[0] as Value);
  const locale = localeOf(interp, options);
  return formatMoment(
    text(options['-format'] ?? DEFAULT_FORMAT),
    { ...momentOf(Number(seconds), zoneOf(options), locale.changeover), exactSeconds: seconds },
    locale,
  );
}

export function scan(interp: Interp, args: readonly Value[]): Value {
  const options: Options = {};
  for (const [word, value] of pairsOf(args, 'scan string ?-base seconds? ?-format string?'))
    options[optionNamed(word, ['-base', '-format', ...ZONE_OPTIONS])] = value;
  const input = text(args[0] as Value);
  const zone = zoneOf(options);
  const base = Number(toWide(options['-base'] ?? Math.floor(Date.now() / 1000)));
  if (options['-format'] !== undefined)
    return scanWithFormat(input, text(options['-format']), base, zone, localeOf(interp, options));
  if (options['-locale'] === undefined) return asResult(scanFreely(input, base, zone));
  throw new TclError('legacy [clock scan] does not support -locale', 'CLOCK flagWithLegacyFormat');
}

/** Those with no function are a number of seconds. */
const UNITS = new Map<string, readonly [typeof addDays | undefined, number]>([
  ['years', [addMonths, 12]],
  ['months', [addMonths, 1]],
  ['weeks', [addDays, 7]],
  ['days', [addDays, 1]],
  ['hours', [undefined, 3600]],
  ['minutes', [undefined, 60]],
  ['seconds', [undefined, 1]],
]);

export function add(interp: Interp, args: readonly Value[]): Value {
  if (args[0] === undefined) throw new WrongArgs();
  const options: Options = {};
  const steps: [Integer, string][] = [];
  for (const [word, value] of pairsOf(args, 'add clockval ?number units?...')) {
    const count = asInteger(word);
    if (count === undefined) options[optionNamed(word, ZONE_OPTIONS)] = value;
    else steps.push([count, text(value)]);
  }
  const [zone, { changeover }] = [zoneOf(options), localeOf(interp, options)];
  let seconds = toTime(args[0]);
  for (const [count, name] of steps) {
    const unit = UNITS.get(name) ?? UNITS.get(`${name}s`);
    if (!unit) {
      const message = `unknown unit "${name}", must be  years, months, weeks, days, hours, minutes or seconds`;
      throw new TclError(message, ['CLOCK', 'badUnit', name]);
    }
    const [move, size] = unit;
    seconds = move
      ? asResult(move(Number(seconds), Number(count) * size, zone, changeover))
      : normalize(BigInt(seconds) + BigInt(count) * BigInt(size));
  }
  return seconds;
}
