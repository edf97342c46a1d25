import { matcher } from '../../builtins/collections/matching.js';
import { bodiesBefore } from '../../builtins/language/body.js';
import { BRANCH, branchesOf } from '../../builtins/language/control.js';
import { CATCH_BODY, finishCatch } from '../../builtins/language/errors.js';
import { type Arm, armKind, type SwitchOptions, switchArms, switchOptions } from '../../builtins/language/switch.js';
import { Code, type Outcome } from '../../values/completion.js';
import { TclDict } from '../../values/dict.js';
import { TclDouble } from '../../values/double.js';
import { TclList } from '../../values/list.js';
import { keyOf, text, type Value } from '../../values/value.js';
import { exitFor } from '../execute/unwind.js';
import type { Label, Position } from '../sites.js';
import { condition, expression } from '../translate/expressions.js';
import { type Inliner, literalOf, type Translator } from '../translate/translator.js';
import { body, isExpression, isScript, literalsOf, outcomeOf, unlessMalformed } from './operands.js';
import { inlineUnbraced } from './unbraced.js';

/** Each pattern that falls through gets a copy of the body. Past so much copied text, `switch` is called instead. */
const MAX_COPIED_TEXT = 4000;

export const inlineExpr: Inliner = (translator, call, builtin) => {
  const [source, excess] = literalsOf(call.args) ?? [];
  if (!isExpression(source) || excess !== undefined) return inlineUnbraced(translator, call, builtin);
  return translator.unlessRedefined(call, translator.arguments(call.args), () => expression(translator, source));
};

function testOf(translator: Translator, source: Value | undefined): string {
  return source === undefined ? 'true' : condition(translator, source);
}

export const inlineIf: Inliner = (translator, call) => {
  // The first condition may be substituted, as in `if $done`, as long as that gives an integer.
  const isComputed = call.args.length > 0 && literalOf(call.args[0]) === undefined;
  const written = literalsOf(call.args.slice(isComputed ? 1 : 0));
  const branches = written && unlessMalformed(() => [...branchesOf(isComputed ? [1, ...written] : written)]);
  if (!branches?.every((branch) => isExpression(branch.condition ?? 1) && isScript(branch.body))) return undefined;
  const args = translator.arguments(call.args);
  const first = args[0]?.code;
  return translator.unlessRedefined(call, args, () =>
    translator.choice(call.mark, (give) => {
      if (isComputed) translator.when(`typeof ${first}!=='number'`, () => give(translator.fallBack(call, args)));
      for (const [at, branch] of branches.entries()) {
        const isSubstituted = isComputed && at === 0;
        const test = isSubstituted ? `${first}!==0` : testOf(translator, branch.condition);
        translator.when(test, () =>
          give(body(translator, branch.body, BRANCH, { preceding: bodiesBefore(branches, branch) }, call.isUsed)),
        );
      }
      give(translator.literal(''));
    }),
  );
};

/** Returns a function that finds the first matching arm, or -1. */
function selector(arms: readonly Arm[], { mode, ignoreCase }: SwitchOptions): (subject: Value) => number {
  const otherwise = arms.findIndex(({ matchesAll }) => matchesAll);
  if (mode === '-exact' && !ignoreCase) {
    const positions = new Map(arms.map(({ pattern }, at) => [keyOf(pattern), at] as const).reverse());
    return (subject) => positions.get(keyOf(subject)) ?? otherwise;
  }
  const tests = arms.map(({ pattern, matchesAll }) => (matchesAll ? () => true : matcher(mode, pattern, ignoreCase)));
  return (subject) => tests.findIndex((matches) => matches(subject));
}

export const inlineSwitch: Inliner = (translator, call) => {
  const words = call.args.map((argument) => literalOf(argument) ?? '');
  const options = unlessMalformed(() => switchOptions(words));
  if (!options || (options.indexVariable ?? options.matchVariable) !== undefined) return undefined;
  const { subjectAt } = options;
  const mayBeOption = subjectAt < words.length - 2 && words[subjectAt - 1] !== '--';
  if (!literalsOf(call.args.filter((_, at) => at !== subjectAt || mayBeOption))) return undefined;
  const arms = unlessMalformed(() => switchArms(words.slice(subjectAt + 1)));
  const select = arms && unlessMalformed(() => selector(arms, options));
  if (!select || !arms.every((arm) => isScript(arm.body))) return undefined;
  const copies = arms.filter((arm, at) => arm.body === arms[at + 1]?.body);
  if (copies.reduce((total, arm) => total + text(arm.body).length, 0) > MAX_COPIED_TEXT) return undefined;
  const args = translator.arguments(call.args);
  return translator.unlessRedefined(call, args, () =>
    translator.choice(call.mark, (give) => {
      const chosen = translator.assign(
        call.mark,
        translator.fallible(translator.apply(select, `${args[subjectAt]?.code}`)),
      );
      translator.live = call.mark;
      for (const [at, arm] of arms.entries())
        translator.when(`${chosen.code}===${at}`, () =>
          give(body(translator, arm.body, armKind(options, arm), { preceding: bodiesBefore(arms, arm) }, call.isUsed)),
        );
      give(translator.literal(''));
    }),
  );
};

/** It is neither abrupt nor a result that has options. */
function isPlainValue(outcome: Outcome): boolean {
  return (
    typeof outcome !== 'object' ||
    outcome instanceof TclList ||
    outcome instanceof TclDict ||
    outcome instanceof TclDouble
  );
}

export const inlineCatch: Inliner = (translator, call) => {
  const [script, ...names] = literalsOf(call.args) ?? [];
  if (!isScript(script) || names.length > (translator.variables.haveSlots ? 2 : 0)) return undefined;
  const { mark } = call;
  return translator.unlessRedefined(call, translator.arguments(call.args), () => {
    const value = outcomeOf(translator, mark, (onAny) => body(translator, script, CATCH_BODY, { onAny }));
    const finish = translator.apply(finishCatch, 'i', value, ...names.map((name) => translator.constant(name)));
    const [name, options] = names;
    if (options !== undefined) return translator.awaited(mark, undefined, finish);
    const { variables } = translator;
    const assigned = name === undefined ? '' : `&&(${variables.assign(variables.named(name), value)})!==undefined`;
    return translator.awaited(mark, `${translator.apply(isPlainValue, value)}${assigned}?0:undefined`, finish);
  });
};

/** The innermost label that takes an outcome with this code, and whether it is that of a `catch`. */
function exitAt(start: Position | undefined, code: number): { label: Label; isCatch: boolean } | undefined {
  for (let position = start; position; position = position.scope.owner) {
    const label = exitFor(code, position.scope);
    if (label) return { label, isCatch: label === position.scope.onAny };
  }
  return undefined;
}

/** `break` or `continue`, in a loop that is a part of the same function. */
export function inlineJump(code: number): Inliner {
  return (translator, call) => {
    const exit = exitAt(translator.position, code);
    if (call.args.length > 0 || !exit || exit.isCatch) return undefined;
    translator.emit(`if(${translator.ok})break ${exit.label.name};`);
    return translator.fallBack(call, []);
  };
}

export const inlineReturn: Inliner = (translator, call) => {
  const leavesRoutine = translator.variables.haveSlots && !exitAt(translator.position, Code.return);
  if (call.args.length > 1 || !leavesRoutine) return undefined;
  const args = translator.arguments(call.args);
  translator.emit(`if(${translator.ok})return ${(args[0] ?? translator.literal('')).code};`);
  return translator.fallBack(call, args);
};
