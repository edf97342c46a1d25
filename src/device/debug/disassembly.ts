import { DeviceError, isDeviceError } from '../common/errors.js';
import { decodeWord, hex } from '../common/words.js';
import type { Instruction } from '../firmware/code/instruction.js';
import type { Core } from '../target/core.js';
import { decode, type InstructionSet, instructionSetOf } from './instruction-sets.js';

/** An instruction, or data among the code. */
export interface Line {
  readonly address: bigint;
  readonly bytes: Buffer;
  /** The bytes as the architecture's manual writes them. */
  readonly encoding: string;
  readonly mnemonic: string;
  readonly operands: string;
  /** Where it branches to, or else what it loads or addresses relative to the pc. */
  readonly target?: bigint | undefined;
  readonly reference?: bigint | undefined;
}

const DIRECTIVES = new Map([
  [1, '.byte'],
  [2, '.short'],
  [4, '.word'],
]);
/** An IT instruction makes up to four more conditional. */
const IT_REACH = 4;
/** How much Capstone is given at once, which bounds the work that is lost at bytes it does not know. */
const WINDOW_BYTES = 4096;
const ABSOLUTE_BRANCH = /^(?:b|bl|blx|bl?\.?[a-z]{2}|[ct]bn?z|j[a-z]+|call|loop\w*)$/;

/** As much as can be read: code may end where memory does. */
async function readUpTo(
  core: Core,
  address: bigint,
  length: number,
  set: InstructionSet,
  signal?: AbortSignal,
): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for (let piece = length; bytes.length < length; ) {
    try {
      const at = address + BigInt(bytes.length);
      bytes = Buffer.concat([bytes, await core.memory.read(at, Math.min(piece, length - bytes.length), signal)]);
    } catch (error) {
      if (!isDeviceError(error, 'MEMORY') || (piece <= set.shortest && bytes.length === 0)) throw error;
      if (piece <= set.shortest) break;
      piece = Math.ceil(piece / 2 / set.shortest) * set.shortest;
    }
  }
  return bytes;
}

/** Where to begin so that an IT instruction before `address` is seen. Only its function's start tells the boundaries. */
function leadIn({ firmware }: Core, set: InstructionSet, address: bigint): bigint {
  const found = set.modes.includes('THUMB') ? firmware?.symbols.at(address) : undefined;
  if (!firmware || found?.symbol.kind !== 'function') return address;
  let starts: bigint[] = [];
  let at = found.symbol.address;
  while (at < address) {
    const instruction = firmware.code.at(at);
    starts = instruction ? [...starts.slice(1 - IT_REACH), at] : [];
    at += BigInt(instruction?.size ?? set.shortest);
  }
  return at === address ? (starts[0] ?? address) : address;
}

class Listing {
  readonly lines: Line[] = [];

  constructor(
    private readonly core: Core,
    private readonly set: InstructionSet,
  ) {}

  /** Adds lines for the start of the bytes. Returns how many it has used, which is none only if too few are left. */
  async take(bytes: Buffer, address: bigint): Promise<number> {
    const isData = (offset: number): boolean => this.core.firmware?.code.isData(address + BigInt(offset)) ?? false;
    if (isData(0) || address % BigInt(this.set.shortest) !== 0n) {
      const fits = (size: number): boolean => address % BigInt(size) === 0n && size <= bytes.length && isData(size - 1);
      return this.addData(bytes.subarray(0, [4, 2].find(fits) ?? 1), address);
    }
    let used = 0;
    for (const { size, mnemonic, op_str } of await decode(this.set, bytes.subarray(0, WINDOW_BYTES), address)) {
      if (isData(used)) break;
      this.addInstruction(bytes.subarray(used, used + size), address + BigInt(used), mnemonic, op_str);
      used += size;
    }
    if (used > 0) return used;
    const size = this.flowOf(bytes, address)?.size ?? this.set.shortest;
    if (size > bytes.length) return 0;
    const unknown = bytes.subarray(0, size);
    const encoding = this.encodingOf(unknown);
    this.lines.push({
      address,
      bytes: unknown,
      encoding,
      mnemonic: '.inst',
      operands: `0x${encoding.replace(' ', '')}`,
    });
    return size;
  }

  private addData(bytes: Buffer, address: bigint): number {
    const operands = hex(decodeWord(bytes, this.core.memory.order), bytes.length);
    const mnemonic = DIRECTIVES.get(bytes.length) as string;
    this.lines.push({ address, bytes, encoding: operands.slice(2), mnemonic, operands });
    return bytes.length;
  }

  private addInstruction(bytes: Buffer, address: bigint, mnemonic: string, written: string): void {
    const absolute = ABSOLUTE_BRANCH.test(mnemonic) ? /(?:^|, )#?(0x[\da-f]+|\d+)$/.exec(written)?.[1] : undefined;
    const destination = this.set.decoder ? this.flowOf(bytes, address)?.target : absolute && BigInt(absolute);
    const target = typeof destination === 'bigint' ? this.wrap(destination) : undefined;
    // Capstone gives a RISC-V branch as a distance.
    const operands = target === undefined ? written : written.replace(/#?-?\w+$/, hex(target));
    const reference = this.referenceOf(address, mnemonic, written);
    this.lines.push({ address, bytes, encoding: this.encodingOf(bytes), mnemonic, operands, target, reference });
  }

  private referenceOf(address: bigint, mnemonic: string, operands: string): bigint | undefined {
    const { architecture, shortest } = this.set;
    if (architecture === 'ARM') {
      const offset = (/^adr(?:\.w)?$/.test(mnemonic) ? /, #(-?\w+)$/ : /\[pc(?:, #(-?\w+))?\]$/).exec(operands);
      const pc = (address + BigInt(2 * shortest)) & ~3n;
      return offset ? this.wrap(pc + parseImmediate(offset[1])) : undefined;
    }
    // RISC-V makes a far address in two steps.
    const previous = this.lines.at(-1);
    if (previous?.mnemonic !== 'auipc') return undefined;
    const [register, high] = previous.operands.split(', ');
    const [, offset, base] = /(-?\w*)\((\w+)\)$/.exec(operands) ?? [];
    const [, source, low] =
      /^(?:addi \w+,|mv \w+,|jalr(?: \w+,(?= [a-z]))?|jr) ([a-z]\w+)(?:, (-?\w+))?$/.exec(`${mnemonic} ${operands}`) ??
      [];
    if ((base ?? source) !== register) return undefined;
    return this.wrap(previous.address + BigInt.asIntN(32, parseImmediate(high) << 12n) + parseImmediate(offset ?? low));
  }

  private wrap(address: bigint): bigint {
    return BigInt.asUintN(this.core.memory.addressBits, address);
  }

  private flowOf(bytes: Buffer, address: bigint): Instruction | undefined {
    const half = (index: number): number =>
      index >= 0 && 2 * index + 2 <= bytes.length ? bytes.readUInt16LE(2 * index) : 0;
    return this.set.decoder?.(half, address);
  }

  private encodingOf(bytes: Buffer): string {
    const { architecture, modes } = this.set;
    const unit = architecture === 'X86' ? 1 : modes.includes('THUMB') ? 2 : bytes.length;
    const units = Array.from({ length: bytes.length / unit }, (_, index) =>
      bytes.subarray(index * unit, (index + 1) * unit),
    );
    return units.map((each) => hex(decodeWord(each, 'little'), unit).slice(2)).join(' ');
  }
}

/** As Capstone writes one. Where it writes none, it is zero. */
export function parseImmediate(text = ''): bigint {
  return text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text);
}

/** Up to `count` lines of what is in the target's memory, from `pointer` or the pc. */
export async function disassemble(
  core: Core,
  pointer: bigint | undefined,
  count: number,
  signal?: AbortSignal,
): Promise<Line[]> {
  const set = await instructionSetOf(core, pointer);
  const first = (pointer ?? (await core.pc())) & (set.architecture === 'ARM' ? ~1n : -1n);
  const start = leadIn(core, set, first);
  const bytes = await readUpTo(core, start, Number(first - start) + count * set.longest, set, signal);
  const list = async (from: bigint): Promise<Line[]> => {
    const listing = new Listing(core, set);
    for (let used = Number(from - start); used < bytes.length && listing.lines.length < count + 2 * IT_REACH; ) {
      const taken = await listing.take(bytes.subarray(used), start + BigInt(used));
      if (taken === 0) break;
      used += taken;
    }
    return listing.lines.filter(({ address }) => address >= first).slice(0, count);
  };
  const led = await list(start);
  // The code in memory may not be the file's.
  const lines = led[0]?.address === first ? led : await list(first);
  if (lines.length > 0) return lines;
  throw new DeviceError('MEMORY', `memory ends within the instruction at ${hex(first)}; check the address`);
}
