import { qualifiersOf } from '../../firmware/dwarf/names.js';
import { arrayOf, type Type } from '../../firmware/types.js';
import { fieldsOf } from './fields.js';
import { inMemory } from './storage.js';
import { isCharacter } from './text.js';
import { Variable } from './variable.js';

/** What a library's class holds. `items` is an array, and so is `text`, in which a NUL is not the end. */
export type Contents =
  | { readonly kind: 'items' | 'text' | 'pointer'; readonly value: Variable }
  | { readonly kind: 'optional'; readonly value: Variable | undefined };

/** Reads one object by the names that libstdc++, libc++ and Rust give their members. */
class Container {
  constructor(
    private readonly object: Variable,
    private readonly isDry: boolean,
  ) {}

  async array(): Promise<Contents | undefined> {
    const items = await this.field('_M_elems', '__elems_');
    const { world, name } = this.object;
    // `std::array<T, 0>` has something else in its place.
    return {
      kind: 'items',
      value:
        items?.type.kind === 'array' ? items.named(name) : Variable.at(world, name, arrayOf(world.model.int, 0), 0n),
    };
  }

  async vector(): Promise<Contents | undefined> {
    const [start, end] = [
      await this.field('_M_impl._M_start', '__begin_'),
      await this.field('_M_impl._M_finish', '__end_'),
    ];
    if (start?.type.kind !== 'pointer' || end?.type.kind !== 'pointer') return this.bits();
    const [bytes, size] = [(await this.count(end)) - (await this.count(start)), BigInt(start.type.target().size || 1)];
    return bytes % size === 0n ? this.row('items', start, bytes / size) : undefined;
  }

  async string(): Promise<Contents | undefined> {
    const isLong = await this.field('__r_.__value_.__s.__is_long_', '__rep_.__s.__is_long_');
    if (!isLong) return this.counted(['_M_dataplus._M_p'], ['_M_string_length']);
    const form = (await this.count(isLong)) ? '__l' : '__s';
    const paths = (name: string): string[] => [`__r_.__value_.${form}.${name}`, `__rep_.${form}.${name}`];
    return this.counted(paths('__data_'), paths('__size_'));
  }

  async optional(): Promise<Contents | undefined> {
    const isEngaged = await this.field('_M_payload._M_engaged', '__engaged_');
    const value = await this.field('_M_payload._M_payload._M_value', '_M_payload._M_payload', '__val_');
    if (!isEngaged || !value) return undefined;
    return {
      kind: 'optional',
      value: this.isDry || (await this.count(isEngaged)) ? value.named(this.object.name) : undefined,
    };
  }

  async pointer(): Promise<Contents | undefined> {
    const paths = ['_M_t._M_t._M_head_impl', '_M_ptr', '__ptr_.__value_', '__ptr_'];
    const pointer = await this.field(...paths);
    return pointer?.type.kind === 'pointer' ? { kind: 'pointer', value: pointer.named(this.object.name) } : undefined;
  }

  /** A pointer and a length. Characters are text, unless `kind` says what they are. */
  async counted(pointers: string[], lengths: string[], kind?: 'text' | 'items'): Promise<Contents | undefined> {
    const [start, length] = [await this.field(...pointers), await this.field(...lengths)];
    return start && length && this.row(kind, start, await this.count(length));
  }

  /** `std::vector<bool>`, whose first bit is the lowest of its first word. */
  private async bits(): Promise<Contents | undefined> {
    const { world, name } = this.object;
    const start = await this.field('_M_impl._M_start._M_p', '__begin_');
    const [end, extra] = [
      await this.field('_M_impl._M_finish._M_p'),
      await this.field('_M_impl._M_finish._M_offset', '__size_'),
    ];
    if (start?.type.kind !== 'pointer' || !extra || world.access.order === 'big') return undefined;
    const words = end ? (await this.count(end)) - (await this.count(start)) : 0n;
    const count = this.isDry ? 1 : Number(words * 8n + (await this.count(extra)));
    const type: Type = { ...arrayOf(world.model.bool, count), size: Math.ceil(count / 8), elementBits: 1 };
    const address = this.isDry ? 0n : await start.targetAddress();
    return count >= 0
      ? { kind: 'items', value: new Variable(world, name, type, inMemory(address, type.size)) }
      : undefined;
  }

  private async row(kind: 'text' | 'items' | undefined, start: Variable, count: bigint): Promise<Contents | undefined> {
    const { world, name } = this.object;
    const element =
      start.type.kind === 'pointer' ? start.type.target() : start.type.kind === 'array' && start.type.element;
    if (!element || count < 0n) return undefined;
    const type = arrayOf(element, this.isDry ? undefined : Number(count));
    const value = this.isDry ? Variable.at(world, name, type, 0n) : (await start.element(0n)).part(name, type, 0);
    return { kind: kind ?? (isCharacter(element) ? 'text' : 'items'), value };
  }

  private async count(variable: Variable): Promise<bigint> {
    return this.isDry ? 0n : variable.integer();
  }

  /** The first of these paths that the object has. */
  private async field(...paths: readonly string[]): Promise<Variable | undefined> {
    for (const path of paths) {
      let part: Variable | undefined = this.object;
      for (const name of path.split('.')) part = part && (await fieldsOf(part, true)).get(name);
      if (part) return part;
    }
    return undefined;
  }
}

const READERS = new Map<string, (container: Container) => Promise<Contents | undefined>>([
  ['array', (container) => container.array()],
  ['vector', (container) => container.vector()],
  ['basic_string', (container) => container.string()],
  ['basic_string_view', (container) => container.counted(['_M_str', '__data_'], ['_M_len', '__size_'])],
  ['optional', (container) => container.optional()],
  ['unique_ptr', (container) => container.pointer()],
  ['shared_ptr', (container) => container.pointer()],
]);

/**
 * Undefined if it is no container that we know, or is not in a state that makes sense. With `isDry` nothing is read,
 * and only the type of the contents is right.
 */
export async function contentsOf(object: Variable, isDry = false): Promise<Contents | undefined> {
  const { type } = object;
  if (type.kind !== 'record') return undefined;
  const container = new Container(object, isDry);
  if (type.slice) return container.counted(['data_ptr'], ['length'], type.slice);
  const read = READERS.get(/^(\w+)</.exec(type.entry.name ?? '')?.[1] ?? '');
  return read && qualifiersOf(type.entry)[0] === 'std' ? read(container) : undefined;
}
