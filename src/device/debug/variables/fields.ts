import { isDeviceError } from '../../common/errors.js';
import { decodeWord } from '../../common/words.js';
import { isSameRecord } from '../../firmware/classes.js';
import { At } from '../../firmware/dwarf/constants.js';
import { MAX_NESTING } from '../../firmware/dwarf/entry.js';
import { Evaluation, type ExpressionContext } from '../../firmware/dwarf/expression.js';
import { Unavailable } from '../../firmware/dwarf/operand-stack.js';
import type { Member, TypeOf, VirtualBase } from '../../firmware/types.js';
import { originOf } from './storage.js';
import { Variable } from './variable.js';

interface Field {
  readonly name: string;
  /** The base classes that it is in, outermost first. */
  readonly bases: readonly string[];
  readonly variable: Variable;
}

function memberAt(object: Variable, { name, type, offset, bits }: Member): Variable {
  return object.part(name === undefined ? object.name : `${object.name}.${name}`, type, offset, bits);
}

/** The variant that a Rust enum holds. */
async function variantOf(object: Variable, type: TypeOf<'record'>): Promise<Member[]> {
  const { tag, choices = [] } = type.variants() ?? {};
  const value = tag && BigInt.asUintN(tag.bits, await memberAt(object, tag).integer());
  const isChosen = (choice: (typeof choices)[number]): boolean =>
    choice.tag !== undefined && BigInt.asUintN(tag?.bits ?? 0, choice.tag) === value;
  const choice = choices.find(isChosen) ?? choices.find((each) => each.tag === undefined);
  return choice ? [choice.member] : [];
}

/** Its place is in the vtable. Undefined until the object has been constructed. */
async function virtualBase(object: Variable, { type, entry }: VirtualBase): Promise<Variable | undefined> {
  const { world, name } = object;
  const { access, firmware } = world;
  const [address, expression] = [originOf(object.storage), entry.block(At.memberLocation)];
  if (address === undefined || !expression) return undefined;
  const lost = (): Promise<never> => Promise.reject(new Unavailable());
  const word: ExpressionContext['word'] = async (at, size) => {
    const isVtable = firmware.symbols.at(at)?.symbol.name.match(/^_ZT[VC]/);
    return at === address || isVtable ? decodeWord(await access.bytes(at, size), access.order) : lost();
  };
  try {
    const evaluation = new Evaluation(expression, { register: lost, cfa: lost, word }, firmware.elf, entry.unit);
    return Variable.at(world, name, type, await evaluation.number(address));
  } catch (error) {
    if (error instanceof Unavailable || isDeviceError(error, 'MEMORY', 'UNSUPPORTED')) return undefined;
    throw error;
  }
}

/** Gathers the fields of one object. */
class Walk {
  readonly fields: Field[] = [];
  readonly objects: Variable[] = [];
  private readonly shared: Variable[] = [];

  constructor(private readonly isDry: boolean) {}

  async add(object: Variable, bases: readonly string[], depth: number): Promise<this> {
    const { type } = object;
    if (type.kind !== 'record') return this;
    if (depth > MAX_NESTING || this.objects.push(object) > MAX_NESTING ** 2)
      throw object.refuse('has a type that is made of itself');
    const within = (base: Variable): string[] => [
      ...bases,
      (base.type.kind === 'record' && base.type.entry.name) || '?',
    ];
    for (const each of type.virtualBases()) {
      if (this.shared.some((other) => isSameRecord(other.type, each.type))) continue;
      const base = this.isDry ? object.part(object.name, each.type, 0) : await virtualBase(object, each);
      if (base) this.shared.push(base);
      if (base) await this.add(base, within(base), depth + 1);
    }
    const choices = this.isDry ? type.variants()?.choices.map(({ member }) => member) : undefined;
    for (const member of choices ?? (type.variants() ? await variantOf(object, type) : type.members())) {
      const variable = memberAt(object, member);
      if (member.name !== undefined) this.fields.push({ name: member.name, bases, variable });
      else await this.add(variable, member.isBase ? within(variable) : bases, depth + 1);
    }
    return this;
  }
}

/**
 * The data members of a structure, with those of its bases and of its unnamed parts. One that a later namesake hides
 * is called `Base::name`. A Rust enum has one: the variant that it holds. With `isDry` nothing is read.
 */
export async function fieldsOf(object: Variable, isDry = false): Promise<Map<string, Variable>> {
  const { fields } = await new Walk(isDry).add(object, [], 0);
  const taken = new Set<string>();
  const named = fields.toReversed().map(({ name, bases, variable }) => {
    let key = name;
    for (let level = bases.length - 1; taken.has(key) && level >= 0; level--) key = `${bases[level]}::${key}`;
    taken.add(key);
    return [key, key === name ? variable : variable.named(`${object.name}.${key}`)] as const;
  });
  return new Map(named.reverse());
}

/** An object, then each of its parts that is a base class. */
export async function basesOf(object: Variable, isDry = false): Promise<Variable[]> {
  return (await new Walk(isDry).add(object, [], 0)).objects;
}
