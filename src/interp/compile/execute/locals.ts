import type { Frame } from '../../runtime/frame.js';
import { findVariable } from '../../runtime/lookup.js';
import type { Variable } from '../../runtime/variable.js';
import { persistent } from '../../values/dict.js';
import type { Value } from '../../values/value.js';
import type { Plan } from '../translate/variables.js';
import { link } from './links.js';
import { UNRESOLVED } from './variables.js';

// Moves locals between a frame and frameless code. A routine has a slot for each, and a loop finds them by name.

function localAt(frame: Frame, plan: Plan, haveSlots: boolean, slot: number): Variable {
  return (haveSlots ? frame.slots[slot] : findVariable(frame, plan[slot]?.name as string, true)) as Variable;
}

/** It has no links and no traces, so only its own name reaches it. */
export function isPrivate(variable: Variable): boolean {
  return variable.isPlain && variable.refCount === 0 && !variable.isDeclared;
}

/** The globals count as locals of the global level, as long as the code has no other way to reach them. */
export function canMoveLocals({ layout, namespace }: Frame, reachesGlobals: boolean): boolean {
  return layout !== undefined || (namespace === namespace.global && !reachesGlobals);
}

/** Undefined unless the locals are as the plan needs them. */
export function loadLocals(frame: Frame, plan: Plan, haveSlots: boolean): unknown[] | undefined {
  const locals: unknown[] = [];
  for (const [slot, { storage }] of plan.entries()) {
    const variable = localAt(frame, plan, haveSlots, slot);
    if (storage === 'variable') locals.push(variable);
    else if (storage === 'link' && variable.link) locals.push(variable.link);
    else if (!isPrivate(variable)) break;
    else if (storage !== 'link') locals.push(variable.value);
    else if (variable.value === undefined) locals.push(UNRESOLVED);
    else break;
  }
  if (locals.length === plan.length) return locals;
  if (!haveSlots) for (const { name } of plan) findVariable(frame, name, false)?.discardIfUnused();
  return undefined;
}

export function storeLocals(frame: Frame, plan: Plan, haveSlots: boolean, locals: readonly unknown[]): void {
  for (const [slot, { storage }] of plan.entries()) {
    const variable = localAt(frame, plan, haveSlots, slot);
    const held = locals[slot] as Variable;
    if (storage === 'link') {
      if (held !== UNRESOLVED && !variable.link) link(frame, variable, held);
    } else if (storage !== 'variable') variable.value = persistent(locals[slot] as Value | undefined);
    else if (held !== variable) {
      variable.value = held.value;
      variable.elements = held.elements;
    }
    if (!haveSlots) variable.discardIfUnused();
  }
}
