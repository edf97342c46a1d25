import { isDeviceError } from '../../common/errors.js';
import { Tag } from '../../firmware/dwarf/constants.js';
import type { Core } from '../../target/core.js';
import { Scope } from '../variables/scope.js';
import { Expression } from './expression.js';
import type { Tree } from './tree.js';

/** What is not C at all, such as a mistyped `uart.c:init` or `write(long)`, is better reported as an unknown symbol. */
const NAME = /^(?:[\w./-]+\.\w+:)?[\p{L}_][\p{L}\w$:]*(?:\(.*\))?$/u;

function isPlace(tree: Tree): boolean {
  return tree.kind === 'name'
    ? !tree.name.startsWith('$')
    : ['member', 'index', 'dereference', 'repeat'].includes(tree.kind);
}

/** Whether an expression names a variable or a part of one, and does not work out a value. */
export async function namesPlace(core: Core, source: string): Promise<boolean> {
  const scope = await Scope.of(core, undefined);
  try {
    return isPlace(new Expression(source).treeIn(scope));
  } catch (error) {
    if (isDeviceError(error, 'USAGE')) return NAME.test(source);
    throw error;
  }
}

/**
 * An expression as a LOC. A variable or a part of one stands for where it is, and any other value is an address.
 * Undefined for a name that is unknown.
 */
export async function extentOf(
  core: Core,
  source: string,
): Promise<{ address: bigint; size: number | undefined } | undefined> {
  const scope = await Scope.of(core, undefined);
  const { names } = scope;
  const [name = ''] = source.split('(');
  if (NAME.test(source) && !(await scope.find(name)) && !names.macroNamed(name) && !/^(?:sizeof|offsetof)$/.test(name))
    return undefined;
  const expression = new Expression(source);
  const value = await expression.evaluate(scope);
  const isEnumerator =
    value.type.kind === 'enum' &&
    names.statics(source).some(({ tag }) => tag === Tag.enumerator) &&
    !names.locals().has(source);
  const pointer =
    (isPlace(expression.treeIn(scope)) && !isEnumerator) || value.type.kind === 'array' ? value.pointer() : value;
  const { type } = pointer;
  if (type.kind === 'pointer') return { address: await pointer.targetAddress(), size: type.target().size || undefined };
  return { address: BigInt.asUintN(type.size * 8, await pointer.integer()), size: undefined };
}
