import type { Frame } from '../runtime/frame.js';
import { findVariable } from '../runtime/lookup.js';
import type { Compilable, Signature } from '../runtime/tier.js';
import { canMoveLocals, isPrivate } from './execute/locals.js';
import type { Translator } from './translate/translator.js';
import type { Plan } from './translate/variables.js';

/** The most locals and temporaries. The native stack must hold some hundreds of frameless calls. */
const MAX_SIZE = 100;

function forRoutine(usage: Plan, { defaults, takesRest, declared }: Signature): Plan | undefined {
  const parameterCount = defaults.length + (takesRest ? 1 : 0);
  if (usage.slice(0, parameterCount).some(({ storage }) => storage === 'variable' || storage === 'link'))
    return undefined;
  return usage.map(({ name, storage }, slot) => ({
    name,
    storage: slot >= parameterCount && declared.includes(name) ? 'link' : storage,
  }));
}

function forLoop(usage: Plan, frame: Frame): Plan {
  return usage.map(({ name, storage }) => {
    const variable = findVariable(frame, name, false);
    return { name, storage: variable && !isPrivate(variable) ? 'variable' : storage };
  });
}

/** How frameless code would hold the variables that `translator` has met. Undefined if there is to be no such code. */
export function planFor(translator: Translator, subject: Compilable, frame: Frame): Plan | undefined {
  const { usage } = translator.variables;
  if (subject.form === 'template' || !translator.suitsFrameless || usage.length + translator.mostLive > MAX_SIZE)
    return undefined;
  if (subject.form === 'whole') return subject.signature && forRoutine(usage, subject.signature);
  return canMoveLocals(frame, translator.reachesGlobals) ? forLoop(usage, frame) : undefined;
}
