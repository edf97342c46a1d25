import { evaluateCondition, evaluateExpr } from '../../expr/evaluate.js';
import type { Interp } from '../../interp.js';
import { type Builtin, command } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { Abrupt, BREAK, CONTINUE, Code, TclError } from '../../values/completion.js';
import { concat } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { type BodyKind, bodyOf, leaveBody, leaveIteration } from './body.js';

interface Branch {
  /** Undefined for `else`. */
  readonly condition: Value | undefined;
  readonly body: Value;
}

/** The branches of an `if`. Lazily, as a malformed clause is an error only after the conditions before it have run. */
export function* branchesOf(args: readonly Value[], name: Value = 'if'): Generator<Branch> {
  const malformed = (problem: string): TclError => new TclError(`wrong # args: ${problem}`, 'TCL WRONGARGS');
  let at = 0;
  const skip = (keyword: string): boolean => at < args.length && text(args[at] as Value) === keyword && ++at > 0;
  const take = (missing: string): Value => {
    const word = args[at++];
    if (word === undefined) throw malformed(`${missing} "${text(args[at - 2] ?? name)}" argument`);
    return word;
  };
  do {
    const condition = take('no expression after');
    skip('then');
    if (at === args.length) yield { condition, body: '' };
    yield { condition, body: take('no script following') };
  } while (skip('elseif'));
  if (at === args.length) return;
  skip('else');
  const body = take('no script following');
  if (at < args.length) throw malformed('extra words after "else" clause in "if" command');
  yield { condition: undefined, body };
}

export const BRANCH: BodyKind = { inlined: 'everywhere' };

const ifCommand: Builtin = {
  name: 'if',
  *run(interp, args, name): Eval {
    const preceding: Value[] = [];
    let chosen: Value | undefined;
    for (const { condition, body } of branchesOf(args, name)) {
      if (chosen !== undefined) continue;
      const truth = condition === undefined ? 1 : yield* evaluateCondition(interp, condition);
      if (truth instanceof Abrupt) return truth;
      if (truth) chosen = body;
      else preceding.push(body);
    }
    interp.running?.noteChosenBody(() => preceding);
    return chosen === undefined ? '' : leaveBody(interp, yield* interp.eval(chosen), chosen, BRANCH);
  },
};

export const WHILE_BODY = bodyOf('while', 'everywhere');
export const FOR_BODY = bodyOf('for', 'everywhere');
export const FOR_START: BodyKind = { context: () => '"for" initial command', inlined: 'everywhere' };
export const FOR_NEXT: BodyKind = { context: () => '"for" loop-end command', inlined: 'everywhere' };

function* loop(interp: Interp, test: Value, body: Value, kind: BodyKind, next?: Value): Eval {
  const { hotSpots } = interp;
  const { osrCount } = hotSpots;
  for (let iteration = 0; ; iteration++) {
    const compiled = hotSpots.isDue(iteration, osrCount) && hotSpots.loop(interp, { form: 'test', test, next, body });
    if (compiled) return yield* settle(compiled.run(interp, undefined));
    const truth = yield* evaluateCondition(interp, test);
    if (truth !== 1) return truth instanceof Abrupt ? truth : '';
    const outcome = yield* interp.eval(body);
    const ending = outcome instanceof Abrupt ? leaveIteration(interp, outcome, body, kind) : undefined;
    if (ending !== undefined) return ending;
    if (next === undefined) continue;
    const stepped = yield* interp.eval(next);
    if (stepped instanceof Abrupt) return stepped.code === Code.break ? '' : leaveBody(interp, stepped, next, FOR_NEXT);
  }
}

export const controlCommands = [
  ifCommand,
  command('while', 'test command', (interp, [test, body]) => loop(interp, test, body, WHILE_BODY)),
  command('for', 'start test next command', function* (interp, [start, test, next, body]) {
    const started = yield* interp.eval(start);
    if (started instanceof Abrupt) return leaveBody(interp, started, start, FOR_START);
    return yield* loop(interp, test, body, FOR_BODY, next);
  }),
  command('break', '', () => BREAK),
  command('continue', '', () => CONTINUE),
  command('expr', 'arg ?arg ...?', (interp, args) => evaluateExpr(interp, args.length > 1 ? concat(args) : args[0])),
];
