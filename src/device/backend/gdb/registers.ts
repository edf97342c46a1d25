import { DeviceError, isDeviceError } from '../../common/errors.js';
import { ifRecorded } from '../../common/optional.js';
import type { RegisterAccess } from '../backend.js';
import { type RegisterInfo, sizeOf } from '../description.js';
import { Refusal } from '../refusal.js';
import { fromHex, toHex } from './framing.js';
import type { Stub } from './stub.js';

/** One core's registers by `g`, `G`, `p` and `P`. Each is read on first use, and cached until `invalidate`. */
export class GdbRegisters implements RegisterAccess {
  /** Undefined for a register that the stub says is unavailable. */
  private readonly cache = new Map<number, Buffer | undefined>();
  /** The last `g` reply, while it is still valid. */
  private block: string | undefined;
  private hasSingleReads: boolean;
  private hasSingleWrites: boolean;
  /** A `g` reply has matched the description. Until then, register numbers are not trusted. */
  private isConfirmed = false;

  constructor(
    private readonly stub: Stub,
    private readonly all: readonly RegisterInfo[],
  ) {
    this.hasSingleReads = stub.profile.hasSingleRegisters;
    this.hasSingleWrites = stub.profile.hasSingleRegisters;
  }

  /** Empties the cache, and fills it with the registers that a stop reply carried. */
  invalidate(expedited: ReadonlyMap<number, Buffer> = new Map()): void {
    this.cache.clear();
    this.block = undefined;
    for (const [number, bytes] of expedited)
      if (this.all.some((each) => each.number === number && sizeOf(each) === bytes.length))
        this.cache.set(number, bytes);
  }

  peek({ number }: RegisterInfo): Buffer | undefined {
    return this.isConfirmed ? this.cache.get(number) : undefined;
  }

  async prefetch(registers: readonly RegisterInfo[]): Promise<void> {
    if (registers.filter(({ number }) => !this.cache.has(number)).length > 2) await this.readBlock();
  }

  async read(register: RegisterInfo): Promise<Buffer | undefined> {
    if (!this.isConfirmed) await this.readBlock();
    if (!this.cache.has(register.number) && this.hasSingleReads) await this.readSingle(register);
    if (!this.cache.has(register.number)) await this.readBlock();
    return this.peek(register);
  }

  async write(register: RegisterInfo, bytes: Buffer): Promise<Refusal | undefined> {
    if (!this.isConfirmed) await this.readBlock();
    try {
      const refusal = await this.writeSingle(register, bytes);
      if (!refusal?.isUnsupported) return refusal;
      this.hasSingleWrites = false;
      return await this.writeInBlock(register, bytes);
    } catch (error) {
      const write = async (): Promise<boolean> => !(await this.writeInBlock(register, bytes));
      if (isDeviceError(error, 'UNSUPPORTED') && (await ifRecorded(this.stub.channel.wire.changes.clock, write)))
        return undefined;
      throw error;
    } finally {
      // The core may mask the value, and other registers may be views of this one.
      this.invalidate();
    }
  }

  private async writeSingle(register: RegisterInfo, bytes: Buffer): Promise<Refusal | undefined> {
    const { stub } = this;
    const readBack = (): Promise<Buffer | undefined> => {
      this.invalidate();
      return this.read(register);
    };
    if (stub.profile.writeRegister) return stub.profile.writeRegister(stub, { register, bytes, readBack });
    return this.hasSingleWrites ? stub.writeRegister(register.number, bytes) : new Refusal('');
  }

  private async readSingle(register: RegisterInfo): Promise<void> {
    const reply = await this.stub.readRegisters(register.number);
    if (reply instanceof Refusal) this.hasSingleReads = !reply.isUnsupported;
    // Some stubs pad a narrow register.
    else if (reply.length >= sizeOf(register) * 2) this.cache.set(register.number, fromHex(reply));
  }

  /** The offset of each register in a `g` reply of this length. They come in order of number, with no gaps. */
  private offsetsIn(digits: number): Map<RegisterInfo, number> {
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
    for (const [register, offset] of this.offsetsIn(reply.length))
      this.cache.set(register.number, fromHex(reply.slice(offset, offset + sizeOf(register) * 2)));
    this.block = reply;
    this.isConfirmed = true;
    return reply;
  }

  private async writeInBlock(register: RegisterInfo, bytes: Buffer): Promise<Refusal | undefined> {
    const block = await this.readBlock();
    const offset = this.offsetsIn(block.length).get(register);
    if (offset === undefined) return new Refusal('');
    const edited = block.slice(0, offset) + toHex(bytes) + block.slice(offset + bytes.length * 2);
    return this.stub.writeRegisters(edited.replace(/x/gi, '0'));
  }
}
