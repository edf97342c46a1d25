import type { Architecture } from '../arch/architecture.js';
import { classicArm, cortexM } from '../arch/cortex-m.js';
import { LAYOUT_NAMES } from '../arch/layouts.js';
import type { RegisterAccess } from '../backend/backend.js';
import { type RegisterInfo, sizeOf } from '../backend/description.js';
import { DeviceError, quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { type ByteOrder, decodeWord, encodeWord, fits, hex } from '../common/words.js';
import { readOnly } from './capabilities.js';
import { withFloatPairs } from './float-pairs.js';

/** A core's registers, by name and as numbers. */
export class Registers {
  private readonly byName = new Map<string, RegisterInfo>();

  constructor(
    private access: RegisterAccess,
    readonly all: readonly RegisterInfo[],
    architecture: Architecture,
    private readonly order: ByteOrder,
  ) {
    for (const register of all.toReversed()) this.byName.set(register.name.toLowerCase(), register);
    for (const names of architecture.aliases) {
      const register = names.map((name) => this.byName.get(name)).find(Boolean);
      for (const name of names) if (register && !this.byName.has(name)) this.byName.set(name, register);
    }
    if (architecture === cortexM || architecture === classicArm) {
      const pairs = withFloatPairs(access, (name) => this.find(name), order);
      this.access = pairs.access;
      for (const register of pairs.added) this.byName.set(register.name, register);
    }
    const pointer = all.find(({ type }) => type === 'code_ptr');
    if (pointer && !this.byName.has('pc')) this.byName.set('pc', pointer);
  }

  /** With the aliases, in lower case. */
  get names(): string[] {
    return [...this.byName.keys()];
  }

  /** By name or alias, in any letter case. */
  find(name: string): RegisterInfo | undefined {
    return this.byName.get(name.toLowerCase());
  }

  named(name: string): RegisterInfo {
    const register = this.find(name);
    if (register) return register;
    if (this.all.length === 0)
      throw new DeviceError(
        'UNSUPPORTED',
        `the stub does not describe its registers; name their layout with arch=, one of ${LAYOUT_NAMES.join(', ')}`,
      );
    const advice = didYouMean(name, this.byName.keys(), 'see "regs -all" for the names');
    throw new DeviceError('USAGE', `no register ${quote(name)}; ${advice}`);
  }

  /** Those that the description calls general, and those that stand with the pc and have no group. */
  get general(): RegisterInfo[] {
    const { feature: core } = this.named('pc');
    return this.all.filter(
      ({ group, feature, bits }) => bits <= 64 && (group ? group === 'general' : feature === core),
    );
  }

  /** The value, if it is cached. */
  peek(register: RegisterInfo): bigint | undefined {
    const bytes = this.access.peek?.(register);
    return bytes && decodeWord(bytes, this.order);
  }

  async read(register: RegisterInfo): Promise<bigint> {
    const value = await this.readIfAvailable(register);
    if (value !== undefined) return value;
    throw new DeviceError(
      'UNSUPPORTED',
      `the stub cannot read register ${register.name} here; see "regs -all" for those it can`,
    );
  }

  /** The values of those that are available. */
  async readMany(registers: readonly RegisterInfo[]): Promise<Map<RegisterInfo, bigint>> {
    await this.access.prefetch?.(registers);
    const values = new Map<RegisterInfo, bigint>();
    for (const register of registers) {
      const value = await this.readIfAvailable(register);
      if (value !== undefined) values.set(register, value);
    }
    return values;
  }

  async write(register: RegisterInfo, value: bigint): Promise<void> {
    const { name, bits } = register;
    if (!fits(value, bits)) {
      const shown = value < 0n ? value : hex(value);
      throw new DeviceError(
        'USAGE',
        `${shown} does not fit the ${bits} bits of ${name}; the most is ${hex(2n ** BigInt(bits) - 1n)}`,
      );
    }
    const bytes = encodeWord(BigInt.asUintN(bits, value), sizeOf(register), this.order);
    if (!this.access.write) throw readOnly(`write register ${name}`);
    const refusal = await this.access.write(register, bytes);
    if (refusal) throw new DeviceError('UNSUPPORTED', `cannot write register ${name}: ${refusal}; it may be read-only`);
  }

  private async readIfAvailable(register: RegisterInfo): Promise<bigint | undefined> {
    const bytes = await this.access.read(register);
    return bytes && decodeWord(bytes, this.order);
  }
}
