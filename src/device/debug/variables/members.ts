import { isDeviceError, printable, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { staticMemberOf } from '../../firmware/classes.js';
import { At, Tag } from '../../firmware/dwarf/constants.js';
import { qualifiedName } from '../../firmware/dwarf/names.js';
import { lookUpName } from '../../firmware/symbol-table.js';
import { contentsOf } from './containers.js';
import { asDynamicType } from './dynamic-type.js';
import { basesOf, fieldsOf } from './fields.js';
import type { Variable } from './variable.js';

/** The object that `.` and `->` reach. Either goes through any pointers. */
async function objectOf(variable: Variable): Promise<Variable> {
  let object = variable;
  for (let hops = 0; hops < 8 && (object.type.kind === 'pointer' || object.type.kind === 'array'); hops++)
    object = await object.element(0n, variable.name);
  if (object.type.kind !== 'record') throw object.isNot('a structure or a union');
  return object;
}

async function find(object: Variable, name: string, isDry: boolean): Promise<Variable | undefined> {
  const field = (await fieldsOf(object, isDry)).get(name);
  if (field) return field;
  const declaration = staticMemberOf(object.type, name);
  if (declaration) return object.world.definitionOf(declaration, `${object.name}.${name}`);
  const [, owner, rest = ''] = /^(.+)::(.+)$/.exec(name) ?? [];
  if (owner === undefined) return undefined;
  const classes = (await basesOf(object, isDry)).map((base) => {
    const className = base.type.kind === 'record' ? qualifiedName(base.type.entry) : undefined;
    return [className ?? '', [base]] as const;
  });
  const [base] = lookUpName(new Map(classes.reverse()), owner);
  return base && find(base, rest, isDry);
}

/**
 * A member of any kind: also a static one, `Base::name`, one of the class that the object really has, or one of what
 * a smart pointer or an optional holds. With `isDry` only its type is wanted.
 */
export async function memberOf(owner: Variable, name: string, isDry = false): Promise<Variable> {
  const object = await objectOf(owner);
  const own = await find(object, name, isDry);
  if (own) return own;
  const contents = await contentsOf(object, isDry);
  if (contents?.kind === 'optional' && !contents.value) throw owner.refuse('holds no value; test it first');
  if (contents?.value && (contents.kind === 'optional' || contents.kind === 'pointer'))
    return memberOf(contents.value, name, isDry);
  const whole = await asDynamicType(object);
  const derived = whole === object ? undefined : await find(whole, name, isDry);
  if (derived) return derived;
  const names = [...(await fieldsOf(whole, isDry)).keys()];
  const all = `it has ${names.slice(0, 20).join(', ') || 'none'}`;
  throw owner.refuse(`has no member ${quote(name)}; ${printable(didYouMean(name, names, all))}`);
}

/**
 * For a member function that takes `this`: the object to call it on. For a virtual one that is the whole object, so that
 * its own class's function is found. Undefined for any other member.
 */
export async function receiverOf(owner: Variable, name: string): Promise<Variable | undefined> {
  const object = await objectOf(owner);
  const declaration = staticMemberOf(object.type, name);
  const takesThis = declaration?.children.find(({ tag }) => tag === Tag.parameter)?.has(At.artificial);
  if (!declaration || !takesThis) return undefined;
  return declaration.has(At.virtuality) ? asDynamicType(object) : object;
}

/** As `memberOf`, or undefined if there is none or it cannot be reached. */
export function findMember(owner: Variable, name: string): Promise<Variable | undefined> {
  return objectOf(owner)
    .then((object) => find(object, name, false))
    .catch((error: unknown) => {
      if (isDeviceError(error, 'STATE', 'MEMORY')) return undefined;
      throw error;
    });
}
