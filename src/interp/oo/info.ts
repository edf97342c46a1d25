import type { Interp } from '../interp.js';
import { type Builtin, command, WrongArgs } from '../runtime/command.js';
import { ensemble } from '../runtime/ensemble.js';
import type { Frame } from '../runtime/frame.js';
import { choose } from '../values/choice.js';
import { type Outcome, TclError } from '../values/completion.js';
import { matchesGlob } from '../values/glob.js';
import { inHashOrder } from '../values/hash-order.js';
import { list } from '../values/list.js';
import { flag, text, type Value } from '../values/value.js';
import { buildChain, methodNames, type Receiver } from './chains.js';
import { classNames, findObject, showChain, toClass, toObject } from './lookup.js';
import { Forward, parametersOf, ScriptMethod } from './methods.js';
import { CONSTRUCTOR, DESTRUCTOR, type Definitions, Foundation, type Method } from './model.js';

/** What a subcommand that objects and classes have in common looks at. */
type Inspect = (frame: Frame, name: Value) => { definitions: Definitions | undefined; receiver: Receiver };

function matching(names: readonly string[], pattern: Value = '*'): Value {
  return list(names.filter((name) => matchesGlob(text(pattern), name)));
}

function asScript(implementation: Method['implementation'], errorCode: Value | Value[]): ScriptMethod['routine'] {
  if (implementation instanceof ScriptMethod) return implementation.routine;
  throw new TclError('definition not available for this kind of method', errorCode);
}

function definitionOf(implementation: Method['implementation'], errorCode: Value | Value[]): Value {
  const routine = asScript(implementation, errorCode);
  return list([parametersOf(routine), routine.body]);
}

function methodCode(name: Value): Value[] {
  return ['TCL', 'LOOKUP', 'METHOD', name];
}

function unknownMethod(name: Value): TclError {
  return new TclError(`unknown method "${text(name)}"`, methodCode(name));
}

function listMethods({ definitions, receiver }: ReturnType<Inspect>, words: readonly Value[]): Value {
  const options = words.map((word) => choose(word, ['-all', '-localprivate', '-private']));
  const scope = options.findLast((option) => option !== '-all');
  if (options.includes('-all')) return list(methodNames(receiver, scope === undefined));
  const methods = definitions?.methods ?? new Map<string, Method>();
  const isListed = ({ implementation, isPublic }: Method): boolean =>
    implementation !== undefined && (scope === undefined ? isPublic : scope === '-private');
  return list(inHashOrder([...methods.keys()]).filter((name) => isListed(methods.get(name) as Method)));
}

function commonParts(noun: 'objName' | 'className', inspect: Inspect): Builtin[] {
  const listing = (part: string, read: (definitions: Definitions) => Value): Builtin =>
    command(part, noun, ({ frame }, [name]) => {
      const { definitions } = inspect(frame, name);
      return definitions ? read(definitions) : '';
    });
  const ofMethod = (part: string, read: (implementation: Method['implementation'], name: Value) => Outcome): Builtin =>
    command(part, `${noun} methodName`, ({ frame }, [name, method]) => {
      const found = inspect(frame, name).definitions?.methods.get(text(method));
      return found ? read(found.implementation, method) : unknownMethod(method);
    });
  return [
    listing('filters', ({ filters }) => list(filters)),
    listing('mixins', ({ mixins }) => classNames(mixins)),
    listing('variables', ({ variables }) => list(variables)),
    ofMethod('methodtype', (implementation, name) => implementation?.type ?? unknownMethod(name)),
    ofMethod('definition', (implementation, name) => definitionOf(implementation, methodCode(name))),
    ofMethod('forward', (implementation, name) => {
      if (implementation instanceof Forward) return list(implementation.prefix);
      throw new TclError('prefix argument list not available for this kind of method', methodCode(name));
    }),
    command('call', `${noun} methodName`, ({ frame }, [name, method]) => {
      const chain = buildChain(inspect(frame, name).receiver, text(method), true);
      return chain ? showChain(chain) : new TclError('cannot construct any call chain');
    }),
    command('methods', `${noun} ?-option value ...?`, ({ frame }, [name, ...options]) =>
      listMethods(inspect(frame, name), options),
    ),
  ];
}

function isA(interp: Interp, args: readonly [Value, Value, ...Value[]], name: Value): boolean {
  const category = choose(args[0], ['class', 'metaclass', 'mixin', 'object', 'typeof'], 'category');
  const takesClass = category === 'mixin' || category === 'typeof';
  if (args.length !== (takesClass ? 3 : 2))
    throw new WrongArgs(takesClass ? 'objName className' : 'objName', [name, category]);
  const object = findObject(interp.frame, args[1]);
  if (!object || category === 'object') return object !== undefined;
  if (category === 'class') return object.asClass !== undefined;
  if (category === 'metaclass') return object.asClass?.reaches(interp.service(Foundation).classOfClasses) ?? false;
  const wanted = findObject(interp.frame, args[2] as Value)?.asClass;
  const candidates = category === 'mixin' ? (object.own?.mixins ?? []) : [object.class];
  return wanted !== undefined && candidates.some((candidate) => candidate.reaches(wanted));
}

export const objectInfo = ensemble('InfoObject', [
  ...commonParts('objName', (frame, name) => {
    const object = toObject(frame, name);
    return { definitions: object.own, receiver: object };
  }),
  command('class', 'objName ?className?', ({ frame }, [name, className]) => {
    const object = toObject(frame, name);
    if (className === undefined) return object.class.owner.name;
    const wanted = toClass(frame, className);
    return flag([object.class, ...(object.own?.mixins ?? [])].some((each) => each.reaches(wanted)));
  }),
  command('isa', 'category objName ?arg ...?', (interp, args, name) => flag(isA(interp, args, name))),
  command('namespace', 'objName', ({ frame }, [name]) => toObject(frame, name).namespace.fullName),
  command('vars', 'objName ?pattern?', ({ frame }, [name, pattern]) => {
    const variables = [...toObject(frame, name).namespace.variables.values()];
    const names = variables.filter(({ exists, link }) => exists || link).map(({ key }) => text(key));
    return matching(inHashOrder(names), pattern);
  }),
]);

export const classInfo = ensemble('InfoClass', [
  ...commonParts('className', (frame, name) => {
    const ooClass = toClass(frame, name);
    return { definitions: ooClass, receiver: { class: ooClass, own: undefined } };
  }),
  command('constructor', 'className', ({ frame }, [name]) => {
    const implementation = toClass(frame, name).specials.get(CONSTRUCTOR)?.implementation;
    return implementation ? definitionOf(implementation, 'TCL OO METHOD_TYPE') : '';
  }),
  command('destructor', 'className', ({ frame }, [name]) => {
    const implementation = toClass(frame, name).specials.get(DESTRUCTOR)?.implementation;
    return implementation ? asScript(implementation, 'TCL OO METHOD_TYPE').body : '';
  }),
  command('instances', 'className ?pattern?', ({ frame }, [name, pattern]) => {
    const names = toClass(frame, name).instances.map((object) => object.name);
    return matching(names, pattern);
  }),
  command('subclasses', 'className ?pattern?', ({ frame }, [name, pattern]) => {
    const { subclasses, mixedInto } = toClass(frame, name);
    const names = [...subclasses, ...mixedInto].map(({ owner }) => owner.name);
    return matching(names, pattern);
  }),
  command('superclasses', 'className', ({ frame }, [name]) => classNames(toClass(frame, name).superclasses)),
]);
