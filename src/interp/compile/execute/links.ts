import type { Frame } from '../../runtime/frame.js';
import { endsLikeElement, findVariable } from '../../runtime/lookup.js';
import type { Variable } from '../../runtime/variable.js';
import type { Value } from '../../values/value.js';
import { UNRESOLVED } from './variables.js';

// Fast paths of `global`, `variable` and `upvar`, for a new local and an existing target. Undefined on a miss.

export function link(frame: Frame, local: Variable, other: Variable | undefined): Value | undefined {
  const target = other?.link ?? other;
  if (!target?.exists || local.value !== undefined || !local.isPlain) return undefined;
  target.refCount++;
  frame.releaseAtEnd(local);
  local.link = target;
  return '';
}

/** The same for frameless code, whose local holds the other variable itself, or until then `UNRESOLVED`. */
export function linkTarget(local: Variable, other: Variable | undefined): Variable | undefined {
  const target = other?.link ?? other;
  return target?.exists && (local === UNRESOLVED || local === target) ? target : undefined;
}

/** The variable that `name` means in `frame`, unless it may be an element. */
export function findOther(frame: Frame | undefined, name: Value): Variable | undefined {
  return frame && typeof name === 'string' && !endsLikeElement(name) ? findVariable(frame, name, false) : undefined;
}
