import { DeviceError, quote } from '../common/errors.js';
import type { SourceLine } from '../firmware/dwarf/line-program.js';
import type { ElfSymbol } from '../firmware/elf/symbols.js';
import type { Firmware, Site } from '../firmware/firmware.js';
import { afterPrologue, namesFile, sitesOfFunction, sitesOfLine, splitFile } from '../firmware/sites.js';
import type { Core } from '../target/core.js';
import { takenForRegister } from './register-slip.js';

/** What a LOC stands for. */
export interface Extent {
  readonly address: bigint;
  /** Of a variable. */
  readonly size?: number | undefined;
}

const LINE = /^(.*[^:]):(\d+)$/;
const OFFSET = /^(.+?) *([+-]) *(0x[\da-f]+|\d+)$/i;
const NUMBER = /^(?:0x[\da-f]+|\d+)$/i;

function findSymbol({ symbols, dwarf }: Firmware, spelled: string): ElfSymbol | undefined {
  const { file, name } = splitFile(spelled);
  const isInFile = (symbol: ElfSymbol): boolean =>
    file === undefined ||
    namesFile(file, symbol.file) ||
    namesFile(file, dwarf.ownerOf(symbol.address)?.unit.root.name);
  return symbols.only(spelled, symbols.matching(name).filter(isInFile));
}

/** Splits `main.c:42`. */
export function splitLine(loc: string): SourceLine | undefined {
  const [, file, line] = LINE.exec(loc) ?? [];
  return file === undefined ? undefined : { file, line: Number(line) };
}

function findLine(firmware: Firmware, loc: string): Site[] | undefined {
  const named = splitLine(loc);
  return named && sitesOfLine(firmware, named.file, named.line);
}

/** For a LOC that is not a number. A function's name is its first instruction. */
export async function locate(core: Core, loc: string): Promise<Extent> {
  const firmware = core.requireFirmware();
  const [, base, sign, digits = ''] = OFFSET.exec(loc) ?? [];
  if (base !== undefined) {
    const start = NUMBER.test(base) ? BigInt(base) : (await locate(core, base)).address;
    const address = sign === '+' ? start + BigInt(digits) : start - BigInt(digits);
    if (address === BigInt.asUintN(64, address)) return { address };
    throw new DeviceError('USAGE', `${quote(loc)} is outside the address space; check the offset`);
  }
  const [first] = findLine(firmware, loc) ?? [];
  if (first) return first;
  const symbol = findSymbol(firmware, loc);
  if (symbol) return { address: symbol.address, size: (symbol.kind === 'object' && symbol.size) || undefined };
  const { file, name } = splitFile(loc);
  const [inlined] = sitesOfFunction(firmware, name, file);
  if (inlined) return inlined;
  const variable = await findVariable(core, loc);
  if (variable) return variable;
  throw takenForRegister(core, loc, 'symbol') ?? firmware.symbols.unknown(loc);
}

/** A local variable, or a part of any, such as `cfg.pins[1]`. */
async function findVariable(core: Core, loc: string): Promise<Extent | undefined> {
  if (!core.firmware?.hasDebugInfo) return undefined;
  const scope = await (await import('./variables/scope.js')).Scope.of(core, undefined);
  const isPath = /[.[*]|->/.test(splitFile(loc).name);
  const variable = await (isPath ? (await import('./variables/expression.js')).evaluate(scope, loc) : scope.find(loc));
  return variable && { address: await variable.pointer().integer(), size: variable.type.size || undefined };
}

/** The same as places to stop: a function after its prologue, and each copy of code that was inlined. */
export async function sitesOf(core: Core, loc: string): Promise<Site[]> {
  const firmware = core.requireFirmware();
  if (OFFSET.test(loc)) return [await locate(core, loc)];
  const { file, name } = splitFile(loc);
  const sites = findLine(firmware, loc) ?? sitesOfFunction(firmware, name, file);
  if (sites.length > 0) return sites;
  const { address, size } = await locate(core, loc);
  // A software breakpoint would be written over its value. Assemblers do not always say what is code.
  if (size !== undefined && !firmware.code.isInCodeSection(address))
    throw new DeviceError('USAGE', `${quote(loc)} is a variable; use "watch" to stop at an access to it`);
  return [{ address: afterPrologue(firmware, address) }];
}
