import { TclError } from '../../../values/completion.js';
import { memoize } from '../../../values/memo.js';
import { showOffset, type Zone } from './moment.js';
import { posixZone, secondsIn } from './posix-zone.js';
import { readZoneFile } from './zone-file.js';

const ZONE_FOLDERS = ['/usr/share/zoneinfo', '/usr/share/lib/zoneinfo', '/usr/local/etc/zoneinfo'];
/** No dots, so that a name cannot lead out of those folders. */
const LOCATION = /^[\w+-]+(?:\/[\w+-]+)*$/;
const LAST_DATE_SECONDS = 8.64e12;

/** The abbreviations that scanned text may hold, by hours east of Greenwich. */
const ABBREVIATIONS: readonly (readonly [number, string])[] = [
  [-12, 'idlw y'],
  [-11, 'nt x'],
  [-10, 'hst cat ahst w'],
  [-9, 'yst hdt v'],
  [-8, 'pst ydt u'],
  [-7, 'mst pdt t'],
  [-6, 'cst mdt s'],
  [-5, 'est cdt r'],
  [-4, 'ast edt q'],
  [-3.5, 'nft nst'],
  [-3, 'adt p'],
  [-2.5, 'ndt'],
  [-2, 'at o'],
  [-1, 'wat n'],
  [0, 'gmt ut utc uct wet z'],
  [1, 'bst cet met mewt swt fwt a'],
  [2, 'cest mest sst fst eet b'],
  [3, 'eest bt c'],
  [3.5, 'it'],
  [4, 'zp4 d'],
  [5, 'zp5 e'],
  [5.5, 'ist'],
  [6, 'zp6 f'],
  [7, 'wast g'],
  [7.5, 'jt'],
  [8, 'wadt cct h'],
  [9, 'jst kst i'],
  [9.5, 'cast'],
  [10, 'kdt east gst k'],
  [10.5, 'cadt eadt'],
  [11, 'l'],
  [12, 'nzt nzst idle m'],
  [13, 'nzdt'],
];

export function offsetOfAbbreviation(word: string): number | undefined {
  const row = ABBREVIATIONS.find(([, names]) => names.split(' ').includes(word.toLowerCase()));
  return row && row[0] * 3600;
}

export function fixedZone(offset: number, name = showOffset(offset)): Zone {
  return () => ({ offset, name });
}

/** For systems without zone files. `Intl` has few abbreviations, so most periods are named by their offsets. */
function zoneFromIntl(timeZone: string | undefined): Zone | undefined {
  const namer = (timeZoneName: 'short' | 'longOffset'): ((seconds: number) => string) => {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName });
    const clamp = (seconds: number): number => Math.max(-LAST_DATE_SECONDS, Math.min(seconds, LAST_DATE_SECONDS));
    return (seconds) => format.formatToParts(clamp(seconds) * 1000).at(-1)?.value ?? '';
  };
  try {
    const [short, long] = [namer('short'), namer('longOffset')];
    return (seconds) => {
      const [name, offset] = [short(seconds), secondsIn(long(seconds).slice('GMT'.length).replace('\u2212', '-'))];
      return { offset, name: /\d/.test(name) ? showOffset(offset) : name };
    };
  } catch (thrown) {
    if (thrown instanceof RangeError) return undefined;
    throw thrown;
  }
}

function zoneAt(location: string): Zone | undefined {
  if (!LOCATION.test(location)) return undefined;
  const fromFiles = ZONE_FOLDERS.reduce<Zone | undefined>(
    (found, folder) => found ?? readZoneFile(`${folder}/${location}`),
    undefined,
  );
  return fromFiles ?? zoneFromIntl(location);
}

function machineZone(): Zone {
  return readZoneFile('/etc/localtime') ?? zoneFromIntl(undefined) ?? fixedZone(0);
}

function parseZone(name: string): Zone | undefined {
  if (name === '') return machineZone();
  if (name === ':GMT' || name === ':UTC') return fixedZone(0, name.slice(1));
  if (name.startsWith(':')) return zoneAt(name.slice(1));
  const [, hours, minutes = 0, seconds = 0] = /^([-+]\d\d)(?::?(\d\d)(?::?(\d\d))?)?$/.exec(name) ?? [];
  if (hours) return fixedZone(secondsIn(`${hours}:${minutes}:${seconds}`), name);
  return posixZone(name) ?? zoneAt(name);
}

const newCache = (): ((name: string) => { zone: Zone | undefined }) => memoize((name) => ({ zone: parseZone(name) }));
let lookUp = newCache();

/** For a script that has changed a zone's file. */
export function forgetZones(): string {
  lookUp = newCache();
  return '';
}

/** As the C library has it: by `TZ` alone, and with offsets for names. */
function localTime(): Zone {
  const zone = lookUp(process.env.TZ ?? '').zone ?? lookUp('').zone ?? fixedZone(0);
  return (seconds) => fixedZone(zone(seconds).offset)(seconds);
}

/** The empty name stands for the zone of the environment, or else of the machine. */
export function findZone(name: string): Zone {
  if (name === ':localtime') return localTime();
  const { zone } = lookUp(name || (process.env.TCL_TZ ?? process.env.TZ ?? ''));
  if (zone) return zone;
  if (name === '') return findZone(':localtime');
  const shown = name.startsWith(':') ? `"${name}"` : name;
  throw new TclError(`time zone ${shown} not found`, ['CLOCK', 'badTimeZone', name]);
}
