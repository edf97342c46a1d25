import { defineProcedure } from '../builtins/language/procedures.js';
import type { Interp } from '../interp.js';
import { assignAll } from '../runtime/access.js';
import { command } from '../runtime/command.js';
import { capture } from '../runtime/dispatch.js';
import { type Eval, settle } from '../runtime/fiber.js';
import { deleteCommand } from '../runtime/lifetime.js';
import type { Namespace } from '../runtime/namespace.js';
import { Procedure } from '../runtime/proc.js';
import { Abrupt, TclError } from '../values/completion.js';
import { text, type Value } from '../values/value.js';
import { ObjectCommand } from './calls.js';
import { allocate, assignClass } from './lifetime.js';
import { toObject } from './lookup.js';
import { parametersOf } from './methods.js';
import { type Definitions, Foundation, type OoObject } from './model.js';

/** Gives `target` the procedures and variables of `source`. */
export function* copyContents(interp: Interp, source: Namespace, target: Namespace): Eval {
  for (const [name, { original }] of source.commands)
    if (original.behaviour instanceof Procedure) {
      const { routine } = original.behaviour;
      yield* settle(defineProcedure(interp, target, name, parametersOf(routine), routine.body));
    }
  const assignments: [Value, Value][] = [];
  for (const [key, variable] of source.variables) {
    const { stored, elements } = variable.target();
    const name = target.qualify(text(key));
    if (stored !== undefined) assignments.push([name, stored]);
    if (elements?.size === 0) interp.invoke('::array', ['set', name, '']);
    for (const [index, element] of elements ?? [])
      if (element.stored !== undefined) assignments.push([`${name}(${index})`, element.stored]);
  }
  return yield* settle(assignAll(interp.frame, assignments, ''));
}

function copyDefinitions(source: Definitions, target: Definitions): void {
  for (const { name, implementation, isPublic } of source.methods.values())
    target.setMethod(name, implementation?.copy?.() ?? implementation, isPublic);
  target.filters = source.filters;
  target.variables = source.variables;
  target.setMixins(source.mixins);
}

function copyObject({ own, asClass }: OoObject, copy: OoObject): void {
  if (own) copyDefinitions(own, copy.customize());
  if (!asClass || !copy.asClass) return;
  copyDefinitions(asClass, copy.asClass);
  copy.asClass.setSuperclasses(asClass.superclasses);
  for (const { name, implementation } of asClass.specials.values())
    copy.asClass.setSpecial(name, implementation?.copy?.() ?? implementation);
}

export const copyCommand = command('copy', 'sourceName ?targetName? ?targetNamespace?', function* (interp, args) {
  const source = toObject(interp.frame, args[0]);
  const [, name, namespace] = args.map((word) => text(word) || undefined);
  if (namespace !== undefined && interp.frame.namespace.descendant(namespace))
    return new TclError(`${namespace} refers to an existing namespace`);
  if (source === interp.service(Foundation).classOfClasses.owner)
    return new TclError('may not clone the class of classes', 'TCL OO CLONING_CLASS');
  const copy = assignClass(interp, allocate(interp, name, namespace), source.class);
  copyObject(source, copy);
  const outcome = yield* capture(() =>
    new ObjectCommand(copy, false).run(interp, ['<cloned>', source.name], copy.name),
  );
  if (!(outcome instanceof Abrupt)) return copy.isGone ? '' : copy.name;
  yield* deleteCommand(copy.command);
  return outcome instanceof TclError
    ? outcome.addContext('(while performing post-copy callback)')
    : new TclError(outcome.value);
});
