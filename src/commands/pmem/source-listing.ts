import { DeviceError, printableLines, quote } from '../../device/common/errors.js';
import { splitLine } from '../../device/debug/locations.js';
import { readSource } from '../../device/debug/source-text.js';
import { findFrame } from '../../device/debug/stack/selected-frame.js';
import type { Place } from '../../device/firmware/firmware.js';
import { findFile, noDebugInfo } from '../../device/firmware/sites.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { location } from '../framework/params.js';
import { type Viewed, withView } from '../framework/record.js';

const LINES_AROUND = 5;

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

export async function listSource(core: Core, loc: string | undefined): Promise<Viewed> {
  const firmware = core.requireFirmware();
  if (!firmware.hasDebugInfo) throw noDebugInfo(firmware, 'source');
  const { file, line } = await placeOf(core, loc);
  if (!file || !line)
    throw new DeviceError(
      'USAGE',
      `no source line is known for ${loc === undefined ? 'the pc' : quote(loc)}; try "dis"`,
    );
  const texts = await readSource(firmware, file);
  if (line > texts.length)
    throw new DeviceError(
      'FILE',
      `${quote(file)} has no line ${line}; check the line, and that the file is as it was built`,
    );
  const first = Math.max(1, line - LINES_AROUND);
  const rows = texts.slice(first - 1, line + LINES_AROUND).map((text, index) => ({ line: first + index, text }));

  const isHalted = ['IDLE', 'DEBUG'].includes(await core.target.control.settledState());
  const pc = isHalted ? [await placeOfFrame(core)] : [];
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
