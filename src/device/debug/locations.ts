import { DeviceError, quote } from '../common/errors.js';
import type { SourceLine } from '../firmware/dwarf/line-program.js';
import type { Firmware, Site } from '../firmware/firmware.js';
import { afterPrologue, laterFunction, sitesOfFunction, sitesOfLine, splitFile } from '../firmware/sites.js';
import type { Core } from '../target/core.js';
import { takenForRegister } from './register-slip.js';
import { findSymbol } from './symbols.js';

/** What a LOC stands for. */
export interface Extent {
  readonly address: bigint;
  /** Of a variable. */
  readonly size?: number | undefined;
}

const LINE = /^([^?]*[^:?]):(\d+)$/;
const OFFSET = /^(.+?) *([+-]) *(0x[\da-f]+|\d+)$/i;
const NUMBER = /^(?:0x[\da-f]+|\d+)$/i;

/** Splits `main.c:42`. */
export function splitLine(loc: string): SourceLine | undefined {
  const [, file, line] = LINE.exec(loc) ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}

/** A line with no code stands for the next that has some. That must not silently be in another function. */
function findLine({ target }: Core, firmware: Firmware, loc: string): Site[] | undefined {
  const named = splitLine(loc);
  if (!named) return undefined;
  const sites = sitesOfLine(firmware, named.file, named.line);
  const later = laterFunction(firmware, named, sites);
  if (later?.wasDiscarded)
    throw new DeviceError('USAGE', `the linker has discarded the code of ${quote(loc)}; check that something calls it`);
  if (later) target.warn(`${quote(loc)} has no code, so the start of ${quote(later.name)} is used`);
  return sites;
}

/** For a LOC that is not a number. A function's name is its first instruction. */
export async function locate(core: Core, loc: string): Promise<Extent> {
  const firmware = core.requireFirmware();
  const address = OFFSET.test(loc) ? await withOffsets(core, loc) : undefined;
  if (address !== undefined) {
    if (address === BigInt.asUintN(64, address)) return { address };
    throw new DeviceError('USAGE', `${quote(loc)} is outside the address space; check the offset`);
  }
  const found = findInFile(core, loc) ?? (await (await import('./expression/extent.js')).extentOf(core, loc));
  if (found) return found;
  throw takenForRegister(core, loc) ?? firmware.symbols.unknown(loc);
}

/** What the ELF file alone tells: a line, a symbol, or a function that was inlined. */
function findInFile(core: Core, loc: string): Extent | undefined {
  const firmware = core.requireFirmware();
  const [first] = findLine(core, firmware, loc) ?? [];
  if (first) return first;
  const symbol = findSymbol(firmware, loc);
  // GCC for Arm gives a static variable's symbol a size, but no type.
  if (symbol) return { address: symbol.address, size: (symbol.kind !== 'function' && symbol.size) || undefined };
  const { file, name } = splitFile(loc);
  return sitesOfFunction(firmware, name, file)[0];
}

/** A place with offsets after it, which count bytes. Undefined after any other expression, where the sum is C's. */
async function withOffsets(core: Core, loc: string): Promise<bigint | undefined> {
  let [base, offset] = [loc, 0n];
  for (let found = OFFSET.exec(base); found; found = OFFSET.exec(base)) {
    const [, rest = '', sign, digits = ''] = found;
    [base, offset] = [rest, sign === '+' ? offset + BigInt(digits) : offset - BigInt(digits)];
  }
  if (NUMBER.test(base)) return BigInt(base) + offset;
  const isPlace = findInFile(core, base) || (await (await import('./expression/extent.js')).namesPlace(core, base));
  return isPlace ? (await locate(core, base)).address + offset : undefined;
}

/** The same as places to stop: a function after its prologue, and each copy of code that was inlined. */
export async function sitesOf(core: Core, loc: string): Promise<Site[]> {
  const firmware = core.requireFirmware();
  if (OFFSET.test(loc)) return [await locate(core, loc)];
  const { file, name } = splitFile(loc);
  const sites = findLine(core, firmware, loc) ?? sitesOfFunction(firmware, name, file);
  if (sites.length > 0) return sites;
  const { address, size } = await locate(core, loc);
  // A software breakpoint would be written over its value. Assemblers do not always say what is code.
  if (size !== undefined && !firmware.code.isInCodeSection(address))
    throw new DeviceError('USAGE', `${quote(loc)} is a variable; use "watch" to stop at an access to it`);
  return [{ address: findSymbol(firmware, loc) ? afterPrologue(firmware, address) : address }];
}
