import type { Interp } from '../../interp.js';
import { command, WrongArgs } from '../../runtime/command.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';
import { toInterp } from '../interps/family.js';

// C extensions cannot be loaded. Packages that have an accelerator catch the error and use their Tcl code instead.

function readLibrary(
  interp: Interp,
  args: readonly Value[],
  switches: readonly string[],
  verb: string,
): [string, string, boolean] {
  let at = 0;
  let isQuiet = false;
  while (at < args.length - (verb === 'LOAD' ? 1 : 0) && text(args[at] as Value).startsWith('-')) {
    const option = choose(args[at++] as Value, [...switches, '--']);
    if (option === '--') break;
    isQuiet ||= option === '-nocomplain';
  }
  if (at === args.length || args.length - at > 3) throw new WrongArgs();
  const [file = '', name = '', path] = args.slice(at).map(text);
  if (file === '' && name === '' && !isQuiet)
    throw new TclError('must specify either file name or package name', ['TCL', 'OPERATION', verb, 'NOLIBRARY']);
  if (!isQuiet) toInterp(interp, path);
  return [file, name, isQuiet];
}

export const loadCommands = [
  command('load', '?-global? ?-lazy? ?--? fileName ?packageName? ?interp?', (interp, args) => {
    const [file, name] = readLibrary(interp, args, ['-global', '-lazy'], 'LOAD');
    if (file === '') return new TclError(`package "${name}" isn't loaded statically`, 'TCL OPERATION LOAD NOTSTATIC');
    return new TclError(
      `couldn't load file "${file}": C extensions are not supported`,
      'TCL OPERATION LOAD UNSUPPORTED',
    );
  }),
  command('unload', '?-switch ...? fileName ?packageName? ?interp?', (interp, args) => {
    const [file, name, isQuiet] = readLibrary(interp, args, ['-nocomplain', '-keeplibrary'], 'UNLOAD');
    if (isQuiet) return '';
    if (file === '')
      return new TclError(
        `package "${name}" is loaded statically and cannot be unloaded`,
        'TCL OPERATION UNLOAD STATIC',
      );
    return new TclError(`file "${file}" has never been loaded`, 'TCL OPERATION UNLOAD NEVERLOADED');
  }),
];
