import { parseExpr } from '../../expr/parser.js';
import { scriptOf } from '../../runtime/evaluate.js';
import { literal } from '../../syntax/parser.js';
import type { Word } from '../../syntax/tree.js';
import { TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';
import type { Exits, Label, Scope } from '../sites.js';
import type { Operand } from '../translate/builder.js';
import { type Argument, literalOf, type Translator } from '../translate/translator.js';
import type { Reference } from '../translate/variables.js';

// Reading the arguments of a command that may be inlined. A malformed one is called instead, to raise its own error.

export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof TclError) return undefined;
    throw thrown;
  }
}

export function isScript(source: Value | undefined): source is Value {
  return source !== undefined && unlessMalformed(() => scriptOf(source).failure === undefined) === true;
}

export function isExpression(source: Value | undefined): source is Value {
  return source !== undefined && unlessMalformed(() => parseExpr(text(source))) !== undefined;
}

/** Undefined unless they are all literal. */
export function literalsOf(args: readonly Argument[]): Value[] | undefined {
  const values = args.map(literalOf);
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** Translates a script that is an argument of the current command. */
export function body(
  translator: Translator,
  source: Value,
  kind: Scope['kind'],
  exits: Exits & Pick<Scope, 'preceding'>,
  isUsed = true,
): Operand {
  return translator.within({ source, kind, ...exits }, () => translator.script(scriptOf(source), isUsed));
}

/** Puts in the temporary `mark` the outcome of what `build` translates, abrupt or not. Returns that temporary. */
export function outcomeOf(translator: Translator, mark: number, build: (onAny: Label) => Operand): string {
  translator.live = mark;
  translator.keepTemporaries();
  translator.labelled((onAny) => translator.assign(mark, build(onAny).code));
  return translator.temporary(mark);
}

/** An argument that names a variable. */
export interface Target extends Reference {
  /** The argument itself, which is put together only if the command has to be called. */
  readonly word: Operand;
}

/** Takes a word such as `a($i,$j)` apart. */
function asElement(argument: Argument | undefined): { name: string; index: Word[] } | undefined {
  if (typeof argument !== 'object' || argument.kind !== 'joined') return undefined;
  const { parts } = argument;
  const [head, tail] = [text(literalOf(parts[0]) ?? ''), text(literalOf(parts.at(-1)) ?? '')];
  const open = head.indexOf('(');
  if (open < 0 || !tail.endsWith(')')) return undefined;
  const index = [literal(head.slice(open + 1)), ...parts.slice(1, -1), literal(tail.slice(0, -1))];
  return { name: head.slice(0, open), index: index.filter((part) => literalOf(part) !== '') };
}

/** Undefined, with nothing emitted, unless the name of the variable or of its array is literal. */
export function target(translator: Translator, argument: Argument | undefined): Target | undefined {
  const written = literalOf(argument);
  if (written !== undefined) return { ...translator.variables.named(written), word: translator.literal(written) };
  const element = asElement(argument);
  if (!element) return undefined;
  const { name } = element;
  const index = translator.joined(element.index);
  const code = `${translator.constant(`${name}(`)}+${translator.text(index)}+${translator.constant(')')}`;
  return { name, index, word: { code } };
}
