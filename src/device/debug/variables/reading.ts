import type { Datum } from '../../common/datum.js';
import { isDeviceError, quote } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import { hex } from '../../common/words.js';
import { hasVtable } from '../../firmware/classes.js';
import { MAX_NESTING } from '../../firmware/dwarf/entry.js';
import { typeName } from '../../firmware/type-names.js';
import type { TypeOf } from '../../firmware/types.js';
import { type Contents, contentsOf } from './containers.js';
import { asDynamicType } from './dynamic-type.js';
import { fieldsOf } from './fields.js';
import { bitsIn, originOf, requireKnown } from './storage.js';
import { beforeNul, decodeText, isCharacter, quoted, stringAt } from './text.js';
import { Variable } from './variable.js';

export interface ReadOptions {
  /** Integers, enums and characters as their bits in hex, and any pointer as its address. */
  readonly hex?: boolean | undefined;
  /** For a summary: only about this many values are read, and `...` stands for the rest. */
  readonly limit?: number | undefined;
}

export const OPTIMISED_OUT = '<optimised out>';
export const NO_VALUE = '<no value>';
const MORE = '...';
const MAX_VALUES = 2 ** 18;
const MAX_BYTES = 2 ** 22;
const MAX_STRING_BYTES = 4096;
/** In a summary, for each value that it may have. */
const BYTES_PER_VALUE = 8;

/** The fewest digits that still tell a single from its neighbours. */
function shortest(single: number): number {
  for (let digits = 1; digits < 9 && single !== 0; digits++) {
    const rounded = Number(single.toPrecision(digits));
    if (Math.fround(rounded) === single) return rounded;
  }
  return single && Number(single.toPrecision(9));
}

/** Such as ` <cfg+8>`. A label only marks where something else begins or ends, so it covers no other address. */
function symbolAt({ world }: Variable, address: bigint): string {
  const found = world.access.core.firmware?.symbols.at(address);
  if (!found || (found.offset > 0 && found.symbol.size === 0 && !found.symbol.section?.isExecutable)) return '';
  return ` <${found.name}${found.offset > 0 ? `+${found.offset}` : ''}>`;
}

/** Turns one variable into data. */
class Reading {
  private budget: number;
  private readonly maxBytes: number;

  constructor(
    private readonly root: Variable,
    private readonly options: ReadOptions,
  ) {
    this.budget = options.limit ?? MAX_VALUES;
    this.maxBytes = options.limit === undefined ? MAX_BYTES : options.limit * BYTES_PER_VALUE;
  }

  /** A reference within a structure stays an address, since it may lead back to its owner. */
  async read(variable: Variable, depth: number): Promise<Datum> {
    const { type, storage, world, name } = variable;
    if (--this.budget < 0 || type.size > MAX_BYTES) this.exceeded();
    if (depth > MAX_NESTING) throw this.root.refuse('has a type that is made of itself');
    requireKnown(storage, quote(name));
    const address = originOf(storage);
    if (type.kind === 'array' && type.count === undefined)
      return address === undefined
        ? OPTIMISED_OUT
        : this.read(Variable.at(world, name, type.element, address).pointer(name, false), depth + 1);
    if (type.kind === 'function' && address !== undefined)
      return { text: hex(address), view: `{${typeName(type)}} ${hex(address)}${symbolAt(variable, address)}` };
    if (type.kind === 'opaque' || type.kind === 'function')
      return type.kind === 'opaque' && type.isVoid && address === undefined ? '' : '<unknown type>';
    if (type.size > 0 && storage.every(({ kind }) => kind === 'nowhere')) return OPTIMISED_OUT;
    if (type.kind === 'array')
      return isCharacter(type.element) && !this.options.hex
        ? this.text(variable, true)
        : this.array(variable, type, depth);
    if (type.kind === 'record') return this.record(variable, type, depth);
    const value = await variable.number();
    if (value === undefined) return OPTIMISED_OUT;
    if (typeof value === 'number') return type.size === 4 ? shortest(value) : value;
    if (type.kind === 'pointer') return this.pointer(variable, type, value);
    if (this.options.hex) return hex(BigInt.asUintN(Math.min(bitsIn(storage), type.size * 8), value));
    return type.kind === 'enum' ? ([...type.names].find(([, each]) => each === value)?.[0] ?? value) : value;
  }

  private exceeded(): void {
    if (this.options.limit === undefined)
      throw this.root.refuse(
        `is too large to print, as the limit is ${MAX_VALUES} values or ${MAX_BYTES} bytes; print a part, or use "dump"`,
      );
  }

  private async pointer(variable: Variable, type: TypeOf<'pointer'>, value: bigint): Promise<Datum> {
    const { world, pointee } = variable;
    const target = type.target();
    const address = pointee?.address ?? world.model.addressOf(value, type);
    const text = hex(pointee?.isShown ? address : value);
    if (value === 0n) return text;
    const lacksBit = target.kind === 'function' && world.model.pointerFor(address, target) !== value;
    const view = `${text}${symbolAt(variable, address)}${lacksBit ? ' (no Thumb bit)' : ''}`;
    if (!isCharacter(target) || this.options.hex) return { text, view };
    const limit = Math.min(MAX_STRING_BYTES, this.maxBytes);
    try {
      const bytes = await stringAt(world.access, address, limit + 1);
      const [shown, more] = [bytes.subarray(0, limit), bytes.length > limit ? MORE : ''];
      return { text: pointee?.isShown ? text : decodeText(shown) + more, view: `${view} ${quoted(shown)}${more}` };
    } catch (error) {
      if (isDeviceError(error, 'MEMORY')) return { text, view: `${view} <unreadable>` };
      throw error;
    }
  }

  private async text(variable: Variable, endsAtNul: boolean): Promise<Datum> {
    const { type, name, storage } = variable;
    if (type.size > MAX_BYTES) this.exceeded();
    if (storage.some(({ kind }) => kind === 'nowhere')) return OPTIMISED_OUT;
    const size = Math.min(type.size, this.maxBytes);
    const bytes = size > 0 ? await variable.part(name, { ...type, size }, 0).bytes() : Buffer.alloc(0);
    // As in an initialiser, the zeros at the end go without saying.
    const used = endsAtNul ? bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1) : bytes;
    const text = decodeText(endsAtNul ? beforeNul(bytes) : bytes);
    const isPlainText = Buffer.from(text).equals(used);
    return { text, view: quoted(used) + (size < type.size ? MORE : ''), isPlainText };
  }

  private async array(variable: Variable, { count = 0, size }: TypeOf<'array'>, depth: number): Promise<Datum> {
    if (count > this.budget) this.exceeded();
    const wanted = Math.min(size, Math.ceil((size / count) * Math.max(0, this.budget)));
    const fetched = await this.fetch(variable, wanted);
    const items: Datum[] = [];
    for (let index = 0; index < count; index++) {
      if (this.isSpent) return [...items, MORE];
      items.push(await this.read(await fetched.element(BigInt(index)), depth + 1));
    }
    return items;
  }

  private get isSpent(): boolean {
    return this.budget <= 0 && this.options.limit !== undefined;
  }

  /** The first bytes at one go, unless they are too many for a summary, which then reads only the parts that it shows. */
  private async fetch(variable: Variable, size: number): Promise<Variable> {
    if (!(size > 0 && size <= this.maxBytes)) return variable;
    return variable.part(variable.name, variable.type, 0, size * 8).fetched();
  }

  private async record(variable: Variable, type: TypeOf<'record'>, depth: number): Promise<Datum> {
    const fetched = await this.fetch(variable, type.size);
    const { budget } = this;
    try {
      const contents = await contentsOf(fetched);
      return await (contents ? this.contents(contents, depth) : this.fields(fetched, type, depth));
    } catch (error) {
      if (isDeviceError(error, 'STATE') && (type.slice || type.variants())) return OPTIMISED_OUT;
      // A container that is not yet constructed may lead anywhere. Its own members are still worth seeing.
      const isContainer = !type.slice && (await contentsOf(fetched, true));
      if (!isContainer || !isDeviceError(error, 'MEMORY', 'STATE', 'USAGE', 'UNSUPPORTED')) throw error;
      this.budget = budget;
      return this.fields(fetched, type, depth);
    }
  }

  private contents({ kind, value }: Contents, depth: number): Promise<Datum> | Datum {
    if (!value) return NO_VALUE;
    return kind === 'text' && !this.options.hex ? this.text(value, false) : this.read(value, depth + 1);
  }

  private async fields(variable: Variable, type: TypeOf<'record'>, depth: number): Promise<Datum> {
    const fields = new Map<string, Datum>();
    for (const [name, member] of await fieldsOf(variable)) {
      if (this.isSpent) return fields.set(MORE, MORE);
      fields.set(name, await this.read(member, depth + 1));
    }
    const [variant, contents] = (type.variants() && [...fields][0]) ?? [];
    return variant !== undefined && contents instanceof Map && contents.size === 0 ? variant : fields;
  }
}

/** What `print` gives. An object of a class with virtual functions is read as the class that it really has. */
export async function readDatum(variable: Variable, options: ReadOptions = {}): Promise<Datum> {
  if (variable.isUntyped) throw variable.isNot('a value');
  const read = (whole: Variable): Promise<Datum> => new Reading(variable, options).read(whole, 0);
  if (!hasVtable(variable.type)) return read(variable);
  const { clock } = variable.world.access.core.target;
  return (await optional(clock, async () => read(await asDynamicType(variable)))) ?? read(variable);
}

/** The same, with a note in place of an error. A variable that is not yet set may lead anywhere, and must not hide others. */
export async function readOrNote(find: () => Promise<Variable>, options?: ReadOptions): Promise<Datum> {
  try {
    return await readDatum(await (await find()).referent(), options);
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return '<unreadable>';
    if (isDeviceError(error, 'USAGE')) return '<too large>';
    if (isDeviceError(error, 'UNSUPPORTED')) return '<unsupported>';
    if (isDeviceError(error, 'STATE')) return OPTIMISED_OUT;
    throw error;
  }
}
