import { asScript } from '../builtins/language/levels.js';
import type { Interp } from '../interp.js';
import { logRoutine } from '../runtime/activation.js';
import { WrongArgs } from '../runtime/command.js';
import { finishFrame } from '../runtime/epilogue.js';
import { type Result, settle } from '../runtime/fiber.js';
import { Frame } from '../runtime/frame.js';
import { deleteCommand } from '../runtime/lifetime.js';
import { linkVariable, locateInNamespace, type Place, parseVariableName } from '../runtime/lookup.js';
import type { Namespace } from '../runtime/namespace.js';
import { TclError } from '../values/completion.js';
import { text, type Value } from '../values/value.js';
import { methodNames } from './chains.js';
import { copyContents } from './copy.js';
import { allocate, assignClass, construct, destruct } from './lifetime.js';
import { toObject } from './lookup.js';
import { nativeMethod } from './methods.js';
import { type Call, CONSTRUCTOR, type Implementation, type OoClass } from './model.js';

/** The type that tclsh shows for one of its own methods. */
export function core(name: string): string {
  return `core method: "${name}"`;
}

const destroy = nativeMethod(core('destroy'), '', function* (interp, _, { object }) {
  const outcome = yield* destruct(interp, object);
  yield* deleteCommand(object.command);
  return outcome;
});

const evaluate = nativeMethod(core('eval'), 'arg ?arg ...?', function* (interp, args, call) {
  const frame = new Frame(call.object.namespace, interp.frame, call.name, call.args);
  const shown = call.chain.isPublic ? call.object.name : 'my';
  const outcome = yield* interp.evalIn(frame, asScript(args));
  if (outcome instanceof TclError) logRoutine(outcome, frame, `in "${shown} eval" script`);
  return yield* settle(finishFrame(interp, frame, outcome));
});

const unknown = nativeMethod(core('unknown'), '?arg ...?', (_, [name], { object, chain, written }) => {
  if (name === undefined) return new WrongArgs('method ?arg ...?', written);
  const names = methodNames(object, chain.isPublic);
  const choices = names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names[0];
  const message =
    choices === undefined
      ? `object "${object.name}" has no ${chain.isPublic ? 'visible ' : ''}methods`
      : `unknown method "${text(name)}": must be ${choices}`;
  return new TclError(message, ['TCL', 'LOOKUP', 'METHOD', name]);
});

const variable = nativeMethod(core('variable'), '?varName ...?', ({ frame }, names, { object }) => {
  for (const name of names.map(text)) {
    if (name.includes('::'))
      throw new TclError(`variable name "${name}" illegal: must not contain namespace separator`, 'TCL UPVAR INVERTED');
    const place = locateInNamespace(object.namespace, parseVariableName(name), 'define');
    if (place.array)
      throw new TclError(`can't define "${name}": name refers to an element in an array`, 'TCL UPVAR LOCAL_ELEMENT');
    place.variable.declare();
    linkVariable(frame, name, place.variable, false);
  }
  return '';
});

function locateReferent(namespace: Namespace, fullName: Value, written: Value): Place {
  try {
    return locateInNamespace(namespace, parseVariableName(fullName), 'refer to');
  } catch (thrown) {
    if (thrown instanceof TclError) thrown.errorCode = ['TCL', 'LOOKUP', 'VARIABLE', written];
    throw thrown;
  }
}

const varname = nativeMethod(core('varname'), 'varName', (_, [name], { object }) => {
  const fullName = text(name).startsWith('::') ? name : object.namespace.qualify(text(name));
  const { variable, array, index } = locateReferent(object.namespace, fullName, name);
  const { table, key } = array ?? variable;
  if (table?.kind !== 'namespace') return fullName;
  if (array) variable.discardIfUnused();
  else variable.declare();
  return `${table.prefix}${key}${index === undefined ? '' : `(${text(index)})`}`;
});

const cloned = nativeMethod('method', 'originObject', (interp, [origin], { object }) =>
  copyContents(interp, toObject(interp.frame, origin).namespace, object.namespace),
);

function instantiate(interp: Interp, call: Call, ...names: Value[]): Result {
  const { asClass, name: className } = call.object;
  if (!asClass) throw new TclError(`object "${className}" is not a class`, 'TCL OO INSTANTIATE_NONCLASS');
  const [name, namespace] = names.map(text);
  if (name === '' || namespace === '')
    throw new TclError(`${name === '' ? 'object' : 'namespace'} name must not be empty`, 'TCL OO EMPTY_NAME');
  return construct(interp, assignClass(interp, allocate(interp, name, namespace), asClass), call, names.length);
}

const create = nativeMethod(core('create'), 'objectName ?arg ...?', (interp, [name], call) =>
  instantiate(interp, call, name),
);

const createWithNamespace = nativeMethod(
  core('createWithNamespace'),
  'objectName namespaceName ?arg ...?',
  (interp, [name, namespace], call) => instantiate(interp, call, name, namespace),
);

const createUnnamed: Implementation = { type: core('new'), invoke: (interp, call) => instantiate(interp, call) };

const defineNewClass = nativeMethod(core('oo::class constructor'), '?definitionScript?', (interp, [script], call) =>
  script === undefined ? '' : interp.invoke('::oo::define', [call.object.name, script]),
);

export function defineRootMethods(rootClass: OoClass, classOfClasses: OoClass): void {
  rootClass.setMethod('destroy', destroy);
  for (const [name, method] of Object.entries({ eval: evaluate, unknown, variable, varname, '<cloned>': cloned }))
    rootClass.setMethod(name, method, false);
  classOfClasses.setMethod('create', create);
  classOfClasses.setMethod('new', createUnnamed);
  classOfClasses.setMethod('createWithNamespace', createWithNamespace, false);
  classOfClasses.setSpecial(CONSTRUCTOR, defineNewClass);
  // A class needs a name, unless its metaclass says otherwise.
  classOfClasses.owner.customize().setVisibility('new', false);
}
