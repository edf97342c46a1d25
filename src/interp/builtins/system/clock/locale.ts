import type { Interp } from '../../../interp.js';
import { toDict } from '../../../values/dict.js';
import { elements, list } from '../../../values/list.js';
import { memoize } from '../../../values/memo.js';
import { toInteger } from '../../../values/numbers.js';
import { text, type Value } from '../../../values/value.js';
import { hasCatalogFile, readCatalogFile } from './catalog-files.js';
import { padded } from './moment.js';

/** The messages of the root locale, under the names that a script's own catalog for ::tcl::clock would give them. */
const ROOT = {
  AM: 'am',
  PM: 'pm',
  BCE: 'B.C.E.',
  CE: 'C.E.',
  DAYS_OF_WEEK_ABBREV: 'Sun Mon Tue Wed Thu Fri Sat',
  DAYS_OF_WEEK_FULL: 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday',
  MONTHS_ABBREV: 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec',
  MONTHS_FULL: 'January February March April May June July August September October November December',
  DATE_FORMAT: '%m/%d/%Y',
  DATE_TIME_FORMAT: '%a %b %e %H:%M:%S %Y',
  TIME_FORMAT: '%H:%M:%S',
  TIME_FORMAT_12: '%I:%M:%S %P',
  TIME_FORMAT_24: '%H:%M',
  TIME_FORMAT_24_SECS: '%H:%M:%S',
  LOCALE_DATE_FORMAT: '%m/%d/%Y',
  LOCALE_DATE_TIME_FORMAT: '%a %b %e %H:%M:%S %Y',
  LOCALE_TIME_FORMAT: '%H:%M:%S',
  LOCALE_YEAR_FORMAT: '%EC%Ey',
  LOCALE_ERAS: '',
  LOCALE_NUMERALS: Array.from({ length: 100 }, (_, number) => padded(number)).join(' '),
  GREGORIAN_CHANGE_DATE: '2299161',
};

export type Message = keyof typeof ROOT;
type Messages = Partial<Record<Message, Value>>;

/** The Julian day on which each country took up the Gregorian calendar. */
const CHANGEOVERS: readonly (readonly [number, string])[] = [
  [2299227, 'fr'],
  [2299238, 'fr_be nl_be'],
  [2299527, 'de_at'],
  [2301004, 'hu'],
  [2342032, 'da de_de nb nn no'],
  [2342165, 'nl'],
  [2361222, 'en'],
  [2361342, 'de_ch fr_ch it_ch'],
  [2361390, 'sv'],
  [2421639, 'ru'],
  [2422063, 'ro'],
  [2423480, 'el'],
];

const COMPOUND_GROUPS = new Map<string, Message | `%${string}`>([
  ['%c', 'DATE_TIME_FORMAT'],
  ['%D', '%m/%d/%Y'],
  ['%r', 'TIME_FORMAT_12'],
  ['%R', 'TIME_FORMAT_24'],
  ['%T', 'TIME_FORMAT_24_SECS'],
  ['%x', 'DATE_FORMAT'],
  ['%X', 'TIME_FORMAT'],
  ['%+', '%a %b %e %H:%M:%S %Z %Y'],
  ['%Ec', 'LOCALE_DATE_TIME_FORMAT'],
  ['%Ex', 'LOCALE_DATE_FORMAT'],
  ['%EX', 'LOCALE_TIME_FORMAT'],
  ['%EY', 'LOCALE_YEAR_FORMAT'],
]);

export const GROUP = /%[EO]?./gs;
const MAX_NESTING = 4;
const DATE_GROUPS: Partial<Record<string, string>> = { day: '%d', month: '%m', year: '%Y' };

function messagesFromIntl(tag: string): Messages {
  const parts = (options: Intl.DateTimeFormatOptions, month = 0, day = 1, hour = 0): Intl.DateTimeFormatPart[] =>
    new Intl.DateTimeFormat(tag, {
      ...options,
      timeZone: 'UTC',
      calendar: 'gregory',
      numberingSystem: 'latn',
    }).formatToParts(Date.UTC(2023, month, day, hour));
  const whole = (...args: Parameters<typeof parts>): string =>
    parts(...args).reduce((all, { value }) => all + value, '');
  const days = (weekday: 'short' | 'long'): Value =>
    list(Array.from({ length: 7 }, (_, at) => whole({ weekday }, 0, at + 1)));
  const months = (month: 'short' | 'long'): Value => list(Array.from({ length: 12 }, (_, at) => whole({ month }, at)));
  const half = (hour: number): string | undefined =>
    parts({ hour: 'numeric', hour12: true }, 0, 1, hour).find(({ type }) => type === 'dayPeriod')?.value;
  const date = parts({ day: '2-digit', month: '2-digit', year: 'numeric' })
    .map(({ type, value }) => DATE_GROUPS[type] ?? value)
    .join('');
  return {
    AM: half(1),
    PM: half(13),
    DAYS_OF_WEEK_ABBREV: days('short'),
    DAYS_OF_WEEK_FULL: days('long'),
    MONTHS_ABBREV: months('short'),
    MONTHS_FULL: months('long'),
    DATE_FORMAT: date,
    DATE_TIME_FORMAT: `${date} %H:%M:%S %z`,
  };
}

/** `Intl` stands in for a language that has no file. */
const builtInMessages = memoize((name): Messages => {
  const tag = name.replace('_', '-');
  const needsIntl = /^(?!en$|en-us$)[a-z]{2,3}(?:-[a-z]{2})?$/.test(tag) && !hasCatalogFile(name.replace(/_.*/, ''));
  const fromIntl = (): Messages | false =>
    needsIntl && Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0 && messagesFromIntl(tag);
  const GREGORIAN_CHANGE_DATE = CHANGEOVERS.find(([, names]) => names.split(' ').includes(name))?.[0];
  return { ...(readCatalogFile(name) ?? fromIntl()), GREGORIAN_CHANGE_DATE };
});

const wordsIn = memoize((words): readonly string[] => elements(words).map(text));

function msgcatVariable(interp: Interp, name: string): Value {
  return interp.global.descendant('msgcat')?.variables.get(name)?.stored ?? '';
}

function currentLocale(interp: Interp): string {
  const { LC_ALL, LC_TIME, LANG } = process.env;
  return text(
    elements(msgcatVariable(interp, 'preferences'))[0] ?? (LC_ALL || LC_TIME || LANG || '').replace(/[.@].*/, ''),
  );
}

/** What a script has set with msgcat in the namespace ::tcl::clock, and else what the system knows. */
export class Locale {
  private readonly sources: ((message: Message) => Value | undefined)[];
  readonly changeover: number;

  constructor(interp: Interp, given: string) {
    const parts = (/^(?:current|system)$/i.test(given) ? currentLocale(interp) : given).toLowerCase().split('_');
    const catalogs = toDict(toDict(msgcatVariable(interp, 'catalog')).get('::tcl::clock') ?? '');
    this.sources = [...parts.map((_, at) => parts.slice(0, parts.length - at).join('_')), ''].map(
      (name) => (message) => toDict(catalogs.get(name) ?? '').get(message) ?? builtInMessages(name)[message],
    );
    this.changeover = Number(toInteger(this.word('GREGORIAN_CHANGE_DATE')));
  }

  word(message: Message): string {
    return text(
      this.sources.reduce<Value | undefined>((found, source) => found ?? source(message), undefined) ?? ROOT[message],
    );
  }

  words(message: Message): readonly string[] {
    return wordsIn(this.word(message));
  }

  /** Each with the wall-clock second at which it begins, and the year before its first. */
  eras(): { since: number; name: string; yearZero: number }[] {
    return this.words('LOCALE_ERAS')
      .map(elements)
      .map(([since = 0, name = '', year = 0]) => ({
        since: Number(toInteger(since)),
        name: text(name),
        yearZero: Number(toInteger(year)),
      }));
  }

  /** Replaces the groups that stand for several others. */
  expand(format: string, depth = 0): string {
    return format.replace(GROUP, (group) => {
      const meaning = depth < MAX_NESTING ? COMPOUND_GROUPS.get(group) : undefined;
      if (meaning === undefined) return group;
      return this.expand(meaning in ROOT ? this.word(meaning as Message) : meaning, depth + 1);
    });
  }
}
