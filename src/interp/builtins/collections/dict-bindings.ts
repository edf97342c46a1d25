import type { Interp } from '../../interp.js';
import { assignAll, readVariable, unsetVariable, writeVariable } from '../../runtime/access.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { andThen, type Eval, isEval, type Result, settle } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { findVariable, parseVariableName } from '../../runtime/lookup.js';
import type { Outcome } from '../../values/completion.js';
import { type TclDict, toDict } from '../../values/dict.js';
import { text, type Value } from '../../values/value.js';
import { type BodyKind, leaveBody } from '../language/body.js';
import { valueIfReadable } from '../language/variables.js';
import { dictFind, dictGet, dictSet } from './nested-dicts.js';

// `dict update` and `dict with`, in which variables stand for a dictionary's entries while a body runs.

const UPDATE_BODY: BodyKind = { context: () => 'body of "dict update"', inlined: 'in procedures' };
export const WITH_BODY: BodyKind = { context: () => 'body of "dict with"', inlined: 'in procedures' };

/** The value of a scalar that has no trace, which needs no evaluation to read. */
function plainValue(frame: Frame, name: Value): Value | undefined {
  return findVariable(frame, text(name), false)?.target().value;
}

/** Puts the variables back into the dictionary at `path` within the variable `name`, if that is still there. */
function* writeBack(
  frame: Frame,
  name: Value,
  path: readonly Value[],
  keys: readonly Value[],
  variables: readonly Value[],
  outcome: Outcome,
): Eval {
  const whole = plainValue(frame, name) ?? (yield* valueIfReadable(frame, parseVariableName(name)));
  const found = whole === undefined ? undefined : dictFind(whole, path);
  if (found === undefined) return outcome;
  let inner = toDict(found);
  for (let at = 0; at < keys.length; at++) {
    const variable = variables[at] as Value;
    const value = plainValue(frame, variable) ?? (yield* valueIfReadable(frame, parseVariableName(variable)));
    inner = withEntry(inner, keys[at] as Value, value);
  }
  const written = writeVariable(frame, parseVariableName(name), path.length > 0 ? dictSet(whole, path, inner) : inner);
  if (isEval(written)) yield* written;
  return outcome;
}

function withEntry(dictionary: TclDict, key: Value, value: Value | undefined): TclDict {
  const old = dictionary.get(key);
  if (value === undefined) return old === undefined ? dictionary : dictionary.without(key);
  return value === old ? dictionary.canonical() : dictionary.with(key, value);
}

/** What `dict with` does before its body. Returns the dictionary whose entries are now variables. */
export function beginWith(frame: Frame, name: Value, path: readonly Value[]): Result {
  return andThen(plainValue(frame, name) ?? readVariable(frame, parseVariableName(name)), (whole) => {
    const opened = toDict(dictGet(whole, path));
    return assignAll(frame, opened.entries(), opened);
  });
}

export function finishWith(frame: Frame, name: Value, path: readonly Value[], opened: TclDict, outcome: Outcome): Eval {
  const keys = opened.keys();
  return writeBack(frame, name, path, keys, keys, outcome);
}

function* runBody(interp: Interp, body: Value, kind: BodyKind): Eval {
  return leaveBody(interp, yield* interp.eval(body), body, kind);
}

export const dictBindingCommands = [
  command('update', 'dictVarName key varName ?key varName ...? script', function* (interp, [name, ...words]) {
    if (words.length % 2 === 0) throw new WrongArgs();
    const { frame } = interp;
    const body = words.pop() as Value;
    const dictionary = toDict(yield* settle(readVariable(frame, parseVariableName(name))));
    const keys = words.filter((_, at) => at % 2 === 0);
    const variables = words.filter((_, at) => at % 2 === 1);
    for (const [at, key] of keys.entries()) {
      const value = dictionary.get(key);
      const variable = parseVariableName(variables[at] as Value);
      yield* value === undefined
        ? unsetVariable(frame, variable, false)
        : settle(writeVariable(frame, variable, value));
    }
    return yield* writeBack(frame, name, [], keys, variables, yield* runBody(interp, body, UPDATE_BODY));
  }),
  command('with', 'dictVarName ?key ...? script', function* (interp, [name, ...path]) {
    const { frame } = interp;
    const body = path.pop() as Value;
    const opened = (yield* settle(beginWith(frame, name, path))) as TclDict;
    return yield* finishWith(frame, name, path, opened, yield* runBody(interp, body, WITH_BODY));
  }),
];
