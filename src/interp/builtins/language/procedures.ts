import type { Interp } from '../../interp.js';
import type { Origin } from '../../runtime/activation.js';
import { type Builtin, Command, command, WrongArgs } from '../../runtime/command.js';
import type { Result } from '../../runtime/fiber.js';
import type { Frame } from '../../runtime/frame.js';
import { callFrameless, type Enterable, type Entry } from '../../runtime/frameless.js';
import { deleteCommand, moveCommand, registerCommand } from '../../runtime/lifetime.js';
import { continuationsOfStored, locateArgument, type Tracking } from '../../runtime/location.js';
import { type Namespace, splitName } from '../../runtime/namespace.js';
import { Procedure, Routine } from '../../runtime/proc.js';
import { Return, shorten, TclError } from '../../values/completion.js';
import { elements } from '../../values/list.js';
import { type Memo, memoize } from '../../values/memo.js';
import { text, type Value } from '../../values/value.js';
import { familyOf } from '../interps/family.js';
import { toNamespace } from '../namespaces/names.js';
import UNKNOWN_BODY from './unknown.tcl?raw';

export function trackingOf(interp: Interp): Tracking {
  return familyOf(interp).tracksFrames ? 'thorough' : 'usual';
}

/** The origin of a routine whose body is an argument of the running command, or a part of one. */
export function originOfBody(interp: Interp, body: Value, identify: () => readonly Value[]): Origin {
  const location = locateArgument(interp.activation, body, trackingOf(interp));
  const { file, line = 1 } = location?.type === 'source' ? location : {};
  const continuations = location?.continuations ?? continuationsOfStored(interp.activation, body);
  return { isTopLevel: false, file, line, continuations, identify };
}

export function defineProcedure(
  interp: Interp,
  namespace: Namespace,
  name: string,
  parameters: Value,
  body: Value,
): Result {
  const origin = originOfBody(interp, body, () => (created.isDeleted ? [] : ['proc', created.fullName]));
  const procedure = new Procedure(new Routine(parameters, body, origin), namespace);
  const created: Command = new Command(name, namespace, procedure);
  created.onRename = () => {
    procedure.namespace = created.namespace;
  };
  return registerCommand(created) ?? '';
}

interface Lambda {
  readonly routine: Routine;
  readonly namespaceName: string | undefined;
}

function lambdaParts(source: string): readonly Value[] {
  try {
    return elements(source);
  } catch (thrown) {
    if (thrown instanceof TclError) return [];
    throw thrown;
  }
}

class Lambdas {
  readonly parse: Memo<Lambda>;

  constructor(interp: Interp) {
    this.parse = memoize((source) => {
      const [parameters, body, namespace, excess] = lambdaParts(source);
      if (parameters === undefined || body === undefined || excess !== undefined)
        throw new TclError(`can't interpret "${source}" as a lambda expression`, 'TCL VALUE LAMBDA');
      const written = namespace === undefined ? undefined : text(namespace);
      const namespaceName = written === undefined || written.startsWith('::') ? written : `::${written}`;
      try {
        // Reading the lambda as a list has lost its continuation lines.
        const origin = { ...originOfBody(interp, body, () => ['lambda', source]), continuations: [] };
        return { routine: new Routine(parameters, body, origin), namespaceName };
      } catch (thrown) {
        throw thrown instanceof TclError ? thrown.addContext(`(parsing lambda expression "${source}")`) : thrown;
      }
    });
  }
}

function describeLambda({ args }: Frame): string {
  return `lambda term "${shorten(text(args[0] as Value), 60)}"`;
}

/** As in tclsh, `unknown` is a procedure, so that a script can build on its body. */
export function defineUnknown(interp: Interp): void {
  defineProcedure(interp, interp.global, 'unknown', 'args', UNKNOWN_BODY);
}

function lambdaEntry(interp: Interp, { routine, namespaceName }: Lambda): Entry | undefined {
  const namespace = interp.global.descendant(namespaceName);
  return namespace?.state === 'alive' ? routine.entryIn(interp, namespace, true) : undefined;
}

export const applyCommand: Builtin & Enterable = {
  name: 'apply',
  usage: 'lambdaExpr ?arg ...?',
  run(interp, args, name): Result {
    if (args[0] === undefined) throw new WrongArgs();
    const lambda = interp.service(Lambdas).parse(text(args[0]));
    const entry = lambdaEntry(interp, lambda);
    const value = entry && callFrameless(interp, entry, args);
    if (value !== undefined) return value;
    const { routine, namespaceName } = lambda;
    const namespace = namespaceName === undefined ? interp.global : toNamespace(interp.global, namespaceName);
    const frame = routine.bind(interp, namespace, name, args, 1);
    if (!frame) throw new WrongArgs(`lambdaExpr ${routine.usage}`.trimEnd());
    return routine.run(interp, frame, describeLambda);
  },
  // Only for a lambda that has been applied, since where it is first applied settles its place in the source.
  entry(interp, source): Entry | undefined {
    const lambda = source === undefined ? undefined : interp.service(Lambdas).parse.known(text(source));
    return lambda && lambdaEntry(interp, lambda);
  },
};

export const procedureCommands = [
  command('proc', 'name args body', (interp, [name, parameters, body]) => {
    const { qualifiers, tail } = splitName(text(name));
    const namespace = interp.frame.namespace.descendant(qualifiers);
    if (!namespace)
      throw new TclError(`can't create procedure "${text(name)}": unknown namespace`, 'TCL VALUE COMMAND');
    try {
      return defineProcedure(interp, namespace, tail, parameters, body);
    } catch (thrown) {
      throw thrown instanceof TclError ? thrown.addContext(`(creating proc "${tail}")`) : thrown;
    }
  }),
  applyCommand,
  command('tailcall', '?command? ?arg ...?', ({ frame }, [name, ...args]) => {
    if (!frame.layout)
      throw new TclError('tailcall can only be called from a proc, lambda or method', 'TCL TAILCALL ILLEGAL');
    frame.endWith(name === undefined ? undefined : { namespace: frame.namespace, name, args });
    return new Return('');
  }),
  command('rename', 'oldName newName', function* ({ frame }, args) {
    const [oldName, newName] = [text(args[0]), text(args[1])];
    const renamed = frame.namespace.findCommand(oldName);
    if (!renamed)
      throw new TclError(`can't ${newName === '' ? 'delete' : 'rename'} "${oldName}": command doesn't exist`, [
        'TCL',
        'LOOKUP',
        'COMMAND',
        oldName,
      ]);
    if (newName === '') {
      yield* deleteCommand(renamed);
      return '';
    }
    const { qualifiers, tail } = splitName(newName);
    const namespace = frame.namespace.ensureDescendant(qualifiers);
    if (namespace.commands.has(tail))
      throw new TclError(`can't rename to "${newName}": command already exists`, 'TCL OPERATION RENAME TARGET_EXISTS');
    yield* moveCommand(renamed, namespace, tail);
    return '';
  }),
];
