import { plural, printable, quote } from '../../common/errors.js';
import { typeName } from '../../firmware/type-names.js';
import { arrayOf, type Type, type TypeOf } from '../../firmware/types.js';
import { contentsOf } from '../variables/containers.js';
import { memberOf, receiverOf } from '../variables/members.js';
import type { Scope } from '../variables/scope.js';
import { bitsIn } from '../variables/storage.js';
import { refusal, Variable } from '../variables/variable.js';
import { commonType, convert, decayed, isInteger, isTrue, scalar } from './conversion.js';
import { binary, holdsText, truth, unary } from './operators.js';
import type { Span } from './tokens.js';
import type { Tree, TreeOf, TypeTree } from './tree.js';

/** A function of the firmware that an expression calls. */
export interface Callee {
  /** As the expression has it. */
  readonly name: string;
  /** Of its first instruction. */
  readonly address: bigint;
  readonly type: TypeOf<'function'>;
}

/**
 * Runs a function and gives its result. The number of arguments has been checked, and they are not yet converted. A
 * string literal comes as an array of `char` with no address.
 */
export type CallFunction = (callee: Callee, values: readonly Variable[]) => Promise<Variable>;

const MAX_COUNT = 2n ** 32n - 1n;

/** Works out trees in one scope. A variable is read only when an operator needs its value. */
export class Evaluator {
  constructor(
    private readonly scope: Scope,
    private readonly source: string,
    private readonly callFunction: CallFunction | undefined,
    /** Only types matter, as within `sizeof`: every number counts as 0, so that none is read. */
    private readonly isDry = false,
  ) {}

  get dry(): Evaluator {
    return this.isDry ? this : new Evaluator(this.scope, this.source, undefined, true);
  }

  /** What a tree stands for, still in its place if it has one. */
  async place(tree: Tree): Promise<Variable> {
    const variable = await this.node(tree, this.nameOf(tree));
    return variable.type.kind === 'pointer' && variable.type.isReference ? this.operand(variable).referent() : variable;
  }

  async type(tree: TypeTree): Promise<Type> {
    if (tree.kind === 'known') return tree.type;
    if (tree.kind === 'typeof') return (await this.dry.place(tree.operand)).type;
    const of = await this.type(tree.of);
    if (tree.kind === 'qualified') return { ...of, qualifiers: [...tree.qualifiers, ...(of.qualifiers ?? [])] };
    if (tree.kind === 'pointer') return { ...this.scope.model.pointerTo(of), isReference: tree.isReference };
    if (tree.kind === 'array') return arrayOf(of, tree.count && (await this.count(tree.count)));
    const parameters: Type[] = [];
    for (const parameter of tree.parameters) parameters.push(await this.type(parameter));
    return { kind: 'function', size: 0, isVariadic: tree.isVariadic, returns: () => of, parameters: () => parameters };
  }

  private nameOf({ start, end }: Span): string {
    return this.source.slice(start, end);
  }

  private operand(variable: Variable): Variable {
    const { world, name, type, storage } = variable;
    const isStored = ('number' in type || type.kind === 'pointer') && storage[0]?.kind !== 'value';
    // Even an array that is nowhere has to stand for a pointer.
    if (this.isDry && type.kind === 'array' && variable.address === undefined)
      return Variable.at(world, name, type, 0n);
    if (!this.isDry || !isStored) return variable;
    return new Variable(world, name, type, [
      { kind: 'value', value: 0n, bits: bitsIn(storage) || type.size * 8, skip: 0 },
    ]);
  }

  private async value(tree: Tree): Promise<Variable> {
    return this.operand(await this.place(tree));
  }

  private async node(tree: Tree, name: string): Promise<Variable> {
    const { scope } = this;
    const { model } = scope;
    switch (tree.kind) {
      case 'constant':
        return scalar(scope, name, tree.type, tree.value);
      case 'string':
        return Variable.ofBytes(scope, name, arrayOf(model.char, tree.bytes.length), tree.bytes);
      case 'name':
        return scope.named(tree.name);
      case 'member':
        return this.member(tree, name, await this.value(tree.operand));
      case 'index':
        return this.index(await this.value(tree.left), await this.value(tree.right), name);
      case 'dereference':
        return this.dereference(await this.value(tree.operand), name);
      case 'address':
        return this.address(tree.operand, name);
      case 'repeat':
        return this.repeat(await this.place(tree.left), await this.count(tree.right), name);
      case 'call':
        return this.call(tree, name);
      case 'unary':
        return unary(tree.operator, await this.value(tree.operand), name);
      case 'binary':
        return this.binary(tree, name);
      case 'and':
      case 'or': {
        const left = await this.value(tree.left);
        const isSettled = (await this.isTrue(left)) === (tree.kind === 'or');
        const rest = isSettled ? this.dry : this;
        const right = await rest.isTrue(await rest.value(tree.right));
        return truth(left, name, isSettled ? tree.kind === 'or' : right);
      }
      case 'conditional':
        return this.conditional(tree, name);
      case 'comma':
        await this.place(tree.left);
        return this.place(tree.right);
      case 'cast': {
        const type = await this.type(tree.type);
        const isReference = type.kind === 'pointer' && type.isReference;
        const operand = await (isReference ? this.place(tree.operand) : this.value(tree.operand));
        return convert(operand, type, name, tree.isReinterpreted);
      }
      case 'sizeof':
      case 'alignof':
        return this.measure(await this.type(tree.type), tree.kind, name);
    }
  }

  private async isTrue(value: Variable): Promise<boolean> {
    return !(this.isDry && value.type.kind === 'record') && isTrue(value);
  }

  /** It is part of a type, so even a dry run reads it. */
  private async count(tree: Tree): Promise<number> {
    const value = await (this.isDry ? new Evaluator(this.scope, this.source, undefined) : this).value(tree);
    const count = await value.integer();
    if (count >= 1n && count <= MAX_COUNT) return Number(count);
    throw value.refuse(`is ${count}, which is no number of elements; give from 1 to ${MAX_COUNT}`);
  }

  private async member(tree: TreeOf<'member'>, name: string, owner: Variable): Promise<Variable> {
    const find = (from: Variable, member: string): Promise<Variable> => memberOf(from, member, this.isDry);
    const member = await find(owner, tree.name).catch(async (error: unknown) => {
      const path = tree.alias();
      if (!path) throw error;
      let inner = owner;
      for (const step of path) inner = await find(this.operand(inner), step);
      return inner;
    });
    return member.named(name);
  }

  private async index(left: Variable, right: Variable, name: string): Promise<Variable> {
    const isSwapped = isInteger(left.type) && (right.type.kind === 'array' || right.type.kind === 'pointer');
    const [whole, index] = isSwapped ? [right, left] : [left, right];
    const contents = whole.type.kind === 'record' ? await contentsOf(whole, this.isDry) : undefined;
    const items = contents?.kind === 'optional' ? undefined : contents?.value;
    const at = await index.integer();
    return this.operand(items ?? whole).element(this.isDry && items ? 0n : at, name);
  }

  private async dereference(pointer: Variable, name: string): Promise<Variable> {
    const { model } = this.scope;
    if (pointer.type.kind === 'function') return pointer;
    // As in GDB, `*0x20000000` is the int at that address.
    if (pointer.type.kind === 'number' && isInteger(pointer.type))
      return (await convert(pointer, model.pointerTo(model.int))).element(0n, name);
    const contents = pointer.type.kind === 'record' ? await contentsOf(pointer, this.isDry) : undefined;
    if (contents?.kind !== 'optional') return this.operand(contents?.value ?? pointer).element(0n, name);
    if (contents.value) return contents.value.named(name);
    throw pointer.refuse('holds no value; test it first');
  }

  private async address(operand: Tree, name: string): Promise<Variable> {
    if (operand.kind !== 'index') return this.pointer(await this.place(operand), name);
    const [whole, index] = [await this.value(operand.left), await this.value(operand.right)];
    const { type } = whole;
    // A pointer may lead just past an array.
    const isEnd = type.kind === 'array' && type.count !== undefined && (await index.integer()) === BigInt(type.count);
    const inner = this.nameOf(operand);
    return this.pointer(
      isEnd ? whole.part(inner, type.element, type.size * 8) : await this.index(whole, index, inner),
      name,
    );
  }

  private pointer(target: Variable, name: string): Variable {
    const { scope } = this;
    return this.isDry && target.storage.every(({ kind }) => kind === 'nowhere' || kind === 'unknown')
      ? scalar(scope, name, scope.model.pointerTo(target.type), 0n)
      : target.pointer(name);
  }

  private repeat(first: Variable, count: number, name: string): Variable {
    if (first.address === undefined && !this.isDry)
      throw first.refuse('is not in memory; "@" needs the first of a row, as in "*p@4"');
    if (first.type.size === 0) throw first.refuse('has no known size; cast it');
    return first.part(name, arrayOf(first.type, count), 0);
  }

  private async binary({ operator, left, right }: TreeOf<'binary'>, name: string): Promise<Variable> {
    const [a, b] = [await this.value(left), await this.value(right)];
    const [literal, other] = right.kind === 'string' ? [right, a] : [left, b];
    if (literal.kind !== 'string' || (operator !== '==' && operator !== '!='))
      return binary(operator, a, b, name, this.isDry);
    return truth(a, name, (await holdsText(other, literal.bytes.subarray(0, -1), this.isDry)) === (operator === '=='));
  }

  private async conditional({ test, yes, no }: TreeOf<'conditional'>, name: string): Promise<Variable> {
    const isYes = await this.isTrue(await this.value(test));
    const [chosen, other] = [await this.value(isYes ? yes : no), await this.dry.value(isYes ? no : yes)];
    const [type, otherType] = [chosen.type, other.type];
    // Two enumerators give a name, which says more than the int that C would make of it.
    const isOneEnum = type.kind === 'enum' && otherType.kind === 'enum' && typeName(type) === typeName(otherType);
    if ('number' in type && 'number' in otherType && !isOneEnum)
      return convert(chosen, commonType(chosen, other), name);
    return isInteger(type) && otherType.kind === 'pointer' ? convert(chosen, otherType, name) : chosen;
  }

  private measure(type: Type, kind: 'sizeof' | 'alignof', name: string): Variable {
    const { scope } = this;
    const { model } = scope;
    const isByte = type.kind === 'function' || (type.kind === 'opaque' && type.isVoid);
    if (!isByte && type.size === 0 && (type.kind === 'opaque' || (type.kind === 'array' && type.count === undefined)))
      throw refusal(name, `is not known, as the type ${printable(typeName(type))} is incomplete; check the expression`);
    const size = kind === 'alignof' ? model.alignmentOf(type) : isByte ? 1 : type.size;
    return scalar(scope, name, model.integerOfSize(model.pointerSize, false), BigInt(size));
  }

  /** With `this`, for a C++ member function. */
  private async callee(tree: Tree): Promise<[Variable, ...Variable[]]> {
    if (tree.kind !== 'member') return [await this.value(tree)];
    const owner = await this.value(tree.operand);
    const receiver = await receiverOf(owner, tree.name);
    const name = this.nameOf(tree);
    if (receiver)
      return [(await memberOf(receiver, tree.name, this.isDry)).named(name), this.pointer(receiver, 'this')];
    return [this.operand(await this.member(tree, name, owner))];
  }

  private async call(tree: TreeOf<'call'>, name: string): Promise<Variable> {
    const { scope, callFunction } = this;
    const [callee, ...self] = await this.callee(tree.callee);
    const pointer = callee.type.kind === 'function' ? decayed(callee) : callee;
    const type = pointer.type.kind === 'pointer' ? pointer.type.target() : undefined;
    if (type?.kind !== 'function') throw callee.isNot('a function');
    if (!callFunction && !this.isDry) throw refusal(name, 'would run code on the target; use "call" for that');
    const [wanted, given] = [type.parameters().length - self.length, tree.arguments.length];
    if (given < wanted || (given > wanted && !type.isVariadic))
      throw refusal(
        name,
        `has ${plural(given, 'argument')}, but calls ${quote(typeName(type, callee.name))}; check them`,
      );
    const values = [...self];
    for (const argument of tree.arguments) values.push(await this.place(argument));
    if (!callFunction) return new Variable(scope, name, type.returns(), []);
    const address = await pointer.targetAddress();
    return (await callFunction({ name: callee.name, address, type }, values)).named(name);
  }
}
