import { DeviceError, printable, quote } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { type Group, type Part, partsOf } from './model.js';

const MAX_CANDIDATES_SHOWN = 8;

/** Brackets need braces in Tcl, so `CH3` also names `CH[3]`. */
export function withoutBrackets(name: string): string {
  return name.replace(/[[\]]/g, '');
}

function loosely(name: string): string {
  return withoutBrackets(name).toLowerCase();
}

/** Takes the first of duplicate names, which vendors do declare. Case matters only to tell two names apart. */
export function pick<T extends { readonly name: string }>(choices: readonly T[], name: string): T | undefined {
  const exact = choices.find((choice) => choice.name === name);
  if (exact) return exact;
  const wanted = loosely(name);
  const close = choices.filter((choice) => loosely(choice.name) === wanted);
  const names = [...new Set(close.map((choice) => choice.name))];
  if (names.length <= 1) return close[0];
  throw new DeviceError('USAGE', `${quote(name)} is ambiguous; write ${listed(names)}`);
}

export function listed(names: readonly string[]): string {
  const more = names.length > MAX_CANDIDATES_SHOWN ? ', ...' : '';
  return printable(`one of ${names.slice(0, MAX_CANDIDATES_SHOWN).join(', ')}${more}`);
}

/** The empty path is the device. */
export function findPart(device: Group, path: string): Part {
  let part: Part = device;
  for (const name of path === '' ? [] : path.split('.')) {
    const parts = partsOf(part);
    const found = pick(parts, name);
    if (!found) {
      const { kind, path: parent } = part;
      const what = parent === '' ? 'peripheral' : kind === 'group' ? 'register' : 'field';
      const names = parts.map((each) => each.name);
      const advice = didYouMean(name, names, names.length > 0 ? `write ${listed(names)}` : 'it has none');
      throw new DeviceError('USAGE', printable(`no ${what} ${quote(name)}${parent && ` in ${parent}`}; ${advice}`));
    }
    part = found;
  }
  return part;
}

/** The names one level below a path. */
export function namesBelow(device: Group, path: string): string[] {
  return [...new Set(partsOf(findPart(device, path)).map(({ name }) => name))];
}
