import { DeviceError, isDeviceError, printableLines, quote } from '../../common/errors.js';
import { Expression } from '../expression/expression.js';
import { showOnOneLine } from '../variables/format.js';
import { readDatum } from '../variables/reading.js';
import type { Scope } from '../variables/scope.js';

interface Field {
  readonly expression: Expression;
  readonly hex: boolean;
}

/** A doubled brace, a field, or a brace that is neither. A field's C literals may hold braces. */
const SPECIAL = /\{\{|\}\}|\{((?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^{}"'])*)\}|[{}]/g;
const HEX = /^\s*\/x\s/;

async function show({ expression, hex }: Field, scope: Scope): Promise<string> {
  try {
    const datum = await readDatum(await expression.evaluate(scope), { hex });
    const isText = typeof datum === 'object' && 'view' in datum && datum.isPlainText;
    return isText ? printableLines(datum.text) : showOnOneLine(datum);
  } catch (error) {
    // One wild pointer must not stop the firmware, or hide the other fields.
    if (!isDeviceError(error, 'USAGE', 'STATE', 'MEMORY', 'UNSUPPORTED')) throw error;
    return `<${error.message.replace(/;.*/, '')}>`;
  }
}

/** Text in which each `{EXPR}` or `{/x EXPR}` stands for its value, and `{{` and `}}` for braces. */
export class LogMessage {
  private readonly parts: (string | Field)[] = [];

  constructor(source: string) {
    let end = 0;
    for (const { 0: found, 1: field, index } of source.matchAll(SPECIAL)) {
      if (found.length === 1)
        throw new DeviceError(
          'USAGE',
          `${quote(source)} has a lone "${found}" at character ${index + 1}; write {EXPR} for a value, or "${found.repeat(2)}" for the brace`,
        );
      this.parts.push(
        source.slice(end, index),
        field === undefined
          ? found.slice(1)
          : { expression: new Expression(field.replace(HEX, '')), hex: HEX.test(field) },
      );
      end = index + found.length;
    }
    this.parts.push(source.slice(end));
  }

  get expressions(): Expression[] {
    return this.parts.flatMap((part) => (typeof part === 'string' ? [] : part.expression));
  }

  /** Plain text asks for no scope, and so reads nothing. */
  async fill(scopeOf: () => Promise<Scope>): Promise<string> {
    let scope: Scope | undefined;
    let text = '';
    for (const part of this.parts)
      if (typeof part === 'string') text += part;
      else {
        scope ??= await scopeOf();
        text += await show(part, scope);
      }
    return text;
  }
}
