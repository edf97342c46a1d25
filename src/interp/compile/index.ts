import { scriptOf } from '../runtime/evaluate.js';
import type { Frame } from '../runtime/frame.js';
import type { Namespace } from '../runtime/namespace.js';
import type { Compilable, Compiled } from '../runtime/tier.js';
import { END, FramelessUnit } from './frameless-unit.js';
import { substitution, templateOf } from './inline/enclosing.js';
import { inliners } from './inline/index.js';
import { listLoop, testLoop } from './inline/loops.js';
import { isExpression, isScript } from './inline/operands.js';
import { planFor } from './plan.js';
import { type Operand, TooComplex } from './translate/builder.js';
import { Translator } from './translate/translator.js';
import { Unit } from './unit.js';

function translate(translator: Translator, subject: Compilable): Operand | undefined {
  if (subject.form === 'whole') {
    const { source } = subject;
    if (!isScript(source)) return undefined;
    return translator.within({ source, kind: 'whole' }, () => translator.script(scriptOf(source)));
  }
  if (subject.form === 'template') {
    const template = templateOf(subject.source);
    return template && substitution(translator, 0, subject.source, template);
  }
  if (!isScript(subject.body)) return undefined;
  if (subject.form !== 'test') return listLoop(translator, subject, 0);
  return isExpression(subject.test) && isScript(subject.next ?? '') ? testLoop(translator, subject) : undefined;
}

export function compile(subject: Compilable, namespace: Namespace, frame: Frame): Compiled | undefined {
  const signature = subject.form === 'whole' ? subject.signature : undefined;
  const translator = new Translator(inliners(), namespace, signature);
  try {
    const result = translate(translator, subject);
    if (!result) return undefined;
    translator.emit(`return ${result.code};`);
    const plan = planFor(translator, subject, frame);
    return new Unit(translator, (framed) => {
      if (!plan) return undefined;
      const second = new Translator(inliners(), namespace, signature, plan);
      const { code } = translate(second, subject) as Operand;
      if (second.sites.length !== translator.sites.length) throw new TypeError('the translations of a body differ');
      second.emit(signature ? `return ${code};` : `s0=${code};at=${END};`);
      second.temporary(0);
      return new FramelessUnit(framed, second, plan, signature);
    });
  } catch (thrown) {
    // Besides our own limits, the stack may overflow, and Node can be configured to refuse generated code.
    if (thrown instanceof TooComplex || thrown instanceof RangeError || thrown instanceof EvalError) return undefined;
    throw thrown;
  }
}
