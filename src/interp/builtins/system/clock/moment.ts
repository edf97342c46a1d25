import { type CivilDate, dateOf, EPOCH_DAY, julianDayOf, lengthOf, modulo, SECONDS_PER_DAY } from './calendar.js';

export interface Period {
  /** Seconds east of Greenwich. */
  readonly offset: number;
  readonly name: string;
}

/** A time zone: what holds there at each second since the epoch. */
export type Zone = (seconds: number) => Period;

/** A point in time as a wall clock and a calendar show it. */
export interface Moment extends CivilDate {
  readonly seconds: number;
  /** For where `seconds` may have been rounded. */
  readonly exactSeconds?: number | bigint;
  readonly period: Period;
  readonly julianDay: number;
  readonly secondOfDay: number;
}

export function wallSeconds(julianDay: number, secondOfDay: number): number {
  return (julianDay - EPOCH_DAY) * SECONDS_PER_DAY + secondOfDay;
}

export function momentOf(seconds: number, zone: Zone, changeover: number): Moment {
  const period = zone(seconds);
  const wall = seconds + period.offset;
  const julianDay = Math.floor(wall / SECONDS_PER_DAY) + EPOCH_DAY;
  return { seconds, period, julianDay, secondOfDay: modulo(wall, SECONDS_PER_DAY), ...dateOf(julianDay, changeover) };
}

/** For a time that the zone skips or repeats, the first offset to come up twice wins, as in tclsh. */
export function secondsAt(julianDay: number, secondOfDay: number, zone: Zone): number {
  const wall = wallSeconds(julianDay, secondOfDay);
  const tried = new Set<number>();
  let { offset } = zone(wall);
  for (; !tried.has(offset); offset = zone(wall - offset).offset) tried.add(offset);
  return wall - offset;
}

export function addDays(seconds: number, days: number, zone: Zone, changeover: number): number {
  const { julianDay, secondOfDay } = momentOf(seconds, zone, changeover);
  return secondsAt(julianDay + days, secondOfDay, zone);
}

/** A day that the new month lacks becomes its last. */
export function addMonths(seconds: number, months: number, zone: Zone, changeover: number): number {
  const { year, month, day, julianDay, secondOfDay } = momentOf(seconds, zone, changeover);
  const last = lengthOf(year, month + months, 1, julianDay, changeover);
  return secondsAt(
    julianDayOf({ year, month: month + months, day: Math.min(day, last) }, changeover),
    secondOfDay,
    zone,
  );
}

export function padded(number: number, width = 2, filler = '0'): string {
  return number < 0 ? `-${padded(-number, width - 1, filler)}` : `${number}`.padStart(width, filler);
}

/** `+hhmm`, with seconds if there are any. */
export function showOffset(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? '-' : '+') + parts.map((part) => padded(part)).join('');
}
