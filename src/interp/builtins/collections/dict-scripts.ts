import type { Interp } from '../../interp.js';
import { readVariable, writeVariable } from '../../runtime/access.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { parseVariableName } from '../../runtime/lookup.js';
import { choose } from '../../values/choice.js';
import { Abrupt, BREAK, type Outcome, TclError } from '../../values/completion.js';
import { TclDict, toDict } from '../../values/dict.js';
import { elements } from '../../values/list.js';
import { toBoolean } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { type BodyKind, bodyOf, leaveIteration } from '../language/body.js';
import { withoutYielding } from '../language/coroutines.js';
import { runListLoop } from '../language/foreach.js';
import { dictBindingCommands } from './dict-bindings.js';
import { isPlainPattern, matcher } from './matching.js';

// The subcommands of `dict` that run a script.

const MAP_BODY = bodyOf('dict map', 'in procedures');
const FILTER_BODY: BodyKind = { context: (line) => `"dict filter" script line ${line}`, inlined: 'never' };

/** The names of the key's and the value's variable in a loop such as `dict for`. */
export function loopVariables(names: Value, commandName: string): readonly [Value, Value] {
  const pair = elements(names);
  if (pair.length === 2) return pair as [Value, Value];
  throw new TclError('must have exactly two variable names', `TCL SYNTAX ${commandName}`);
}

/** One iteration of such a loop: the body's value, undefined for `continue`, or `BREAK`. Errors are thrown. */
export function* runIteration(
  interp: Interp,
  names: readonly [Value, Value],
  key: Value,
  value: Value,
  body: Value,
  kind: BodyKind,
): Eval<Outcome | undefined> {
  let role = 'key';
  try {
    yield* settle(writeVariable(interp.frame, parseVariableName(names[0]), key));
    role = 'value';
    yield* settle(writeVariable(interp.frame, parseVariableName(names[1]), value));
  } catch (thrown) {
    if (thrown instanceof TclError && kind === FILTER_BODY)
      thrown.addContext(`("dict filter" filter script ${role} variable)`);
    throw thrown;
  }
  const outcome = yield* interp.eval(body);
  if (!(outcome instanceof Abrupt)) return outcome;
  const ending = leaveIteration(interp, outcome, body, kind);
  if (ending instanceof Abrupt) throw ending;
  return ending === undefined ? undefined : BREAK;
}

function* filterByScript(interp: Interp, value: Value, args: readonly Value[]): Eval {
  const [namesValue, body, excess] = args;
  if (namesValue === undefined || body === undefined || excess !== undefined)
    throw new WrongArgs('dictionary script {keyVarName valueVarName} filterScript');
  const names = loopVariables(namesValue, 'dict filter');
  const kept: Value[] = [];
  for (const entry of toDict(value).entries()) {
    const verdict = yield* runIteration(interp, names, ...entry, body, FILTER_BODY);
    if (verdict instanceof Abrupt) break;
    if (verdict !== undefined && toBoolean(verdict)) kept.push(...entry);
  }
  return TclDict.of(kept);
}

export const dictScriptCommands = [
  command('filter', 'dictionary filterType ?arg ...?', (interp, [value, type, ...args]) => {
    const by = choose(type, ['key', 'script', 'value'], 'filterType');
    if (by === 'script') return withoutYielding(interp, filterByScript(interp, value, args));
    if (by === 'key' && args.length === 1 && isPlainPattern(text(args[0] as Value))) {
      const entry = toDict(value).get(args[0] as Value);
      return TclDict.of(entry === undefined ? [] : [args[0] as Value, entry]);
    }
    const matchers = args.map((pattern) => matcher('-glob', text(pattern)));
    const entries = toDict(value).entries();
    return TclDict.of(
      entries.filter((entry) => matchers.some((matches) => matches(entry[by === 'key' ? 0 : 1]))).flat(),
    );
  }),
  {
    name: 'for',
    usage: '{keyVarName valueVarName} dictionary script',
    run(interp: Interp, args: readonly Value[]): Eval {
      const [names, dictionary, body] = loopArguments(args, 'dict for');
      return runListLoop(interp, { form: 'dict for', names: [names], body }, [dictionary.sequence()]);
    },
  },
  {
    name: 'map',
    usage: '{keyVarName valueVarName} dictionary script',
    *run(interp: Interp, args: readonly Value[]): Eval {
      const [names, dictionary, body] = loopArguments(args, 'dict map');
      const { frame } = interp;
      const mapped: Value[] = [];
      for (const [key, value] of dictionary.entries()) {
        const result = yield* runIteration(interp, names, key, value, body, MAP_BODY);
        // tclsh keeps what has been mapped so far only where it compiles the loop.
        if (result instanceof Abrupt) return interp.activation?.mayInlineWithLocals ? TclDict.of(mapped) : '';
        if (result !== undefined) mapped.push(yield* settle(readVariable(frame, parseVariableName(names[0]))), result);
      }
      return TclDict.of(mapped);
    },
  },
  ...dictBindingCommands,
];

function loopArguments(args: readonly Value[], commandName: string): [readonly [Value, Value], TclDict, Value] {
  if (args.length !== 3) throw new WrongArgs();
  const [names, dictionary, body] = args as [Value, Value, Value];
  return [loopVariables(names, commandName), toDict(dictionary), body];
}
