import type { Architecture } from '../arch/architecture.js';
import { LAYOUT_NAMES } from '../arch/layouts.js';
import { type RegisterInfo, sizeOf } from '../backend/gdb/description.js';
import { fromHex, toHex } from '../backend/gdb/framing.js';
import { Refusal, type Stub } from '../backend/gdb/stub.js';
import { DeviceError, quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { type ByteOrder, decodeWord, encodeWord, fits, hex } from '../common/words.js';

/** A core's registers. Each is read when it is first needed, and kept until something may have changed it. */
export class Registers {
  private readonly byName = new Map<string, RegisterInfo>();
  /** Undefined for a register that the stub says is unavailable. */
  private readonly known = new Map<number, Buffer | undefined>();
  /** The last `g` reply, while it is still true. */
  private block: string | undefined;
  private hasSingleReads: boolean;
  private hasSingleWrites: boolean;
  /** Whether a `g` reply has borne the description out. Until one has, no other way to a register is trusted. */
  private isConfirmed = false;

  constructor(
    private readonly stub: Stub,
    readonly all: readonly RegisterInfo[],
    architecture: Architecture,
    private readonly order: ByteOrder,
  ) {
    this.hasSingleReads = stub.profile.hasSingleRegisters;
    this.hasSingleWrites = stub.profile.hasSingleRegisters;
    for (const register of all.toReversed()) this.byName.set(register.name.toLowerCase(), register);
    for (const names of architecture.aliases) {
      const register = names.map((name) => this.byName.get(name)).find(Boolean);
      for (const name of names) if (register && !this.byName.has(name)) this.byName.set(name, register);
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

  /** Drops what is known, and takes the registers that a stop reply carried. */
  forget(carried: ReadonlyMap<number, Buffer> = new Map()): void {
    this.known.clear();
    this.block = undefined;
    for (const [number, bytes] of carried)
      if (this.all.some((each) => each.number === number && sizeOf(each) === bytes.length))
        this.known.set(number, bytes);
  }

  /** The value, if no packet is needed for it. */
  peek(register: RegisterInfo): bigint | undefined {
    const bytes = this.isConfirmed ? this.known.get(register.number) : undefined;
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

  /** The values of those that are available, in as few packets as may be. */
  async readMany(registers: readonly RegisterInfo[]): Promise<Map<RegisterInfo, bigint>> {
    if (registers.filter(({ number }) => !this.known.has(number)).length > 2) await this.readBlock();
    const values = new Map<RegisterInfo, bigint>();
    for (const register of registers) {
      const value = await this.readIfAvailable(register);
      if (value !== undefined) values.set(register, value);
    }
    return values;
  }

  async write(register: RegisterInfo, value: bigint): Promise<void> {
    const { name, bits, number } = register;
    if (!fits(value, bits)) {
      const shown = value < 0n ? value : hex(value);
      throw new DeviceError(
        'USAGE',
        `${shown} does not fit the ${bits} bits of ${name}; the most is ${hex(2n ** BigInt(bits) - 1n)}`,
      );
    }
    const bytes = encodeWord(BigInt.asUintN(bits, value), sizeOf(register), this.order);
    if (!this.isConfirmed) await this.readBlock();
    try {
      let refusal = this.hasSingleWrites ? await this.stub.writeRegister(number, bytes) : new Refusal('');
      if (refusal?.isUnsupported) {
        this.hasSingleWrites = false;
        refusal = await this.writeInBlock(register, bytes);
      }
      if (refusal)
        throw new DeviceError('UNSUPPORTED', `cannot write register ${name}: ${refusal}; it may be read-only`);
    } finally {
      // The core may mask the value, and other registers may be views of this one.
      this.forget();
    }
  }

  private async readIfAvailable(register: RegisterInfo): Promise<bigint | undefined> {
    if (!this.isConfirmed) await this.readBlock();
    if (!this.known.has(register.number) && this.hasSingleReads) await this.readSingle(register);
    if (!this.known.has(register.number)) await this.readBlock();
    return this.peek(register);
  }

  private async readSingle(register: RegisterInfo): Promise<void> {
    const reply = await this.stub.readRegisters(register.number);
    if (reply instanceof Refusal) this.hasSingleReads = !reply.isUnsupported;
    else if (reply.length >= sizeOf(register) * 2)
      // Some stubs pad a narrow register.
      this.known.set(register.number, fromHex(reply));
  }

  /** Where each register that a `g` reply of this length holds begins in it. */
  private layOut(digits: number): Map<RegisterInfo, number> {
    const offsets = new Map<RegisterInfo, number>();
    let offset = 0;
    for (const register of this.all) {
      if (offset >= digits) break;
      offsets.set(register, offset);
      offset += sizeOf(register) * 2;
    }
    if (offset === digits) return offsets;
    const problem = `the stub sent ${digits / 2} bytes of registers, which its target description does not account for`;
    throw new DeviceError('UNSUPPORTED', `${problem}; name the right layout with arch=, or mend the description`);
  }

  private async readBlock(): Promise<string> {
    if (this.block !== undefined) return this.block;
    const reply = await this.stub.readRegisters();
    if (reply instanceof Refusal)
      throw new DeviceError(
        'STATE',
        `cannot read the registers: ${reply}; check that the target is powered and attached`,
      );
    for (const [register, offset] of this.layOut(reply.length))
      this.known.set(register.number, fromHex(reply.slice(offset, offset + sizeOf(register) * 2)));
    this.block = reply;
    this.isConfirmed = true;
    return reply;
  }

  private async writeInBlock(register: RegisterInfo, bytes: Buffer): Promise<Refusal | undefined> {
    const block = await this.readBlock();
    const offset = this.layOut(block.length).get(register);
    if (offset === undefined) return new Refusal('');
    const edited = block.slice(0, offset) + toHex(bytes) + block.slice(offset + bytes.length * 2);
    return this.stub.writeRegisters(edited.replace(/x/gi, '0'));
  }
}
