import type { Interp } from '../../interp.js';
import { type Builtin, command, WrongArgs } from '../../runtime/command.js';
import { type Eval, settle } from '../../runtime/fiber.js';
import { deleteCommand } from '../../runtime/lifetime.js';
import { withSubcommands } from '../../runtime/subcommands.js';
import { TclError } from '../../values/completion.js';
import { elements, list } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { createAlias, deleteAlias, describeAlias } from './aliases.js';
import { familyOf, type InterpFactory, toInterp } from './family.js';
import { guardCommands } from './guard.js';
import { Limits } from './limits.js';
import { asSubcommand, OPERATIONS } from './operations.js';

/** Bounds a script that recursively creates children to run itself in. */
const MAX_INTERP_DEPTH = 100;

/** What a safe interpreter has from its parent, by aliases. */
const BORROWED_COMMANDS = ['::tcl::mathfunc::min', '::tcl::mathfunc::max', 'clock'];

function commandFor(child: Interp): Builtin {
  return withSubcommands('', 'cmd', [
    command('alias', 'aliasName ?targetName? ?arg ...?', (interp, [token, target, ...args]) => {
      if (target === undefined) return describeAlias(child, token);
      if (text(target) !== '') return createAlias(child, token, interp, [target, ...args]);
      if (args.length > 0) throw new WrongArgs();
      return deleteAlias(child, token);
    }),
    ...OPERATIONS.map((operation) =>
      asSubcommand(operation, '', (interp, args, name) => operation.run(interp, child, args, [name, operation.name])),
    ),
  ]);
}

/** Any evaluation in a deleted interpreter fails at its next command. Its channels are closed after that. */
function* tearDownChild(child: Interp): Eval<void> {
  const family = familyOf(child);
  const message = 'attempt to call eval in deleted interpreter';
  family.isDeleted = true;
  guardCommands(child, () => settle(new TclError(message, ['TCL', 'IDELETE', message])));
  if (family.parent) familyOf(family.parent).children.delete(family.name);
  for (const grandchild of [...family.children.values()]) yield* deleteInterp(grandchild);
  for (const alias of [...family.inbound, ...family.aliases.values()]) yield* deleteCommand(alias);
  if (family.activeCalls === 0) yield* child.cleanUp();
}

export function* deleteInterp(child: Interp): Eval<void> {
  const { command: childCommand } = familyOf(child);
  if (childCommand) yield* deleteCommand(childCommand);
}

/** Closes an interpreter's children when it closes. */
class ChildCleanup {
  constructor(parent: Interp) {
    parent.onClose(function* () {
      const errors: TclError[] = [];
      for (const child of familyOf(parent).children.values()) errors.push(...(yield* child.cleanUp()));
      return errors[0] ?? '';
    });
  }
}

function depthOf(interp: Interp): number {
  const { parent } = familyOf(interp);
  return parent ? depthOf(parent) + 1 : 0;
}

export function createChild(interp: Interp, path: Value, isSafe: boolean, create: InterpFactory): void {
  const names = elements(path);
  const parent = names.length < 2 ? interp : toInterp(interp, list(names.slice(0, -1)));
  const name = text(names.length < 2 ? path : (names.at(-1) as Value));
  const { children, isSafe: mustBeSafe } = familyOf(parent);
  if (children.has(name)) throw new TclError(`interpreter named "${name}" already exists, cannot create`);
  if (depthOf(parent) >= MAX_INTERP_DEPTH)
    throw new TclError(`interpreters may be nested at most ${MAX_INTERP_DEPTH} deep`, 'TCL LIMIT STACK');
  const child = create(parent.host, isSafe || mustBeSafe || familyOf(interp).isSafe);
  const childCommand = parent.define(
    name,
    commandFor(child),
    name.includes('::') ? parent.frame.namespace : parent.global,
  );
  Object.assign(familyOf(child), { parent, name, command: childCommand });
  children.set(name, child);
  childCommand.onDelete = () => tearDownChild(child);
  parent.service(ChildCleanup);
  if (familyOf(child).isSafe)
    for (const borrowed of BORROWED_COMMANDS) createAlias(child, borrowed, parent, [borrowed]);
  child.recursionLimit = parent.recursionLimit;
  child.setVariable('::tcl_interactive', 0);
  child.service(Limits).inherit(parent.service(Limits));
}
