import type { Interp } from '../../interp.js';
import type { Behaviour, Command } from '../../runtime/command.js';
import { Ensemble } from '../../runtime/ensemble.js';
import { TclError } from '../../values/completion.js';
import { UNSAFE_COMMANDS } from '../system/index.js';
import { familyOf } from './family.js';
import { moveToHidden } from './hiding.js';

/** The parts of the hidden ensembles that only compute. Any part that is not named here is taken away. */
const HARMLESS_PARTS = new Map([
  ['file', ['channels', 'join', 'pathtype', 'separator', 'split', 'system']],
  ['encoding', ['convertfrom', 'convertto', 'names']],
]);

function refusal(ensemble: string, part: string): TclError {
  return new TclError(`not allowed to invoke subcommand ${part} of ${ensemble}`, 'TCL SAFE SUBCOMMAND');
}

/** An ensemble's parts are commands in their own right, such as ::tcl::file::delete, which hiding it does not hide. */
function hideUnsafeParts(interp: Interp, name: string, { namespace }: Ensemble): void {
  for (const [partName, part] of [...namespace.commands]) {
    if (HARMLESS_PARTS.get(name)?.includes(partName)) continue;
    const { behaviour } = part;
    let replacement: Behaviour = { run: () => refusal(name, partName) };
    if (partName === 'system' && name === 'encoding') {
      // The system encoding may be read. Setting it would change it for every interpreter.
      replacement = { run: (...call) => (call[1].length > 0 ? refusal(name, partName) : behaviour.run(...call)) };
    } else moveToHidden(interp, part, `tcl:${name}:${partName}`);
    interp.define(partName, replacement, namespace);
  }
}

/** Hides every command that reaches outside the interpreter. */
export function makeSafe(interp: Interp): void {
  familyOf(interp).isSafe = true;
  for (const name of [...UNSAFE_COMMANDS, 'load', 'unload']) {
    const command = interp.global.commands.get(name) as Command;
    if (command.behaviour instanceof Ensemble) hideUnsafeParts(interp, name, command.behaviour);
    moveToHidden(interp, command, name);
  }
  interp.global.variables.delete('tcl_library');
}
