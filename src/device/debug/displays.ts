import type { Datum } from '../common/datum.js';
import { DeviceError, isDeviceError, quote } from '../common/errors.js';
import type { Core } from '../target/core.js';
import { Expression, evaluate } from './expression/expression.js';
import { readOrNote } from './variables/reading.js';
import { Scope } from './variables/scope.js';

/** Returns its value now. A wrong name is an error, and a value that cannot be read yet is not. */
export async function addDisplay(core: Core, source: string, hex: boolean, signal?: AbortSignal): Promise<Datum> {
  const scope = await Scope.of(core, undefined, signal);
  await new Expression(source).check(scope);
  core.displays.set(source, { hex });
  return readOrNote(() => evaluate(scope, source), { hex });
}

export function removeDisplay({ displays }: Core, source: string): void {
  if (displays.delete(source)) return;
  const known = [...displays.keys()].map((each) => quote(each)).join(', ');
  throw new DeviceError('USAGE', `${quote(source)} is not displayed; ${known ? `those are ${known}` : 'nothing is'}`);
}

/** By expression. Those that make no sense in the selected frame, such as another function's locals, are left out. */
export async function readDisplays(core: Core, signal?: AbortSignal): Promise<Map<string, Datum>> {
  const scope = await Scope.of(core, undefined, signal);
  const values = new Map<string, Datum>();
  for (const [source, options] of core.displays)
    try {
      const expression = new Expression(source);
      await expression.check(scope);
      values.set(source, await readOrNote(() => expression.evaluate(scope), options));
    } catch (error) {
      if (!isDeviceError(error, 'USAGE')) throw error;
    }
  return values;
}
