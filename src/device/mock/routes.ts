import { escapeBinary, fromHex, toHex, unescapeBinary } from '../backend/gdb/framing.js';
import { decodeWord, encodeWord } from '../common/words.js';
import type { MockCore } from './mock-core.js';
import type { Simulation } from './simulation.js';

/** Gets the groups of the pattern that it is listed under. Returns the packets to send now, if any. */
export type Handler = (...groups: string[]) => string | readonly string[] | undefined;
export type Route = readonly [RegExp, Handler];

/** What a handler returns to leave the packet to the routes after it. */
export const PASS: readonly string[] = [];
export const BAD_REQUEST = 'E01';
export const BAD_ADDRESS = 'E0e';
const NO_ROOM = 'E1c';

export function fromHexNumber(digits: string): number {
  return Number.parseInt(digits, 16);
}

/** One piece of a `qXfer` document. */
export function documentPiece(document: string | undefined, offset: string, length: string): string {
  if (document === undefined) return BAD_REQUEST;
  const end = fromHexNumber(offset) + fromHexNumber(length);
  return (end < document.length ? 'm' : 'l') + escapeBinary(document.slice(fromHexNumber(offset), end));
}

function registerSizes(core: MockCore): number[] {
  return core.features.flatMap(({ registers }) => registers.map(({ bits }) => Math.ceil(bits / 8)));
}

/** The pc as a stop reply carries it. */
export function pcField(core: MockCore): string {
  const registers = core.features.flatMap((feature) => feature.registers);
  const number = registers.findIndex(({ name }) => name === 'pc');
  const size = (registers[number]?.bits ?? 0) / 8;
  return number < 0 ? '' : `${number.toString(16)}:${toHex(encodeWord(core.readRegister(number), size, 'little'))};`;
}

/** `g` and `G` cover the first `inBlock` registers, or all. */
export function registerRoutes(core: MockCore, inBlock?: number): Route[] {
  const sizes = registerSizes(core);
  const block = sizes.slice(0, inBlock);
  const read = (number: number): string => {
    const size = sizes[number];
    return size ? toHex(encodeWord(core.readRegister(number), size, 'little')) : BAD_REQUEST;
  };
  const write = (first: number, widths: readonly number[], digits: string): string => {
    const bytes = fromHex(digits);
    if (!bytes?.length || bytes.length !== widths.reduce((total, size) => total + size, 0)) return BAD_REQUEST;
    let offset = 0;
    const values = widths.map((size) => {
      offset += size;
      return decodeWord(bytes.subarray(offset - size, offset), 'little');
    });
    // Some registers are views of others, and an unchanged one must not undo a change.
    const changed = [...values.entries()].filter(([index, value]) => core.readRegister(first + index) !== value);
    for (const [index, value] of changed) core.writeRegister(first + index, value);
    return 'OK';
  };
  return [
    [/^g$/, () => block.map((_, number) => read(number)).join('')],
    [/^G(.*)$/, (digits) => write(0, block, digits)],
    [/^p([\da-f]+)$/, (number) => read(fromHexNumber(number))],
    [
      /^P([\da-f]+)=(.*)$/,
      (number, digits) => write(fromHexNumber(number), [sizes[fromHexNumber(number)] ?? 0], digits),
    ],
  ];
}

export function memoryRoutes(core: MockCore, maxRead: number): Route[] {
  const write = (address: string, length: string, bytes: Buffer | undefined): string => {
    if (bytes?.length !== fromHexNumber(length)) return BAD_REQUEST;
    return bytes.length === 0 || core.writeMemory(fromHexNumber(address), bytes) ? 'OK' : BAD_ADDRESS;
  };
  const read = (address: string, length: string): string =>
    fromHexNumber(length) > maxRead
      ? 'E02'
      : toHex(core.readMemory(fromHexNumber(address), fromHexNumber(length))) || BAD_ADDRESS;
  return [
    [/^m([\da-f]+),([\da-f]+)$/, read],
    [/^M([\da-f]+),([\da-f]+):(.*)$/, (address, length, digits) => write(address, length, fromHex(digits))],
    [
      /^X([\da-f]+),([\da-f]+):(.*)$/s,
      (address, length, data) => write(address, length, Buffer.from(unescapeBinary(data), 'latin1')),
    ],
  ];
}

export function runRoutes(simulation: Simulation, sizeRadix: number): Route[] {
  const { triggers } = simulation;
  const change: Handler = (letter, type, address, size) => {
    const fields = [Number(type), fromHexNumber(address), Number.parseInt(size, sizeRadix)] as const;
    if (letter === 'Z') return triggers.insert(...fields) ? 'OK' : NO_ROOM;
    triggers.remove(...fields);
    return 'OK';
  };
  return [
    [/^([Zz])([0-4]),([\da-f]+),([\da-f]+)$/, change],
    // GDB hands a fault's signal back as it resumes. The core has taken it already.
    [/^(?:s|S\w\w|vCont;s(?::\w+)?(?:;c)?)$/, () => void simulation.step()],
    [/^(?:c|C\w\w|vCont;c(?::[-\w]+)?)$/, () => void simulation.resume()],
    [/^b([cs])$/, (letter) => void simulation.reverse(letter === 's')],
    [/^H[gc]/, () => 'OK'],
  ];
}
