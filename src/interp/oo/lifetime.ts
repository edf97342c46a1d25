import { withoutYielding } from '../builtins/language/coroutines.js';
import type { Interp } from '../interp.js';
import { BackgroundErrors } from '../io/background-errors.js';
import { capture, toAbrupt } from '../runtime/dispatch.js';
import { type Eval, isValue, type Result } from '../runtime/fiber.js';
import { deleteCommand, deleteNamespace } from '../runtime/lifetime.js';
import { commandEpoch, type Namespace, noteCommandChange, splitName } from '../runtime/namespace.js';
import { Abrupt, TclError } from '../values/completion.js';
import { ObjectCommand, runStep } from './calls.js';
import { constructorChain, destructorChain } from './chains.js';
import { Call, Foundation, OoClass, OoObject } from './model.js';

function freshNamespace(interp: Interp, wanted: string | undefined): Namespace {
  const { namespace } = interp.frame;
  if (wanted !== undefined && !namespace.descendant(wanted)) return namespace.ensureDescendant(wanted);
  const foundation = interp.service(Foundation);
  const home = interp.global.children.get('oo') ?? interp.global.ensureDescendant('oo');
  let name: string;
  do name = `Obj${++foundation.namespacesMade}`;
  while (home.children.has(name));
  return home.ensureDescendant(name);
}

/** An object with its namespace and commands, but with no class yet. */
export function allocate(interp: Interp, name?: string, namespaceName?: string): OoObject {
  const { qualifiers, tail } = splitName(name ?? '');
  const home = name === undefined ? undefined : interp.frame.namespace.ensureDescendant(qualifiers);
  if (home?.commands.has(tail))
    throw new TclError(
      `can't create object "${name}": command already exists with that name`,
      'TCL OO OVERWRITE_OBJECT',
    );
  const namespace = freshNamespace(interp, namespaceName);
  const object = new OoObject(namespace);
  namespace.path = interp.service(Foundation).path;
  namespace.onDelete = () => destroyObject(interp, object);
  object.command = interp.define(
    home ? tail : namespace.name,
    new ObjectCommand(object, true),
    home ?? namespace.parent,
  );
  object.command.onDelete = () => (object.isDeleted ? undefined : deleteNamespace(interp, namespace));
  object.my = interp.define('my', new ObjectCommand(object, false), namespace);
  // Frameless code links its methods to each other directly, bypassing `my`.
  object.my.onDelete = () => object.isDeleted || commandEpoch.value++;
  return object;
}

/** Makes `object` an instance of `ooClass`, and a class itself if that is a metaclass. */
export function assignClass(interp: Interp, object: OoObject, ooClass: OoClass): OoObject {
  const { rootClass, classOfClasses } = interp.service(Foundation);
  object.setClass(ooClass);
  if (object.asClass || !ooClass.reaches(classOfClasses)) return object;
  object.asClass = new OoClass(object);
  object.asClass.setSuperclasses([rootClass]);
  return object;
}

/** Runs the constructors with what is left of `call` after `used` arguments. An object that they fail on is deleted. */
export function construct(interp: Interp, object: OoObject, { name, args, skipped }: Call, used: number): Result {
  const chain = constructorChain(object.class);
  if (chain.steps.length === 0) return object.name;
  // A copy of the arguments, so that a constructor's tail call is made here and not handed to our caller.
  const call = new Call(object, chain, 0, name, args.slice(), skipped + used);
  let result: Result;
  try {
    result = runStep(interp, call);
  } catch (thrown) {
    result = toAbrupt(thrown);
  }
  return isValue(result) && !object.isDeleted ? object.name : finishConstructing(object, result);
}

function* finishConstructing(object: OoObject, result: Result): Eval {
  const outcome = yield* capture(() => result);
  if (outcome instanceof Abrupt) yield* deleteCommand(object.command);
  else if (object.isDeleted) return new TclError('object deleted in constructor', 'TCL OO STILLBORN');
  else return object.name;
  return outcome instanceof TclError ? outcome : new TclError(outcome.value);
}

/** Runs the destructors, unless they have run. */
export function* destruct(interp: Interp, object: OoObject): Eval {
  if (object.hasRunDestructor) return '';
  object.hasRunDestructor = true;
  const chain = destructorChain(object.class);
  return chain.steps.length === 0 ? '' : yield* capture(() => runStep(interp, new Call(object, chain, 0, '', [], 0)));
}

/** Deletes everything that depends on a class: its subclasses and instances, and whatever mixes it in. */
export function* deleteDependents(interp: Interp, ooClass: OoClass): Eval<void> {
  const { rootClass, classOfClasses } = interp.service(Foundation);
  const classes = [...ooClass.subclasses, ...ooClass.mixedInto].map(({ owner }) => owner);
  for (const object of [...ooClass.instances, ...classes].reverse()) {
    const isRoot = object === rootClass.owner || object === classOfClasses.owner;
    // On the fiber's stack, as classes may inherit to any depth.
    if (!object.isDeleted && !isRoot) yield deleteCommand(object.command);
  }
}

export function releaseClass(ooClass: OoClass): void {
  ooClass.setMixins([]);
  for (const superclass of ooClass.superclasses) superclass.subclasses.delete(ooClass);
}

function* destroyObject(interp: Interp, object: OoObject): Eval<void> {
  const { rootClass, classOfClasses } = interp.service(Foundation);
  const { asClass } = object;
  object.isDeleted = true;
  // Compiled code that calls it by name must now look it up again.
  noteCommandChange(object.command.namespace, object.command.name);
  if (asClass) yield* deleteDependents(interp, asClass);
  const outcome = object.hasRunDestructor ? '' : yield* withoutYielding(interp, destruct(interp, object));
  if (outcome instanceof Abrupt) interp.service(BackgroundErrors).report(outcome);
  // If deleting the command started this, it keeps its name until the variables are gone.
  if (!object.command.isDeleted) yield* deleteCommand(object.command);
  yield* deleteCommand(object.my);
  object.class.members.delete(object);
  object.own?.setMixins([]);
  if (asClass) releaseClass(asClass);
  // The two root classes depend on each other.
  const twin = asClass === rootClass ? classOfClasses : asClass === classOfClasses ? rootClass : undefined;
  if (twin && !twin.owner.isDeleted) yield* deleteCommand(twin.owner.command);
}
