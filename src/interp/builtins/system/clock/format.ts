import { dayOfYear, lengthOf, SECONDS_PER_DAY, weekDateOf, weekdayOf } from './calendar.js';
import { GROUP, type Locale, type Message } from './locale.js';
import { type Moment, padded, showOffset } from './moment.js';

export const STARDATE_ZERO = 1946;

type Reading = (moment: Moment, locale: Locale) => number;
type Group = (moment: Moment, locale: Locale) => string | number;

/** Years before 1 count backwards in their own era. */
function inEra(year: number): number {
  return year > 0 ? year : 1 - year;
}

const year: Reading = (moment) => inEra(moment.year);
const yearOfCentury: Reading = (moment) => inEra(moment.year) % 100;
const weekYear: Reading = ({ julianDay }, { changeover }) => inEra(weekDateOf(julianDay, changeover).year);
const month: Reading = (moment) => moment.month;
const day: Reading = (moment) => moment.day;
const ordinal: Reading = ({ julianDay }, { changeover }) => dayOfYear(julianDay, changeover);
const fromMonday: Reading = ({ julianDay }) => weekdayOf(julianDay);
const fromSunday: Reading = ({ julianDay }) => weekdayOf(julianDay) % 7;
const hour: Reading = ({ secondOfDay }) => Math.floor(secondOfDay / 3600);
const hourOfTwelve: Reading = (...at) => hour(...at) % 12 || 12;
const minute: Reading = ({ secondOfDay }) => Math.floor(secondOfDay / 60) % 60;
const second: Reading = ({ secondOfDay }) => secondOfDay % 60;

function digits(read: Reading, width = 2, filler = '0'): Group {
  return (...at) => padded(read(...at), width, filler);
}

function named(message: Message, read: Reading, first = 0): Group {
  return (moment, locale) => locale.words(message)[read(moment, locale) - first] ?? '';
}

const numeral = (read: Reading): Group => named('LOCALE_NUMERALS', read);
const half: Group = (moment, locale) => locale.word(hour(moment, locale) < 12 ? 'AM' : 'PM');

/** The locale's own era and the year in it. Where it has none, the century stands in. */
function localEra(moment: Moment, locale: Locale): { name: string; year: number } {
  const era = locale.eras().findLast(({ since }) => since <= moment.seconds + moment.period.offset);
  const whole = inEra(moment.year);
  return era
    ? { name: era.name, year: whole - era.yearZero }
    : { name: padded(Math.floor(whole / 100)), year: whole % 100 };
}

const stardate: Group = (moment, locale) => {
  const days = lengthOf(moment.year, 1, 12, moment.julianDay, locale.changeover);
  const thousandths = Math.floor((1000 * (ordinal(moment, locale) - 1)) / days);
  const tenths = Math.floor((moment.secondOfDay * 10) / SECONDS_PER_DAY);
  return `Stardate ${padded(inEra(moment.year) - STARDATE_ZERO)}${padded(thousandths, 3)}.${tenths}`;
};

const GROUPS: Readonly<Record<string, Group>> = {
  '%%': () => '%',
  '%a': named('DAYS_OF_WEEK_ABBREV', fromSunday),
  '%A': named('DAYS_OF_WEEK_FULL', fromSunday),
  '%b': named('MONTHS_ABBREV', month, 1),
  '%B': named('MONTHS_FULL', month, 1),
  '%C': digits((...at) => Math.floor(year(...at) / 100)),
  '%d': digits(day),
  '%e': digits(day, 2, ' '),
  '%g': digits((...at) => weekYear(...at) % 100),
  '%G': digits(weekYear),
  '%h': named('MONTHS_ABBREV', month, 1),
  '%H': digits(hour),
  '%I': digits(hourOfTwelve),
  '%j': digits(ordinal, 3),
  '%J': digits(({ julianDay }) => julianDay, 7),
  '%k': digits(hour, 2, ' '),
  '%l': digits(hourOfTwelve, 2, ' '),
  '%m': digits(month),
  '%M': digits(minute),
  '%n': () => '\n',
  '%N': digits(month, 2, ' '),
  '%p': (...at) => `${half(...at)}`.toUpperCase(),
  '%P': half,
  '%Q': stardate,
  '%s': ({ seconds, exactSeconds }) => `${exactSeconds ?? seconds}`,
  '%S': digits(second),
  '%t': () => '\t',
  '%u': fromMonday,
  '%U': digits((...at) => Math.floor((ordinal(...at) - fromSunday(...at) + 6) / 7)),
  '%V': digits(({ julianDay }, { changeover }) => weekDateOf(julianDay, changeover).week),
  '%w': fromSunday,
  '%W': digits((...at) => Math.floor((ordinal(...at) - fromMonday(...at) + 7) / 7)),
  '%y': digits(yearOfCentury),
  '%Y': digits(year, 4),
  '%z': ({ period }) => showOffset(period.offset),
  '%Z': ({ period }) => period.name,
  '%EC': (...at) => localEra(...at).name,
  '%EE': (moment, locale) => locale.word(moment.year > 0 ? 'CE' : 'BCE'),
  '%Ey': (moment, locale) =>
    locale.words('LOCALE_NUMERALS')[localEra(moment, locale).year] ?? localEra(moment, locale).year,
  '%Od': numeral(day),
  '%Oe': numeral(day),
  '%OH': numeral(hour),
  '%OI': numeral(hourOfTwelve),
  '%Ok': numeral(hour),
  '%Ol': numeral(hourOfTwelve),
  '%Om': numeral(month),
  '%OM': numeral(minute),
  '%OS': numeral(second),
  '%Ou': numeral(fromMonday),
  '%Ow': numeral(fromSunday),
  '%Oy': numeral(yearOfCentury),
};

export function formatMoment(format: string, moment: Moment, locale: Locale): string {
  return locale.expand(format).replace(GROUP, (group) => `${GROUPS[group]?.(moment, locale) ?? group}`);
}
