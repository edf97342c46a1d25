import type { Interp } from '../../interp.js';
import { writeVariable } from '../../runtime/access.js';
import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { type Eval, isEval, settle } from '../../runtime/fiber.js';
import { parseVariableName } from '../../runtime/lookup.js';
import type { ListLoop } from '../../runtime/tier.js';
import { Abrupt, TclError } from '../../values/completion.js';
import { elements, list, type Sequence, toList } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { type BodyKind, bodyOf, leaveIteration } from './body.js';

export const LIST_LOOP_BODIES = {
  foreach: bodyOf('foreach', 'in procedures'),
  lmap: bodyOf('lmap', 'in procedures'),
  'dict for': bodyOf('dict for', 'in procedures'),
} satisfies Record<ListLoop['form'], BodyKind>;

export function* assignLoopVariable(interp: Interp, form: ListLoop['form'], name: Value, value: Value): Eval<Value> {
  try {
    const written = writeVariable(interp.frame, parseVariableName(name), value);
    return isEval(written) ? yield* written : written;
  } catch (thrown) {
    const isCompiled = interp.activation?.mayInlineWithLocals;
    throw thrown instanceof TclError && !isCompiled && form !== 'dict for'
      ? thrown.addContext(`(setting ${form} loop variable "${text(name)}")`)
      : thrown;
  }
}

/** Runs a loop, given the items of each of its lists. */
export function* runListLoop(interp: Interp, loop: ListLoop, lists: readonly Sequence[]): Eval {
  const { form, names, body } = loop;
  const kind = LIST_LOOP_BODIES[form];
  const iterations = names.reduce(
    (most, group, at) => Math.max(most, Math.ceil((lists[at]?.length ?? 0) / group.length)),
    0,
  );
  const results: Value[] | undefined = form === 'lmap' ? [] : undefined;
  const { hotSpots } = interp;
  const { osrCount } = hotSpots;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const compiled = hotSpots.isDue(iteration, osrCount) && hotSpots.loop(interp, loop);
    if (compiled) return yield* settle(compiled.run(interp, undefined, [...lists, results, iterations, iteration]));
    for (const [at, group] of names.entries())
      for (const [offset, name] of group.entries())
        yield* assignLoopVariable(interp, form, name, lists[at]?.at(iteration * group.length + offset) ?? '');
    const outcome = yield* interp.eval(body);
    if (!(outcome instanceof Abrupt)) {
      results?.push(outcome);
      continue;
    }
    const ending = leaveIteration(interp, outcome, body, kind);
    if (ending instanceof Abrupt) return ending;
    if (ending !== undefined) break;
  }
  return results ? list(results) : '';
}

function listLoop(form: 'foreach' | 'lmap'): Builtin {
  return command(form, 'varList list ?varList list ...? command', (interp, args) => {
    if (args.length % 2 === 0) throw new WrongArgs();
    const names: (readonly Value[])[] = [];
    const lists: Sequence[] = [];
    for (let at = 0; at + 1 < args.length; at += 2) {
      const group = elements(args[at] as Value);
      if (group.length === 0)
        throw new TclError(`${form} varlist is empty`, `TCL OPERATION ${form.toUpperCase()} NEEDVARS`);
      names.push(group);
      lists.push(toList(args[at + 1] as Value));
    }
    return runListLoop(interp, { form, names, body: args.at(-1) as Value }, lists);
  });
}

export const foreachCommands = [listLoop('foreach'), listLoop('lmap')];
