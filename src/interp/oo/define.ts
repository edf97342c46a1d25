import type { Interp } from '../interp.js';
import { logCall, logRoutine } from '../runtime/activation.js';
import { type Builtin, command, WrongArgs } from '../runtime/command.js';
import { forward, invalidCommand } from '../runtime/dispatch.js';
import { finishFrame } from '../runtime/epilogue.js';
import { type Eval, settle } from '../runtime/fiber.js';
import { Frame } from '../runtime/frame.js';
import { type Namespace, splitName } from '../runtime/namespace.js';
import { completions } from '../values/choice.js';
import { type Outcome, shorten, TclError } from '../values/completion.js';
import { text, type Value } from '../values/value.js';
import { assignClass, deleteDependents, releaseClass } from './lifetime.js';
import { toClass, toObject } from './lookup.js';
import { Forward, ScriptMethod } from './methods.js';
import { CONSTRUCTOR, DESTRUCTOR, type Definitions, Foundation, type OoClass, OoObject } from './model.js';

const MAX_NAME_IN_TRACE = 30;

export function misuse(message: string): TclError {
  return new TclError(message, 'TCL OO MONKEY_BUSINESS');
}

function definedObject({ frame: { callContext } }: Interp): OoObject {
  if (!(callContext instanceof OoObject))
    throw misuse(
      'this command may only be called from within the context of an ::oo::define or ::oo::objdefine command',
    );
  if (callContext.isGone) throw misuse('this command cannot be called when the object has been deleted');
  return callContext;
}

/** What the definition script in progress is changing. */
export type Subject<T extends Definitions = Definitions> = (interp: Interp) => T;

export const ownDefinitions: Subject = (interp) => definedObject(interp).customize();

export const definedClass: Subject<OoClass> = (interp) => {
  const { asClass } = definedObject(interp);
  if (!asClass) throw misuse('attempt to misuse API');
  return asClass;
};

/** A class that a definition script names. The name means what it does where the definition was started. */
export function namedClass(interp: Interp, name: Value, complaint: string): OoClass {
  let { frame } = interp;
  while (frame.callContext instanceof OoObject && frame.caller) frame = frame.caller;
  return toClass(frame, name, complaint);
}

/** The full name of the command in `namespace` that `word` is a unique prefix of. */
function completeDefinition(namespace: Namespace, word: Value): string | undefined {
  const [match, otherMatch] = text(word) === '' ? [] : completions(text(word), [...namespace.commands.keys()]);
  return match !== undefined && otherMatch === undefined ? namespace.qualify(match) : undefined;
}

/** Runs `words`, a script or one command, as a definition of `object`. `written` are the words before them. */
function* define(
  interp: Interp,
  object: OoObject,
  subject: 'class' | 'object' | 'class object',
  written: readonly [Value, ...Value[]],
  words: readonly Value[],
): Eval {
  const namespace = interp.global.descendant(subject === 'class' ? 'oo::define' : 'oo::objdefine');
  if (!namespace) return misuse('cannot process definitions; support namespace deleted');
  const [first = '', ...rest] = words;
  const outer = interp.frame;
  const frame = new Frame(namespace, outer, written[0], [...written.slice(1), ...words]);
  let outcome: Outcome;
  frame.callContext = object;
  interp.frame = frame;
  try {
    outcome = yield* rest.length === 0
      ? interp.evalIn(frame, first)
      : settle(forward(interp, [...written, first], [completeDefinition(namespace, first) ?? first], rest));
  } finally {
    interp.frame = outer;
  }
  if (outcome instanceof TclError && rest.length === 0) {
    const name = shorten(object.name, MAX_NAME_IN_TRACE);
    logRoutine(outcome, frame, `in definition script for ${subject} "${name}"`);
  }
  return yield* settle(finishFrame(interp, frame, outcome));
}

export const definers = [
  command('define', 'className arg ?arg ...?', (interp, [target, ...words], name) => {
    const { owner } = toClass(interp.frame, target, `${text(target)} does not refer to a class`);
    return define(interp, owner, 'class', [name, target], words);
  }),
  command('objdefine', 'objectName arg ?arg ...?', (interp, [target, ...words], name) =>
    define(interp, toObject(interp.frame, target), 'object', [name, target], words),
  ),
  command('UnknownDefinition', '?arg ...?', function* (interp, [word, ...args]) {
    if (word === undefined) return new TclError('bad call of unknown handler', 'TCL OO BAD_UNKNOWN');
    definedObject(interp);
    const completed = completeDefinition(interp.frame.namespace, word);
    if (completed === undefined) return invalidCommand(word);
    const { tail } = splitName(completed);
    const outcome = yield* settle(interp.invoke(tail, args));
    if (outcome instanceof TclError) logCall(outcome, [tail, ...args]);
    return outcome;
  }),
];

function noSuchMethod(name: Value): TclError {
  return new TclError(`method ${text(name)} does not exist`, ['TCL', 'LOOKUP', 'METHOD', name]);
}

function methodDefinitions(subject: Subject): Builtin[] {
  const visibility = (verb: string, isPublic: boolean): Builtin =>
    command(verb, 'name ?name ...?', (interp, names) => {
      for (const name of names) subject(interp).setVisibility(text(name), isPublic);
      return '';
    });
  return [
    visibility('export', true),
    visibility('unexport', false),
    command('method', 'name args body', (interp, [name, parameters, body]) => {
      subject(interp).setMethod(text(name), ScriptMethod.written(interp, parameters, body));
      return '';
    }),
    command('forward', 'name cmdName ?arg ...?', (interp, [name, ...prefix]) => {
      subject(interp).setMethod(text(name), new Forward(prefix));
      return '';
    }),
    command('deletemethod', 'name ?name ...?', (interp, names) => {
      const definitions = subject(interp);
      definitions.changed();
      for (const name of names) if (!definitions.methods.delete(text(name))) return noSuchMethod(name);
      return '';
    }),
    command('renamemethod', 'oldName newName', (interp, [oldName, newName]) => {
      const definitions = subject(interp);
      const method = definitions.methods.get(text(oldName));
      if (!method) return noSuchMethod(oldName);
      if (method.name === text(newName)) return new TclError('cannot rename method to itself', 'TCL OO RENAME_TO_SELF');
      if (definitions.methods.has(text(newName)))
        return new TclError(`method called ${text(newName)} already exists`, 'TCL OO RENAME_OVER');
      definitions.methods.delete(method.name);
      method.name = text(newName);
      definitions.methods.set(method.name, method);
      definitions.changed();
      return '';
    }),
  ];
}

function defineSpecial(interp: Interp, name: string, parameters: Value, body: Value): Value {
  definedClass(interp).setSpecial(name, text(body) === '' ? undefined : ScriptMethod.written(interp, parameters, body));
  return '';
}

export const classDefinitions = [
  ...methodDefinitions(definedClass),
  command('constructor', 'arguments body', (interp, args) => defineSpecial(interp, CONSTRUCTOR, args[0], args[1])),
  command('destructor', 'body', (interp, [body]) => defineSpecial(interp, DESTRUCTOR, '', body)),
  command('self', 'arg ?arg ...?', (interp, words, name) =>
    define(interp, definedObject(interp), 'class object', [name], words),
  ),
];

function* changeClass(interp: Interp, [name, excess]: readonly Value[]): Eval {
  const { rootClass, classOfClasses } = interp.service(Foundation);
  const object = definedObject(interp);
  const { asClass } = object;
  if (asClass === rootClass) return misuse('may not modify the class of the root object class');
  if (asClass === classOfClasses) return misuse('may not modify the class of the class of classes');
  if (name === undefined || excess !== undefined) throw new WrongArgs();
  const ooClass = namedClass(interp, name, 'the class of an object must be a class');
  if (ooClass === asClass) return misuse('may not change classes into an instance of themselves');
  assignClass(interp, object, ooClass);
  if (!asClass || ooClass.reaches(classOfClasses)) return '';
  object.own?.setMixins(object.own.mixins.filter((mixin) => mixin !== asClass));
  yield* deleteDependents(interp, asClass);
  releaseClass(asClass);
  object.asClass = undefined;
  return '';
}

export const objectDefinitions = [
  ...methodDefinitions(ownDefinitions),
  { name: 'class', usage: 'className', run: changeClass },
];
