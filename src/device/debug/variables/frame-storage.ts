import { argumentAt, calleeOf, callSiteAt } from '../../firmware/call-sites.js';
import { At } from '../../firmware/dwarf/constants.js';
import type { Entry } from '../../firmware/dwarf/entry.js';
import { Evaluation, type ExpressionContext, type Piece } from '../../firmware/dwarf/expression.js';
import { linkNameOf } from '../../firmware/dwarf/names.js';
import { Unavailable, Unsupported } from '../../firmware/dwarf/operand-stack.js';
import { type LocationEntry, locationsOf } from '../../firmware/dwarf/ranges.js';
import type { Firmware } from '../../firmware/firmware.js';
import { holds } from '../../firmware/lookup.js';
import type { Activation } from '../stack/activation.js';
import type { FrameCache, RegisterLocation } from '../stack/frame-cache.js';
import { type Stack, startOf } from '../stack/unwind.js';
import { inMemory, type Span, type Storage, slice } from './storage.js';
import { threadLocalBase, threadLocalOffset } from './thread-local.js';

/** The call that a variable belongs to. */
interface Context {
  readonly stack: Stack;
  readonly activation: Activation;
}

const NOWHERE: Storage = [];

function locationAt(entry: Entry, attribute: number, address: bigint | undefined): LocationEntry | undefined {
  const all = locationsOf(entry, attribute);
  return (
    all.find(({ range }) => range && address !== undefined && holds([range], address)) ??
    all.find(({ range }) => !range)
  );
}

function unavailable(): Promise<never> {
  return Promise.reject(new Unavailable());
}

/** Finds where variables are, as seen from one call or from none. */
export class FrameStorage implements ExpressionContext {
  constructor(
    private readonly cache: FrameCache,
    private readonly context: Context | undefined,
    /** The location in hand ends with the call that the function is in, so scratch registers have been overwritten. */
    private readonly isStale = false,
  ) {}

  private get firmware(): Firmware {
    return this.cache.core.requireFirmware();
  }

  async storageOf(variable: Entry, size: number): Promise<Storage> {
    try {
      return await this.find(variable, size);
    } catch (error) {
      if (error instanceof Unsupported) return [{ kind: 'unknown', problem: error.message, bits: size * 8, skip: 0 }];
      if (error instanceof Unavailable) return NOWHERE;
      throw error;
    }
  }

  threadLocalBase(): Promise<bigint> {
    return threadLocalBase(this.cache, this.context?.activation);
  }

  private async find(variable: Entry, size: number): Promise<Storage> {
    const { cache, context } = this;
    const holder = variable.firstOrigin((entry) => entry.has(At.location) || entry.has(At.constant));
    const constant = holder?.get(At.constant);
    if (holder && constant) return constantStorage(holder.string(At.constant) ?? constant.value, size);
    const activation = context?.activation;
    const found = holder && locationAt(holder, At.location, activation?.address);
    const offset = holder ? undefined : threadLocalOffset(this.firmware, variable);
    if (offset !== undefined) return inMemory((await this.threadLocalBase()) + offset, size);
    if (!found) return NOWHERE;
    const isStale = activation?.isExact === false && found.range?.high === activation.pc;
    const frame = new FrameStorage(cache, context, isStale);
    const spans: Span[] = [];
    for (const piece of await frame.evaluate(found.expression, holder).pieces())
      spans.push(...(await frame.spansOf(piece, piece.bits ?? size * 8, variable)));
    return slice(spans, 0, size * 8, cache.core.memory.order);
  }

  register(number: number, size?: number): Promise<bigint> {
    return this.activationWith(number)?.register(number, size) ?? unavailable();
  }

  word(address: bigint, size: number): Promise<bigint> {
    return this.cache.word(address, size);
  }

  cfa(): Promise<bigint> {
    const activation = this.context?.activation;
    return activation && activation.pause !== 'tail call' ? activation.cfa() : unavailable();
  }

  async frameBase(): Promise<bigint> {
    const { activation } = this.context ?? {};
    const subprogram = activation && this.firmware.dwarf.ownerOf(activation.address)?.subprogram;
    const found = subprogram && locationAt(subprogram, At.frameBase, activation.address);
    if (!found || activation.pause === 'tail call') throw new Unavailable();
    const plain: ExpressionContext = {
      register: (number) => activation.register(number),
      word: (address, size) => this.word(address, size),
      cfa: () => this.cfa(),
    };
    return new Evaluation(found.expression, plain, this.firmware.elf, subprogram.unit).number();
  }

  async argument(which: number | Entry): Promise<bigint> {
    const { firmware, context } = this;
    const caller = context?.activation && (await context.stack.callerOf(context.activation));
    const site = caller && !caller.isExact ? callSiteAt(firmware, caller.pc) : undefined;
    const expression = site && argumentAt(firmware, site, which);
    if (!context || !caller || !expression) throw new Unavailable();
    const outer = new FrameStorage(this.cache, { ...context, activation: caller });
    const pointer = site.entry.block(At.callTarget) ?? site.entry.block(At.gnuCallTarget);
    const callee = pointer
      ? firmware.elf.codeAddress(await outer.evaluate(pointer, site.entry).number())
      : calleeOf(firmware, site);
    // Else there was a tail call between, which may have passed anything.
    if (callee !== startOf(context.activation)) throw new Unavailable();
    return outer.evaluate(expression, site.entry).number();
  }

  private evaluate(expression: Buffer, owner: Entry): Evaluation {
    return new Evaluation(expression, this, this.firmware.elf, owner.unit);
  }

  private activationWith(register: number): Activation | undefined {
    const { conventions } = this.cache;
    if (!this.context) return undefined;
    const first = conventions?.lowHalfOf?.(register) ?? register;
    if (!conventions || !this.cache.live(first))
      throw new Unsupported(
        `needs DWARF register ${register}, which is none that we can read on this target; see "regs -all"`,
      );
    const isLost = this.isStale && conventions.isScratch(first);
    return isLost ? undefined : this.context.activation;
  }

  private async spansOf({ location, skip = 0 }: Piece, bits: number, variable: Entry): Promise<Storage> {
    const nowhere: Storage = [{ kind: 'nowhere', bits, skip: 0 }];
    if (
      location.kind === 'memory' &&
      location.address === 0n &&
      !this.firmware.dwarf.kept.isAtZero(linkNameOf(variable))
    )
      return nowhere;
    if (location.kind !== 'register') return [{ ...location, bits, skip }];
    const locations = (await this.activationWith(location.number)?.locationsOf(location.number, skip + bits)) ?? [
      undefined,
    ];
    if (!locations.every((location) => location !== undefined)) return nowhere;
    const { order } = this.cache.core.memory;
    const whole = locations.reduce((sum, location) => sum + location.bits, 0);
    // A value that is narrower than its register is in the low bits.
    return slice(locations.map(spanOf), order === 'big' ? whole - skip - bits : skip, bits, order);
  }
}

function spanOf(location: RegisterLocation): Span {
  return { skip: 0, ...location };
}

function constantStorage(value: bigint | string | Buffer, size: number): Storage {
  if (typeof value === 'bigint') return [{ kind: 'value', value, bits: size * 8, skip: 0 }];
  const bytes = typeof value === 'string' ? Buffer.from(`${value}\0`) : value;
  return [{ kind: 'bytes', bytes, bits: bytes.length * 8, skip: 0 }];
}
