import { FOR_BODY, FOR_NEXT, FOR_START, WHILE_BODY } from '../../builtins/language/control.js';
import { assignLoopVariable, LIST_LOOP_BODIES } from '../../builtins/language/foreach.js';
import type { ListLoop, TestLoop } from '../../runtime/tier.js';
import { toDict } from '../../values/dict.js';
import { elements, list, type Sequence, toList } from '../../values/list.js';
import type { Value } from '../../values/value.js';
import type { Label } from '../sites.js';
import type { Operand } from '../translate/builder.js';
import { condition } from '../translate/expressions.js';
import { type Inliner, literalOf, type Translator } from '../translate/translator.js';
import { body, isExpression, isScript, literalsOf, unlessMalformed } from './operands.js';

/** Repeats the body until it leaves by the label. */
function repeat(translator: Translator, emitBody: (onBreak: Label) => void): void {
  translator.labelled((end) => translator.loop(() => emitBody(end)));
}

export function testLoop(translator: Translator, { test, next, body: script }: TestLoop): Operand {
  repeat(translator, (onBreak) => {
    translator.emit(`if(!${condition(translator, test)})break ${onBreak.name};`);
    const kind = next === undefined ? WHILE_BODY : FOR_BODY;
    translator.labelled((onContinue) => body(translator, script, kind, { onBreak, onContinue }, false));
    if (next !== undefined) body(translator, next, FOR_NEXT, { onBreak }, false);
  });
  return translator.literal('');
}

/** The temporaries of a loop over lists that begin at `first`. */
function stateOf(
  translator: Translator,
  { names }: ListLoop,
  first: number,
): { lists: string[]; results: string; iterations: string; iteration: string } {
  translator.live = first;
  const next = (): string => translator.temporary();
  return { lists: names.map(next), results: next(), iterations: next(), iteration: next() };
}

/** A loop whose state is in the temporaries from `first` on. */
export function listLoop(translator: Translator, loop: ListLoop, first: number): Operand {
  const { form, names } = loop;
  const { lists, results, iterations, iteration } = stateOf(translator, loop, first);
  const { live } = translator;
  repeat(translator, (onBreak) => {
    translator.emit(`if(${iteration}>=${iterations})break ${onBreak.name};`);
    for (const [at, group] of names.entries())
      for (const [offset, name] of group.entries()) {
        const { code } = translator.assign(live, `${lists[at]}.at(${iteration}*${group.length}+${offset})??''`);
        const slowPath = translator.apply(
          assignLoopVariable,
          'i',
          translator.constant(form),
          translator.constant(name),
          code,
        );
        translator.awaited(live, translator.variables.assign(translator.variables.named(name), code), slowPath);
      }
    translator.live = live;
    translator.labelled((onContinue) => {
      const { code } = body(translator, loop.body, LIST_LOOP_BODIES[form], { onBreak, onContinue }, form === 'lmap');
      if (form === 'lmap') translator.emit(`${results}.push(${code});`);
    });
    translator.emit(`${iteration}++;`);
  });
  return form === 'lmap' ? translator.assign(first, translator.apply(list, results)) : translator.literal('');
}

function pairsOf(dictionary: Value): Sequence {
  return toDict(dictionary).sequence();
}

export function overLists(form: ListLoop['form']): Inliner {
  return (translator, call) => {
    const script = literalOf(call.args.at(-1));
    const variableLists = literalsOf(call.args.slice(0, -1).filter((_, at) => at % 2 === 0));
    const names = unlessMalformed(() => variableLists?.map(elements));
    if (call.args.length < 3 || call.args.length % 2 === 0 || !names || !isScript(script)) return undefined;
    const isWellFormed =
      form === 'dict for' ? names.length === 1 && names[0]?.length === 2 : names.every(({ length }) => length > 0);
    if (!isWellFormed) return undefined;
    const args = translator.arguments(call.args);
    return translator.unlessRedefined(call, args, () => {
      const loop = { form, names, body: script };
      const first = translator.live;
      const { lists, results, iterations, iteration } = stateOf(translator, loop, first);
      const read = form === 'dict for' ? pairsOf : toList;
      for (const [at, items] of lists.entries())
        translator.emit(`${items}=${translator.fallible(translator.apply(read, (args[at * 2 + 1] as Operand).code))};`);
      // A partial group takes a whole iteration, so this need not be a whole number.
      const counts = names.map(({ length }, at) => `${lists[at]}.length/${length}`);
      translator.emit(
        `${results}=${form === 'lmap' ? '[]' : '0'};${iterations}=Math.max(${counts.join(',')});${iteration}=0;`,
      );
      return listLoop(translator, loop, first);
    });
  };
}

export const inlineWhile: Inliner = (translator, call) => {
  const [test, script, excess] = literalsOf(call.args) ?? [];
  if (!isExpression(test) || !isScript(script) || excess !== undefined) return undefined;
  return translator.unlessRedefined(call, translator.arguments(call.args), () =>
    testLoop(translator, { form: 'test', test, next: undefined, body: script }),
  );
};

export const inlineFor: Inliner = (translator, call) => {
  const [start, test, next, script, excess] = literalsOf(call.args) ?? [];
  if (!isScript(start) || !isExpression(test) || !isScript(next) || !isScript(script) || excess !== undefined)
    return undefined;
  return translator.unlessRedefined(call, translator.arguments(call.args), () => {
    body(translator, start, FOR_START, {}, false);
    translator.live = call.mark;
    return testLoop(translator, { form: 'test', test, next, body: script });
  });
};
