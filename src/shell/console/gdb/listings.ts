// Memory, code and source. After each, an empty line shows what comes next.
import { styled } from '../../../commands/framework/display.js';
import { table } from '../../../commands/framework/layout.js';
import { quote } from '../../../device/common/errors.js';
import { hex } from '../../../device/common/words.js';
import { elements } from '../../../interp/values/list.js';
import { text } from '../../../interp/values/value.js';
import { type GdbCall, recordsOf } from './call.js';
import { type GdbCommand, usageError } from './command.js';
import { NUMBER_FORMATS, withSymbol } from './formats.js';
import { addressOf, locOf, selectedPlace } from './places.js';

const SIZES: Readonly<Partial<Record<string, number>>> = { b: 1, h: 2, w: 4, g: 8 };
const MAX_COUNT = 65_536;
const MAX_STRING_BYTES = 200;
const INSTRUCTIONS_PER_PAGE = 10;

/** What is shown, and the address after it. */
type Page = [shown: string, end: bigint];

function label(call: GdbCall, address: bigint): string {
  return styled('quiet', `${withSymbol(call.core, address)}:`);
}

async function numbers(call: GdbCall, start: bigint, count: number, letter: string, size: number): Promise<Page> {
  const words = elements(await call.pmem('rd', hex(start), count, '-size', size));
  const cells = words.map((word) => NUMBER_FORMATS[letter]?.(BigInt(text(word)), size, call.core) ?? '');
  const perRow = Math.min(8, 16 / size);
  const rows = Array.from({ length: Math.ceil(count / perRow) }, (_, row) => [
    label(call, start + BigInt(row * perRow * size)),
    ...cells.slice(row * perRow, (row + 1) * perRow),
  ]);
  return [table(rows), start + BigInt(count * size)];
}

async function strings(call: GdbCall, start: bigint, count: number): Promise<Page> {
  const { quoted, stringAt } = await import('../../../device/debug/variables/text.js');
  return call.inScope('dump', 'memory', async ({ access }) => {
    const rows: string[][] = [];
    let address = start;
    while (rows.length < count) {
      const bytes = await stringAt(access, address, MAX_STRING_BYTES);
      const isCut = bytes.length === MAX_STRING_BYTES;
      rows.push([label(call, address), quoted(bytes) + (isCut ? '...' : '')]);
      address += BigInt(bytes.length + (isCut ? 0 : 1));
    }
    return [table(rows), address];
  });
}

function endOfCode(rows: ReturnType<typeof recordsOf>): bigint {
  const { addr = '0', bytes = '' } = rows.at(-1) ?? {};
  return BigInt(addr) + BigInt(bytes.length / 2);
}

async function instructions(call: GdbCall, start: bigint, count: number): Promise<Page> {
  const { value, shown } = await call.resultAndView('dis', hex(start), count);
  return [shown, endOfCode(recordsOf(value))];
}

async function examine(call: GdbCall, start: bigint, count: number, letter: string, size: number): Promise<string> {
  const [shown, address] = await (letter === 'i'
    ? instructions(call, start, count)
    : letter === 's'
      ? strings(call, start, count)
      : numbers(call, start, count, letter, size));
  call.state.examined = { address, letter, size };
  call.state.again = (next) => examine(next, address, count, letter, size);
  return shown;
}

/** As in GDB, a letter or a size that is left out is the one that was used last. */
async function examineAsWritten(call: GdbCall, rest: string, format: string): Promise<string> {
  const [, digits, letters] = /^(\d*)([xduotcafzsibhwg]{0,2})$/.exec(format) ?? [];
  const count = digits ? Number(digits) : 1;
  if (letters === undefined || count < 1 || count > MAX_COUNT)
    throw usageError(
      `bad format ${quote(`/${format}`)}; write a count of up to ${MAX_COUNT}, a letter of xduotcafsi and a size of bhwg, as in x/4xw`,
    );
  const last = call.state.examined;
  const letter = [...letters].find((each) => !SIZES[each]) ?? last.letter;
  const pointerSize = call.core.firmware?.elf.addressSize ?? 4;
  const usual = letter === 'c' ? 1 : letter === 'a' ? pointerSize : letter === 'f' && last.size < 4 ? 8 : last.size;
  const size = [...letters].map((each) => SIZES[each]).find(Boolean) ?? usual;
  const address = rest === '' ? last.address : await addressOf(call, rest);
  if (address === undefined) throw usageError('the address is missing; write it as in "x/4xw &count"');
  return examine(call, address, count, letter, size);
}

/** For an empty line after `dis`, whose arguments these are. */
export async function codeAfter(call: GdbCall, args: readonly string[]): Promise<string> {
  const rows = recordsOf(await call.pmem('dis', ...args));
  return examine(call, endOfCode(rows), rows.length, 'i', call.state.examined.size);
}

async function disassemble(call: GdbCall, rest: string): Promise<string> {
  const [from = '', to] = rest.split(/\s*,\s*/);
  const address = from === '' ? (await selectedPlace(call)).pc : await addressOf(call, from);
  const { firmware } = call.core;
  const found = to === undefined ? firmware?.symbols.at(firmware.elf.codeAddress(address)) : undefined;
  const start = found?.symbol.size ? found.symbol.address : address;
  const given = to === undefined ? undefined : (await addressOf(call, to)) + (to.startsWith('+') ? start : 0n);
  const end = given ?? (found?.symbol.size ? start + BigInt(found.symbol.size) : undefined);
  if (end === undefined) return examine(call, start, INSTRUCTIONS_PER_PAGE, 'i', call.state.examined.size);
  if (end <= start) throw usageError('the range is empty; write START,END or START,+LENGTH');
  // No instruction is shorter than two bytes.
  const rows = recordsOf(await call.pmem('dis', hex(start), Number((end - start + 1n) / 2n)));
  return call.view('dis', hex(start), rows.filter(({ addr = '0' }) => BigInt(addr) < end).length);
}

export async function pageSource(call: GdbCall, direction: 1 | -1): Promise<string> {
  const { listNextPage } = await import('../../../commands/pmem/source-listing.js');
  const page = await call.onTarget('src', 'nothing', (core) => listNextPage(core, direction));
  call.state.again = (next) => pageSource(next, direction);
  return page.view();
}

async function listSource(call: GdbCall, rest: string): Promise<string> {
  if (['', '+', '-'].includes(rest)) return pageSource(call, rest === '-' ? -1 : 1);
  const { listSource: listAt } = await import('../../../commands/pmem/source-listing.js');
  const [, first = rest, last] = /^(.+?)\s*,\s*(\d*)$/.exec(rest) ?? [];
  const loc = await locOf(call, first);
  const range = last === undefined ? undefined : { last: last === '' ? undefined : Number(last) };
  const page = await call.onTarget('src', 'nothing', (core) => listAt(core, loc, range));
  call.state.again = (next) => pageSource(next, 1);
  return page.view();
}

export const LISTINGS: readonly GdbCommand[] = [
  {
    names: ['x'],
    args: 'EXPR',
    summary: 'Show memory, as in `x/4xw`, `x/s` or `x/8i`',
    ours: 'rd LOC COUNT',
    takesFormat: true,
    run: examineAsWritten,
  },
  {
    names: ['l[ist]'],
    args: '[LOC[,LAST]]',
    summary: 'List source: around a place, the next lines, or with `-` the earlier ones',
    ours: 'src LOC',
    isForeignToTcl: (rest, call) => rest === '' && call.hasSource,
    run: listSource,
  },
  {
    names: ['disas[semble]'],
    args: '[EXPR[,END]]',
    summary: 'Disassemble a function or a range',
    ours: 'dis LOC COUNT',
    takesFormat: true,
    run: disassemble,
  },
];
