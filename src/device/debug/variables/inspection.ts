// What a tree of variables needs, as an editor shows one: a line for each value, and its children when they are asked for.
import { isDeviceError } from '../../common/errors.js';
import { typeName } from '../../firmware/type-names.js';
import { contentsOf } from './containers.js';
import { asDynamicType } from './dynamic-type.js';
import { fieldsOf } from './fields.js';
import { showOnOneLine } from './format.js';
import { readOrNote } from './reading.js';
import { isCharacter } from './text.js';
import type { Variable } from './variable.js';

/** How many values a summary shows of an array or a structure. */
const SUMMARY_VALUES = 32;

export interface Summary {
  /** One line. A value that cannot be read has a note, such as `<unreadable>`. */
  readonly text: string;
  readonly type: string;
  /** Where it is, or for a pointer where it leads. */
  readonly address: bigint | undefined;
  /** How many children it has. They are either elements or members. */
  readonly elements: number;
  readonly members: number;
}

export interface Child {
  /** Such as `[3]`, `mode` or `*`. The variable's own name is an expression for it. */
  readonly name: string;
  readonly variable: Variable;
}

type Children = { readonly array: Variable; readonly count: number } | readonly Child[];

/** So that `.` or `[]` may follow it. */
function asOperand(variable: Variable): Variable {
  const isPostfix =
    /^(?:[\p{L}\w$.:]|->|\[\w+\])+$/u.test(variable.name) || /^\([^()]*\)[\w.[\]]*$/.test(variable.name);
  return isPostfix ? variable : variable.named(`(${variable.name})`);
}

async function opened(value: Variable): Promise<Children> {
  const variable = asOperand(await asDynamicType(await value.referent()));
  const { type, name } = variable;
  if (type.kind === 'array') return { array: variable, count: type.count ?? 0 };
  if (type.kind === 'pointer') {
    const target = type.target();
    if (target.size === 0 || isCharacter(target) || !(await variable.number())) return [];
    const pointee = await variable.element(0n, target.kind === 'record' ? name : `*${name}`);
    return target.kind === 'record' && !(await contentsOf(pointee, true))
      ? opened(pointee)
      : [{ name: '*', variable: pointee.named(`*${name}`) }];
  }
  if (type.kind !== 'record') return [];
  const contents = await contentsOf(variable);
  if (!contents) return [...(await fieldsOf(variable))].map(([name, variable]) => ({ name, variable }));
  if (contents.kind !== 'optional') return opened(contents.value);
  return contents.value ? [{ name: '*', variable: contents.value.named(`*${name}`) }] : [];
}

/** What cannot be reached has no children. */
function orElse<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isDeviceError(error, 'MEMORY', 'STATE', 'USAGE', 'UNSUPPORTED')) return fallback;
    throw error;
  };
}

/** It reads no more than it shows, however large the value is. */
export async function summarize(variable: Variable, hex = false): Promise<Summary> {
  const text = showOnOneLine(await readOrNote(async () => variable, { hex, limit: SUMMARY_VALUES }));
  const children = await opened(variable).catch(orElse<Children>([]));
  const address =
    variable.type.kind === 'pointer' ? await variable.targetAddress().catch(orElse(undefined)) : variable.address;
  const [elements, members] = 'array' in children ? [children.count, 0] : [0, children.length];
  return { text, type: typeName(variable.type), address, elements, members };
}

/** One page of them. A pointer to a structure has that structure's members. Their values are not yet read. */
export async function childrenOf(variable: Variable, start = 0, count = Infinity): Promise<Child[]> {
  const children = await opened(variable).catch(orElse<Children>([]));
  if (!('array' in children)) return children.slice(start, start + count);
  const page: Child[] = [];
  for (let index = start; index < Math.min(children.count, start + count); index++)
    page.push({ name: `[${index}]`, variable: await children.array.element(BigInt(index)) });
  return page;
}
