import type { DataModel } from '../../firmware/data-model.js';
import type { Type } from '../../firmware/types.js';
import type { Constant } from './literals.js';
import type { Span } from './tokens.js';

/** C cannot be parsed without knowing what its names are. */
export interface Names {
  readonly model: DataModel;
  isFile(name: string): boolean;
  isVariable(name: string): boolean;
  /** `keyword` is `struct`, `class`, `union` or `enum`, if the name came after one. */
  typeNamed(name: string, keyword?: string): Type | undefined;
  /** Its definition, as `NAME BODY` or `NAME(A,B) BODY`. Unless `isHereOnly`, it may be another file's. */
  macroNamed(name: string, isHereOnly?: boolean): string | undefined;
}

/** A type as an expression writes it. It may hold expressions, so it is worked out with them. */
export type TypeTree =
  | { readonly kind: 'known'; readonly type: Type }
  | { readonly kind: 'typeof'; readonly operand: Tree }
  | { readonly kind: 'qualified'; readonly of: TypeTree; readonly qualifiers: readonly string[] }
  | { readonly kind: 'pointer'; readonly of: TypeTree; readonly isReference: boolean }
  | { readonly kind: 'array'; readonly of: TypeTree; readonly count: Tree | undefined }
  | {
      readonly kind: 'function';
      readonly of: TypeTree;
      readonly parameters: readonly TypeTree[];
      readonly isVariadic: boolean;
    };

export type UnaryOperator = '+' | '-' | '~' | '!';
export type Comparison = '==' | '!=' | '<' | '>' | '<=' | '>=';
export type BinaryOperator = '*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|' | Comparison;

export type Node =
  | ({ readonly kind: 'constant' } & Constant)
  | { readonly kind: 'string'; readonly bytes: Buffer }
  | { readonly kind: 'name'; readonly name: string }
  /** `alias` is the path that a macro of that name stands for, as in `#define s_addr un.addr`. */
  | { readonly kind: 'member'; readonly operand: Tree; readonly name: string; alias(): readonly string[] | undefined }
  | { readonly kind: 'index' | 'repeat' | 'comma' | 'and' | 'or'; readonly left: Tree; readonly right: Tree }
  | { readonly kind: 'call'; readonly callee: Tree; readonly arguments: readonly Tree[] }
  | { readonly kind: 'address' | 'dereference'; readonly operand: Tree }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Tree }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Tree; readonly right: Tree }
  | { readonly kind: 'conditional'; readonly test: Tree; readonly yes: Tree; readonly no: Tree }
  /** `isReinterpreted`: a pointer keeps its value, even between a class and its base. */
  | { readonly kind: 'cast'; readonly type: TypeTree; readonly operand: Tree; readonly isReinterpreted?: boolean }
  | { readonly kind: 'sizeof' | 'alignof'; readonly type: TypeTree };

export type Tree = Node & Span;
export type TreeOf<Kind extends Node['kind']> = Tree & { readonly kind: Kind };
