import { DeviceError } from '../../common/errors.js';
import type { Type } from '../../firmware/types.js';
import type { Scope } from '../variables/scope.js';
import type { Variable } from '../variables/variable.js';
import { isTrue } from './conversion.js';
import { type CallFunction, Evaluator } from './evaluator.js';
import { parse, parseType } from './parser.js';
import type { Tree } from './tree.js';

const MAX_LENGTH = 4096;

/**
 * A C expression, to evaluate any number of times. What its names and macros mean depends on where the program is, so
 * it is parsed once for each place.
 */
export class Expression {
  private readonly trees = new WeakMap<object, Tree>();

  constructor(readonly source: string) {
    if (source.length > MAX_LENGTH)
      throw new DeviceError('USAGE', `the expression is over ${MAX_LENGTH} characters long; shorten it`);
  }

  treeIn(scope: Scope): Tree {
    const { names } = scope;
    const tree = this.trees.get(names) ?? parse(this.source, names);
    this.trees.set(names, tree);
    return tree;
  }

  /** It never writes to the target, and without `callFunction` refuses a call. */
  async evaluate(scope: Scope, callFunction?: CallFunction): Promise<Variable> {
    return new Evaluator(scope, this.source, callFunction).place(this.treeIn(scope));
  }

  /** As a condition. */
  async holds(scope: Scope, callFunction?: CallFunction): Promise<boolean> {
    return isTrue(await this.evaluate(scope, callFunction));
  }

  /** Checks its syntax, names and types without its values. With `Scope.at`, that is for code that is not yet running. */
  async check(scope: Scope): Promise<Type> {
    return (await new Evaluator(scope, this.source, undefined).dry.place(this.treeIn(scope))).type;
  }

  /** The type that it names, or if it is a value the type of that. */
  async type(scope: Scope): Promise<Type> {
    return new Evaluator(scope, this.source, undefined).type(parseType(this.source, scope.names));
  }
}

export async function evaluate(scope: Scope, source: string, callFunction?: CallFunction): Promise<Variable> {
  return new Expression(source).evaluate(scope, callFunction);
}
