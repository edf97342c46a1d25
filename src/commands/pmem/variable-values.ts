import type { Datum } from '../../device/common/datum.js';
import { printableLines } from '../../device/common/errors.js';
import { evaluate } from '../../device/debug/expression/expression.js';
import { assign, type Input } from '../../device/debug/variables/assignment.js';
import { showDatum, showFields } from '../../device/debug/variables/format.js';
import { readDatum, readOrNote } from '../../device/debug/variables/reading.js';
import { Scope } from '../../device/debug/variables/scope.js';
import { elements } from '../../interp/values/list.js';
import { asBoolean, asNumber, floatOf } from '../../interp/values/numbers.js';
import { text, type Value } from '../../interp/values/value.js';
import { toValue } from '../framework/datum.js';
import { asBigInt } from '../framework/params.js';
import { type CoreCall, type Viewed, withView } from '../framework/record.js';

/** What `print` returns, and its view. Plain text is shown as it is, with its lines. */
export function viewed(datum: Datum): Viewed {
  const isText =
    typeof datum === 'object' && 'view' in datum && datum.isPlainText && !/[^\t\n\r -\uffff]/.test(datum.text);
  return withView(toValue(datum), () => (isText ? printableLines(datum.text) : showDatum(datum)));
}

export function inputOf(value: Value): Input {
  return {
    get text(): string {
      return text(value);
    },
    integer: () => asBigInt(value),
    float(): number | undefined {
      const number = asNumber(value);
      return number === undefined ? undefined : floatOf(number);
    },
    boolean: () => asBoolean(value),
    items: () => elements(value).map(inputOf),
  };
}

export async function print(
  { core, signal }: CoreCall,
  expression: string,
  frame: number | undefined,
  hex: boolean | undefined,
): Promise<Viewed> {
  return viewed(await readDatum(await evaluate(await Scope.of(core, frame, signal), expression), { hex }));
}

export async function assignValue(
  { core, signal }: CoreCall,
  expression: string,
  value: Value,
  frame: number | undefined,
): Promise<void> {
  const scope = await Scope.of(core, frame, signal);
  await assign(scope, await evaluate(scope, expression), inputOf(value));
}

export async function listLocals(
  { core, signal }: CoreCall,
  frame: number | undefined,
  hex: boolean | undefined,
): Promise<Viewed> {
  const scope = await Scope.of(core, frame, signal);
  const locals = new Map<string, Datum>();
  for (const [name, entry] of scope.locals())
    locals.set(name, await readOrNote(() => scope.variableOf(entry, name), { hex }));
  return withView(toValue(locals), () => showFields(locals).join('\n') || 'no variables');
}
