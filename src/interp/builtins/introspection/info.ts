import { hostname } from 'node:os';
import { resolve } from 'node:path';
import type { Interp } from '../../interp.js';
import { assignAll, readVariable } from '../../runtime/access.js';
import { type Builtin, command } from '../../runtime/command.js';
import { ensemble } from '../../runtime/ensemble.js';
import { scriptOf } from '../../runtime/evaluate.js';
import { Procedure, type Routine } from '../../runtime/proc.js';
import { byName } from '../../runtime/subcommands.js';
import { isComplete } from '../../syntax/parser.js';
import type { Word } from '../../syntax/tree.js';
import { TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { flag, text, type Value } from '../../values/value.js';
import { toInterp } from '../interps/family.js';
import { errorStackOf } from '../language/errors.js';
import { valueIfReadable } from '../language/variables.js';
import { CurrentScript } from '../system/source.js';
import { frameCommands } from './frames.js';
import { nameCommands } from './names.js';

function toRoutine({ frame }: Interp, name: Value): Routine {
  const behaviour = frame.namespace.findCommand(text(name))?.original.behaviour;
  if (behaviour instanceof Procedure) return behaviour.routine;
  throw new TclError(`"${text(name)}" isn't a procedure`, ['TCL', 'LOOKUP', 'PROCEDURE', name]);
}

const procedureCommands = [
  command('args', 'procname', (interp, [name]) => list(toRoutine(interp, name).parameters.map((each) => each.name))),
  command('body', 'procname', (interp, [name]) => toRoutine(interp, name).body),
  command('default', 'procname arg varname', (interp, [name, wanted, variable]) => {
    const parameter = toRoutine(interp, name).parameters.find((each) => each.name === text(wanted));
    if (!parameter)
      throw new TclError(`procedure "${text(name)}" doesn't have an argument "${text(wanted)}"`, [
        'TCL',
        'LOOKUP',
        'ARGUMENT',
        wanted,
      ]);
    return assignAll(interp.frame, [[variable, parameter.fallback ?? '']], flag(parameter.fallback !== undefined));
  }),
];

function globalVariable(commandName: string, name: string): Builtin {
  return command(commandName, '', ({ globalFrame }) => readVariable(globalFrame, { name, index: undefined }));
}

const LIBRARY_EXTENSIONS: Partial<Record<NodeJS.Platform, string>> = { win32: '.dll', darwin: '.dylib' };

const installationCommands = [
  globalVariable('patchlevel', 'tcl_patchLevel'),
  globalVariable('tclversion', 'tcl_version'),
  command('library', '', function* ({ globalFrame }) {
    const folder = yield* valueIfReadable(globalFrame, { name: 'tcl_library', index: undefined });
    return folder ?? new TclError('no library has been specified for Tcl', 'TCL LOOKUP VARIABLE tcl_library');
  }),
  command('nameofexecutable', '', () => resolve(process.argv[1] ?? process.execPath)),
  command('hostname', '', () => hostname()),
  command('sharedlibextension', '', () => LIBRARY_EXTENSIONS[process.platform] ?? '.so'),
  command('loaded', '?interp?', (interp, [path]) => {
    toInterp(interp, path);
    return '';
  }),
];

/** tclsh counts this command twice, and has already counted one that is waiting for its result, such as a `set`. */
function countCommands(interp: Interp): number {
  const { activation } = interp;
  const isAwaited = (word: Word): boolean =>
    word.kind === 'script' && word.script.commands.some((each) => each === activation?.command);
  const { commands } = scriptOf(activation?.source ?? '');
  return ++interp.commandCount + flag(commands.some(({ words }) => words.some(isAwaited)));
}

const parts = [
  ...procedureCommands,
  ...nameCommands,
  ...frameCommands,
  ...installationCommands,
  command('script', '?filename?', (interp, [name]) => {
    const current = interp.service(CurrentScript);
    current.name = name ?? current.name;
    return current.name;
  }),
  command('cmdcount', '', countCommands),
  command('complete', 'command', (_, [script]) => flag(isComplete(text(script)))),
  command('coroutine', '', ({ coroutine }) => (coroutine && !coroutine.isDeleted ? coroutine.fullName : '')),
  command('errorstack', '?interp?', (interp, [path]) => {
    const { lastError } = toInterp(interp, path);
    return lastError ? errorStackOf(lastError) : '';
  }),
];

export const infoCommand = ensemble('info', parts.sort(byName));
