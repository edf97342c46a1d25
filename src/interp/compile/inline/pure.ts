import type { Behaviour } from '../../runtime/command.js';
import { text } from '../../values/value.js';
import { callPure, Outputs } from '../execute/pure.js';
import { ALWAYS_MISSES, type Operand } from '../translate/builder.js';
import {
  type Argument,
  arrayOf,
  type Call,
  type Inliner,
  literalOf,
  type Translator,
} from '../translate/translator.js';
import { literalsOf } from './operands.js';
import { plainNames } from './variables.js';

// The builtins that frameless code can call as they are, since they run no script and look at no frame.

/** Tries `fastPath`. On a miss, frameless code calls the builtin directly, without deoptimising. */
export function attemptPure(
  translator: Translator,
  call: Call,
  builtin: Behaviour,
  args: readonly Operand[],
  fastPath: string = ALWAYS_MISSES,
): Operand {
  if (!translator.isFrameless) return translator.attempt(call, args, fastPath);
  const generally = translator.apply(callPure, 'i', translator.constant(builtin), arrayOf(args));
  return translator.attempt(call, args, `(${fastPath})??${generally}`);
}

export const pure: Inliner = (translator, call, builtin) =>
  attemptPure(translator, call, builtin, translator.arguments(call.args));

const sorting: Inliner = (translator, call, builtin) => {
  const mayCall = literalsOf(call.args.slice(0, -1))?.some((word) => text(word).startsWith('-c')) ?? true;
  return mayCall ? undefined : pure(translator, call, builtin);
};

/** A lower bound on the number of switches, whatever the computed arguments turn out to be. */
function switchCount(args: readonly Argument[]): number {
  let count = 0;
  for (let word = ''; word !== '--'; count += word === '-start' ? 2 : 1) {
    word = text(literalOf(args[count]) ?? '');
    if (!word.startsWith('-')) break;
  }
  return count;
}

/** A command that is pure but for setting the variables that its last arguments name. */
function withOutputs(inputCount: (args: readonly Argument[]) => number): Inliner {
  return (translator, call, builtin) => {
    const names = plainNames(call.args.slice(inputCount(call.args)));
    if (!names) return undefined;
    if (names.length === 0) return pure(translator, call, builtin);
    const args = translator.arguments(call.args);
    const stored = names.map((name, slot) => {
      const assigned = translator.variables.assign({ name, index: undefined }, 'x');
      return `((x=z[${slot}].value)===undefined||(${assigned})!==undefined)`;
    });
    if (!translator.isFrameless) return translator.attempt(call, args, ALWAYS_MISSES);
    const outputs = translator.constant(new Outputs(builtin, names));
    const code = `(z=${outputs}.call(i,${arrayOf(args)}))!==undefined&&${stored.join('&&')}?${outputs}.result:undefined`;
    return translator.attempt(call, args, code);
  };
}

const PURE = /^(?:mathfunc |string (?!is$)|dict (?:keys|values|merge|remove|replace)$|l(?:repeat|reverse|search)$)/;

export function pureInliners(names: Iterable<string>): Record<string, Inliner> {
  return {
    ...Object.fromEntries([...names].filter((name) => PURE.test(name)).map((name) => [name, pure])),
    lsort: sorting,
    scan: withOutputs(() => 2),
    'binary scan': withOutputs(() => 2),
    regexp: withOutputs((args) => switchCount(args) + 2),
    regsub: withOutputs((args) => switchCount(args) + 3),
  };
}
