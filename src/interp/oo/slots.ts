import type { Interp } from '../interp.js';
import { settle } from '../runtime/fiber.js';
import { parseVariableName } from '../runtime/lookup.js';
import { TclError, unwrap } from '../values/completion.js';
import { elements, list } from '../values/list.js';
import { text, type Value } from '../values/value.js';
import { callMethod, runLater } from './calls.js';
import { definedClass, misuse, namedClass, ownDefinitions, type Subject } from './define.js';
import { allocate, assignClass } from './lifetime.js';
import { classNames } from './lookup.js';
import { Forward, nativeMethod } from './methods.js';
import { Foundation, type Implementation, OoClass } from './model.js';
import { core } from './root-methods.js';

// The definitions that are lists, such as `mixin`, are objects of the class oo::Slot, which users may extend.

const DEFAULT_OPERATION = '--default-operation';

const PUBLIC_METHODS = {
  '-set': nativeMethod('method', '?arg ...?', (interp, items, { object }) =>
    callMethod(interp, object, ['Set', list(items)]),
  ),
  '-clear': nativeMethod('method', '', (interp, _, { object }) => callMethod(interp, object, ['Set', ''])),
  '-append': nativeMethod('method', '?arg ...?', function* (interp, items, { object }) {
    const old = elements(unwrap(yield* settle(callMethod(interp, object, ['Get']))));
    return yield* settle(callMethod(interp, object, ['Set', list([...old, ...items])]));
  }),
};

const PRIVATE_METHODS = {
  Get: nativeMethod('method', '', () => new TclError('unimplemented')),
  Set: nativeMethod('method', 'list', () => new TclError('unimplemented')),
  [DEFAULT_OPERATION]: new Forward(['my', '-append']),
  unknown: nativeMethod('method', '?arg ...?', (interp, items, call) =>
    text(items[0] ?? '').startsWith('-')
      ? runLater(interp, call, call.position + 1, 'next', items, 0)
      : callMethod(interp, call.object, [DEFAULT_OPERATION, ...items]),
  ),
  destroy: undefined,
};

function slot(
  name: string,
  get: (interp: Interp) => Value,
  set: (interp: Interp, items: readonly Value[]) => void,
): [string, Implementation, Implementation] {
  const setter = nativeMethod(core(`${name} Setter`), 'list', (interp, [items]) => {
    set(interp, elements(items));
    return '';
  });
  return [name, nativeMethod(core(`${name} Getter`), '', get), setter];
}

function toDeclaredName(value: Value): string {
  const name = text(value);
  const invalid = (fault: string): TclError =>
    new TclError(`invalid declared variable name "${name}": must not ${fault}`, 'TCL OO BAD_DECLVAR');
  if (name.includes('::')) throw invalid('contain namespace separators');
  if (parseVariableName(name).index !== undefined) throw invalid('refer to an array element');
  return name;
}

function commonSlots(home: string, subject: Subject): ReturnType<typeof slot>[] {
  const setFilters = (interp: Interp, names: readonly Value[]): void => {
    subject(interp).filters = names.map(text);
    subject(interp).changed();
  };
  const setMixins = (interp: Interp, names: readonly Value[]): void => {
    const definitions = subject(interp);
    const mixins = names.map((name) => namedClass(interp, name, 'may only mix in classes'));
    if (definitions instanceof OoClass && mixins.some((mixin) => mixin.reaches(definitions)))
      throw new TclError('may not mix a class into itself', 'TCL OO SELF_MIXIN');
    definitions.setMixins(mixins);
  };
  const setVariables = (interp: Interp, names: readonly Value[]): void => {
    subject(interp).variables = [...new Set(names.map(toDeclaredName))];
    subject(interp).changed();
  };
  return [
    slot(`${home}::filter`, (interp) => list(subject(interp).filters), setFilters),
    slot(`${home}::mixin`, (interp) => classNames(subject(interp).mixins), setMixins),
    slot(`${home}::variable`, (interp) => list(subject(interp).variables), setVariables),
  ];
}

function setSuperclasses(interp: Interp, names: readonly Value[]): void {
  const { rootClass, classOfClasses } = interp.service(Foundation);
  const ooClass = definedClass(interp);
  if (ooClass === rootClass) throw misuse('may not modify the superclass of the root object');
  const superclasses: OoClass[] = [];
  for (const name of names) {
    const superclass = namedClass(interp, name, 'only a class can be a superclass');
    if (superclasses.includes(superclass))
      throw new TclError('class should only be a direct superclass once', 'TCL OO REPETITIOUS');
    if (superclass.reaches(ooClass))
      throw new TclError('attempt to form circular dependency graph', 'TCL OO CIRCULARITY');
    superclasses.push(superclass);
  }
  const isMetaclass = ooClass !== classOfClasses && ooClass.reaches(classOfClasses);
  ooClass.setSuperclasses(names.length > 0 ? superclasses : [isMetaclass ? classOfClasses : rootClass]);
}

const SLOTS = [
  ...commonSlots('define', definedClass),
  slot('define::superclass', (interp) => classNames(definedClass(interp).superclasses), setSuperclasses),
  ...commonSlots('objdefine', ownDefinitions),
];

export function defineSlots(interp: Interp): void {
  const { classOfClasses } = interp.service(Foundation);
  const slotClass = assignClass(interp, allocate(interp, '::oo::Slot'), classOfClasses).asClass as OoClass;
  for (const [name, method] of Object.entries(PUBLIC_METHODS)) slotClass.setMethod(name, method, true);
  for (const [name, method] of Object.entries(PRIVATE_METHODS)) slotClass.setMethod(name, method, false);
  for (const [name, getter, setter] of SLOTS) {
    const own = assignClass(interp, allocate(interp, `::oo::${name}`), slotClass).customize();
    own.setMethod('Get', getter, false);
    own.setMethod('Set', setter, false);
    const replacesByDefault = name.endsWith('mixin') || name.endsWith('superclass');
    if (replacesByDefault) own.setMethod(DEFAULT_OPERATION, new Forward(['my', '-set']), false);
  }
}
