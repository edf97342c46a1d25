import { DeviceError, isDeviceError, plural, printable, quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { hex } from '../common/words.js';
import { type Field, type Group, maskOf, type Register, registersOf } from '../firmware/svd/model.js';
import { listed, pick } from '../firmware/svd/paths.js';
import type { Memory } from './memory.js';

/** A register's value, or why it has none. */
export interface Reading {
  readonly register: Register;
  readonly value: bigint | 'write-only' | 'reading has a side effect' | 'unreadable';
}

function bytesOf({ address, size }: Register): bigint[] {
  return Array.from({ length: size }, (_, index) => address + BigInt(index));
}

function refuse(message: string): DeviceError {
  return new DeviceError('USAGE', printable(message));
}

export function valueOfField(field: Field, word: bigint): bigint {
  return (word & maskOf(field)) >> BigInt(field.lsb);
}

/** The value that a name stands for, when it is written to the field. */
export function valueNamed(field: Field, name: string): bigint {
  const choices = field.namedValues.filter(({ isForWriting, ignored }) => isForWriting && ignored >= 0n);
  const found = pick(choices, name);
  if (found) return found.value;
  const names = choices.map((choice) => choice.name);
  const advice = didYouMean(name, names, `write an integer${names.length > 0 ? `, or ${listed(names)}` : ''}`);
  throw refuse(`${quote(name, 60)} is no value for ${field.path}; ${advice}`);
}

/** What to write to the bits around a field so that they stay as they are: `kept` bits as read, and the rest `fixed`. */
function around(field: Field): { kept: bigint; fixed: bigint } {
  const { register } = field;
  let [kept, fixed] = [0n, 0n];
  const treat = (mask: bigint, { writeEffect, isReadable }: Field | Register): void => {
    [kept, fixed] = [kept & ~mask, fixed & ~mask];
    if (writeEffect) fixed |= writeEffect === 'on zero' ? mask : 0n;
    else if (isReadable && register.isReadable) kept |= mask;
    else fixed |= register.resetValue & mask;
  };
  treat(BigInt.asUintN(register.size * 8, -1n), register);
  // Where fields overlap, the one with an effect wins.
  for (const each of register.fields) if (!each.writeEffect) treat(maskOf(each), each);
  for (const each of register.fields) if (each.writeEffect) treat(maskOf(each), each);
  return { kept: kept & ~maskOf(field), fixed: fixed & ~maskOf(field) };
}

/** A core's peripheral registers. Each is reached by one request of its own size. */
export class Peripherals {
  /** The bytes that the user has marked as having a side effect when read. */
  private readonly marked = new Set<bigint>();

  constructor(
    readonly device: Group,
    private readonly memory: Memory,
  ) {}

  mark(register: Register): void {
    for (const address of bytesOf(register)) this.marked.add(address);
  }

  async read({ address, size }: Register): Promise<bigint> {
    return (await this.memory.readWords(address, 1, size))[0] as bigint;
  }

  /** Reads what can be read without changing anything. It fails only if the target refuses all of that. */
  async survey(group: Group, signal?: AbortSignal): Promise<Reading[]> {
    const isUnsafeToRead = this.readEffectTest(group);
    const readings: Reading[] = [];
    let refusal: DeviceError | undefined;
    for (const register of registersOf(group)) {
      signal?.throwIfAborted();
      if (!register.isReadable) readings.push({ register, value: 'write-only' });
      else if (isUnsafeToRead(register)) readings.push({ register, value: 'reading has a side effect' });
      else {
        const value = await this.read(register).catch((error: unknown) => {
          if (!isDeviceError(error, 'MEMORY')) throw error;
          refusal ??= error;
          return 'unreadable' as const;
        });
        readings.push({ register, value });
      }
    }
    if (refusal && !readings.some(({ value }) => typeof value === 'bigint')) throw refusal;
    return readings;
  }

  async write(part: Register | Field, value: bigint): Promise<void> {
    const register = part.kind === 'field' ? part.register : part;
    if (!part.isWritable)
      throw refuse(`${part.path} is read-only; if the SVD is wrong in that, use "wr ${hex(register.address)}"`);
    const bits = part.kind === 'field' ? part.width : part.size * 8;
    // As for `wr`, a negative word is its two's complement. A field is always read as unsigned.
    const least = part.kind === 'field' ? 0n : -(1n << BigInt(bits - 1));
    if (value < least || value >= 1n << BigInt(bits)) {
      const most = hex(BigInt.asUintN(bits, -1n));
      throw refuse(`${value} does not fit in the ${plural(bits, 'bit')} of ${part.path}; the most is ${most}`);
    }
    const word = part.kind === 'field' ? (await this.neighbours(part)) | (value << BigInt(part.lsb)) : value;
    await this.memory.writeWords(register.address, [word], register.size);
  }

  private async neighbours(field: Field): Promise<bigint> {
    const { register } = field;
    const { kept, fixed } = around(field);
    if (!this.readEffectTest(register)(register))
      return kept === 0n ? fixed : ((await this.read(register)) & kept) | fixed;
    if (register.fields.every((other) => !other.isWritable || (maskOf(other) & kept) === 0n))
      return (register.resetValue & kept) | fixed;
    throw refuse(
      `cannot keep the other fields of ${register.path}, since reading it has a side effect; write the whole register`,
    );
  }

  /** Tells whether reading a register has a side effect. One that shares its bytes with such a register has it too. */
  private readEffectTest({ path, address }: Group | Register): (register: Register) => boolean {
    const own = this.device.members().find(({ name }) => path === name || path.startsWith(`${name}.`));
    const views = this.device.members().filter((each) => each.address === (own?.address ?? address));
    const registers = views.flatMap((each) => (each.kind === 'group' ? registersOf(each) : each));
    const affected = new Set(registers.filter(({ hasReadEffect }) => hasReadEffect).flatMap(bytesOf));
    return (register) => bytesOf(register).some((byte) => affected.has(byte) || this.marked.has(byte));
  }
}

/** Gives each core the device, with no marks. */
export function useSvd(
  cores: readonly { memory: Memory; peripherals: Peripherals | undefined }[],
  device: Group,
): void {
  for (const core of cores) core.peripherals = new Peripherals(device, core.memory);
}
