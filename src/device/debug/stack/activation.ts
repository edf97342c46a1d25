import type { Conventions } from '../../arch/conventions.js';
import { DeviceError } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { epilogueRules, prologueRules } from '../../firmware/code/stack-analysis.js';
import { Evaluation, type ExpressionContext } from '../../firmware/dwarf/expression.js';
import type { FrameRules, Rule } from '../../firmware/dwarf/frame-rules.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import { lazy, memoize } from '../../firmware/lookup.js';
import type { SavedRegisters } from '../../target/selection.js';
import type { ExceptionFrame } from './exception-frame.js';
import type { FrameCache, RegisterLocation } from './frame-cache.js';

/**
 * Why a function is not running: the core is halted in it, an exception or a trap interrupted it, it made a call, or
 * it ended by jumping to another and has no frame any more.
 */
export type Pause = 'halted' | 'interrupted' | 'calling' | 'tail call';

/** The most registers that one value can fill. */
const MAX_REGISTERS = 16;

type Locate = (register: number) => Promise<RegisterLocation | undefined>;

/** One call of a function that has not returned, and its registers as they were or will be when it runs. */
export class Activation implements ExpressionContext {
  /** Undefined for a register whose value is lost. */
  readonly locationOf: Locate;

  /** How to get to its caller. It throws if that is not known. */
  readonly rules = lazy(() => this.findRules());

  readonly cfa = lazy(async () => this.cfaBy(await this.rules()));

  constructor(
    readonly cache: FrameCache,
    readonly pc: bigint,
    readonly pause: Pause,
    locate: Locate,
    /** What a Cortex-M stacked when it interrupted this one. */
    readonly exception?: ExceptionFrame,
  ) {
    this.locationOf = memoize(locate);
  }

  static async innermost(cache: FrameCache): Promise<Activation> {
    return new Activation(cache, await cache.core.pc(), 'halted', async (register) => cache.live(register));
  }

  /** The innermost frame of code that is not running, such as a task that was switched out. */
  static saved(cache: FrameCache, { pc, isInCall, others }: SavedRegisters): Activation {
    const locate: Locate = async (register) => others.get(cache.conventions?.namesOf(register)[0] ?? '');
    return new Activation(cache, pc, isInCall ? 'calling' : 'interrupted', locate);
  }

  /** Its pc is the next instruction to run, and not a return address. */
  get isExact(): boolean {
    return this.pause === 'halted' || this.pause === 'interrupted';
  }

  /** Its return address may still be in the link register, since no call of its own has overwritten that. */
  get keepsReturnAddress(): boolean {
    return this.isExact || this.cache.firmware?.code.followsMillicodeCall(this.pc) === true;
  }

  /** An address within the instruction that it is at. A return address may already belong to the next line. */
  get address(): bigint {
    return this.isExact ? this.pc : this.pc - 1n;
  }

  get conventions(): Conventions {
    if (this.cache.conventions) return this.cache.conventions;
    throw new DeviceError(
      'UNSUPPORTED',
      'this architecture\'s stack cannot be unwound; look at it with "reg" and "rd"',
    );
  }

  async register(number: number, size = 0): Promise<bigint> {
    const locations = await this.locationsOf(number, size * 8);
    let value = 0n;
    for (const location of this.cache.core.memory.order === 'big' ? locations : locations.reverse()) {
      if (!location) throw new Unavailable();
      value = (value << BigInt(location.bits)) | (await this.cache.read(location));
    }
    return value;
  }

  /** The registers that a value fills from this one on, in the order of its bytes in memory. */
  async locationsOf(number: number, bits: number): Promise<(RegisterLocation | undefined)[]> {
    const low = this.cache.conventions?.lowHalfOf?.(number);
    const first = await this.locationOf(low ?? number);
    const count = low === undefined ? Math.min(MAX_REGISTERS, Math.ceil(bits / (first?.bits ?? bits))) : 2;
    const locations = [first];
    for (let index = 1; index < count; index++) locations.push(await this.locationOf((low ?? number) + index));
    return low !== undefined && this.cache.core.memory.order === 'big' ? locations.reverse() : locations;
  }

  word(address: bigint, size: number): Promise<bigint> {
    return this.cache.word(address, size);
  }

  stackPointer(): Promise<bigint> {
    return this.register(this.conventions.stackPointer);
  }

  /** Where a register of its caller is. */
  async locationInCaller(register: number): Promise<RegisterLocation | undefined> {
    const bits = this.cache.live(register)?.bits ?? this.pointerBits;
    const rule = await this.ruleFor(register);
    if (!rule)
      return register === this.conventions.stackPointer
        ? { kind: 'value', value: await this.cfa(), bits }
        : this.locationOf(register);
    if (rule.kind === 'lost') return undefined;
    if (rule.kind === 'moved') return this.locationOf(rule.register);
    const cfa = await this.cfa();
    const value = 'offset' in rule ? this.wrap(cfa + BigInt(rule.offset)) : await this.evaluate(rule.expression, cfa);
    return rule.kind.startsWith('saved') ? { kind: 'memory', address: value, bits } : { kind: 'value', value, bits };
  }

  private get pointerBits(): number {
    return this.cache.core.registers.named('pc').bits;
  }

  private wrap(address: bigint): bigint {
    return BigInt.asUintN(this.pointerBits, address);
  }

  /** GCC describes a saved Arm double as two singles, and Clang as one double. */
  private async ruleFor(register: number): Promise<Rule | undefined> {
    const { registers } = await this.rules();
    const whole = registers.get(this.conventions.wholeOf?.(register) ?? -1);
    return whole?.kind === 'saved' ? { ...whole, offset: whole.offset + (register % 2) * 4 } : registers.get(register);
  }

  private evaluate(expression: Buffer, initial?: bigint): Promise<bigint> {
    const context: ExpressionContext = {
      register: (number, size) => this.register(number, size),
      word: (address, size) => this.word(address, size),
      // The CFA's own expression cannot refer to the CFA.
      cfa: () => Promise.reject(new Unavailable()),
    };
    return new Evaluation(expression, context, this.cache.core.requireFirmware().elf).number(initial);
  }

  private async cfaBy({ cfa }: FrameRules): Promise<bigint> {
    return cfa.expression
      ? this.evaluate(cfa.expression)
      : this.wrap((await this.register(cfa.register)) + BigInt(cfa.offset));
  }

  private async findRules(): Promise<FrameRules> {
    const { conventions, address, pc, isExact } = this;
    const { firmware } = this.cache;
    const body = firmware?.symbols.extentAt(address);
    const helper = firmware?.code.helperAt(address);
    // The call-frame information does not say which overlay it describes.
    const stated = firmware?.code.isInOverlay(address) ? undefined : firmware?.callFrames.rulesAt(address);
    // A trampoline may pop its destination into the pc, which is no return.
    const leaving =
      firmware && body && isExact && helper !== 'trampoline'
        ? epilogueRules(firmware.code, pc, body, conventions)
        : undefined;
    // The compiler knows nothing of what a naked function pushes, and one that makes a call must have pushed something.
    const missesPushes = !this.keepsReturnAddress && !stated?.registers.has(conventions.returnAddress);
    const isStale = stated && leaving && (await this.cfaBy(leaving)) !== (await this.cfaBy(stated));
    // Helpers are written in assembly or outlined, and their call-frame information is often wrong.
    const isUntrusted = helper === 'trampoline' || (helper !== undefined && leaving !== undefined);
    if (stated && !missesPushes && !isStale && !isUntrusted) return stated;
    const found = leaving ?? (firmware && body && prologueRules(firmware.code, pc, body, conventions)) ?? stated;
    if (found) return found;
    // Where there is no function, as after a call through a bad pointer, nothing has been pushed yet.
    if (isExact && !body) return { cfa: { register: conventions.stackPointer, offset: 0 }, registers: new Map() };
    throw new DeviceError('UNSUPPORTED', `there is no call-frame information for ${hex(pc)}`);
  }
}
