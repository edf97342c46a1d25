import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { DeviceError, printableLines, quote } from '../../device/common/errors.js';
import { splitLine } from '../../device/debug/locations.js';
import { readSource } from '../../device/debug/source-text.js';
import { findFrame } from '../../device/debug/stack/selected-frame.js';
import type { Firmware, Place } from '../../device/firmware/firmware.js';
import { findFile, noDebugInfo } from '../../device/firmware/sites.js';
import type { Core } from '../../device/target/core.js';
import type { Stop } from '../../device/target/stop.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { location } from '../framework/params.js';
import { type Viewed, withView } from '../framework/record.js';

const LINES_AROUND = 5;
const PAGE_LINES = 10;
/** A checkout or a copy writes the sources and the firmware at about the same time, in any order. */
const COPYING_MS = 1000;

/** What was listed, and where the core was then. */
interface Listing {
  readonly file: string;
  readonly first: number;
  readonly last: number;
  readonly stop: Stop | undefined;
  readonly frame: number;
  readonly task: bigint | undefined;
}

const listings = new WeakMap<Core, Listing>();
const warnedOf = new WeakMap<Firmware, Set<string>>();

async function placeOfFrame(core: Core): Promise<Place> {
  await core.control.requireHalted();
  return (await findFrame(core)).frame;
}

/** A line that the user names may have no code. */
async function placeOf(core: Core, loc: string | undefined): Promise<Place> {
  if (loc === undefined) return placeOfFrame(core);
  const firmware = core.requireFirmware();
  const named = splitLine(loc);
  if (named) return { file: findFile(firmware, named.file).file, line: named.line };
  const address = firmware.elf.codeAddress(await location().parse([loc], core));
  return firmware.callsAt({ address, depth: firmware.symbols.at(address)?.offset === 0 ? 0 : undefined })[0];
}

function warnIfNewer({ target }: Core, firmware: Firmware, file: string): void {
  const path = firmware.findSource(file);
  const changedAtMs = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAtMs === undefined || changedAtMs <= (firmware.builtAtMs ?? Infinity) + COPYING_MS) return;
  const versions = warnedOf.get(firmware) ?? new Set();
  if (versions.has(`${changedAtMs} ${path}`)) return;
  warnedOf.set(firmware, versions.add(`${changedAtMs} ${path}`));
  target.warn(
    `${quote(basename(file))} is newer than the firmware, so its lines may not match; build and load it again`,
  );
}

async function linesOf(core: Core, file: string): Promise<string[]> {
  const firmware = core.requireFirmware();
  const texts = await readSource(firmware, file);
  warnIfNewer(core, firmware, file);
  return texts;
}

/** Undefined once the core has moved, or another frame is selected. */
export function lastListing(core: Core): Listing | undefined {
  const listing = listings.get(core);
  const { stop, selection } = core.control;
  const isCurrent =
    listing && listing.stop === stop && listing.frame === selection.frame && listing.task === selection.task?.id;
  return isCurrent ? listing : undefined;
}

/** Lists the lines around a place, or with `range` those from there on. */
export async function listSource(
  core: Core,
  loc: string | undefined,
  range?: { readonly last: number | undefined },
): Promise<Viewed> {
  const firmware = core.requireFirmware();
  if (!firmware.hasDebugInfo) throw noDebugInfo(firmware, 'source');
  const { file, line } = await placeOf(core, loc);
  if (!file || !line)
    throw new DeviceError(
      'USAGE',
      `no source line is known for ${loc === undefined ? 'the pc' : quote(loc)}; try "dis"`,
    );
  const texts = await linesOf(core, file);
  if (line > texts.length)
    throw new DeviceError(
      'FILE',
      `${quote(file)} has no line ${line}; check the line, and that the file is as it was built`,
    );
  if (range) return listLines(core, file, texts, line, Math.max(line, range.last ?? line + PAGE_LINES - 1));
  return listLines(core, file, texts, line - LINES_AROUND, line + LINES_AROUND);
}

/** Lists the lines after the last listing, or before it. With none, it lists those around the pc. */
export async function listNextPage(core: Core, direction: 1 | -1): Promise<Viewed> {
  const listing = lastListing(core);
  if (!listing) return listSource(core, undefined);
  const { file, first, last } = listing;
  const texts = await linesOf(core, file);
  if (direction > 0 ? last >= texts.length : first <= 1)
    throw new DeviceError('USAGE', `that was the ${direction > 0 ? 'end' : 'start'} of ${quote(basename(file))}`);
  const start = direction > 0 ? last + 1 : first - PAGE_LINES;
  return listLines(core, file, texts, start, start + PAGE_LINES - 1);
}

async function listLines(
  core: Core,
  file: string,
  texts: readonly string[],
  from: number,
  last: number,
): Promise<Viewed> {
  const firmware = core.requireFirmware();
  const first = Math.max(1, from);
  const rows = texts.slice(first - 1, last).map((text, index) => ({ line: first + index, text }));
  const isHalted = ['IDLE', 'DEBUG'].includes(await core.target.control.settledState());
  const pc = isHalted ? [await placeOfFrame(core)] : [];
  const { stop, selection } = core.control;
  listings.set(core, { file, first, last, stop, frame: selection.frame, task: selection.task?.id });
  const breakpoints = core.breakpoints.enabled
    .flatMap(({ sites }) => sites)
    .map(({ address, origin }) => firmware.callsAt(origin ?? { address })[0]);
  const width = `${rows.at(-1)?.line}`.length;
  const show = (row: (typeof rows)[number]): string => {
    const mark = (places: Place[], sign: string): string =>
      places.some((place) => place.file === file && place.line === row.line) ? sign : ' ';
    return `${mark(breakpoints, '*')}${mark(pc, '>')} ${`${row.line}`.padStart(width)}  ${printableLines(row.text)}`.trimEnd();
  };
  return withView(list(rows.map(dict)), () => rows.map(show).join('\n'));
}
