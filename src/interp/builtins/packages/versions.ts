import { TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';

/** A version's numbers. `a` and `b` stand between them as -2 and -1, so that 1.3a1 comes before 1.3. */
type Parts = readonly bigint[];

const ALPHA = -2n;
const BETA = -1n;
const NUMBERS = /^\d+(?:\.\d+)*$/;

function partsOf(version: string): Parts {
  const [release = '', letter, ...rest] = version.split(/([ab])/);
  if (rest.length > 1 || ![release, ...rest].every((numbers) => NUMBERS.test(numbers)))
    throw new TclError(`expected version number but got "${version}"`, 'TCL VALUE VERSION');
  const read = (numbers: string): bigint[] => numbers.split('.').map(BigInt);
  return [...read(release), ...(letter ? [letter === 'a' ? ALPHA : BETA] : []), ...rest.flatMap(read)];
}

function compareParts(left: Parts, right: Parts): number {
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const difference = (left[at] ?? 0n) - (right[at] ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

export function toVersion(value: Value): string {
  partsOf(text(value));
  return text(value);
}

export function isVersion(word: string): boolean {
  return /^\d+(?:[.ab]\d+)*$/.test(word) && !/[ab].*[ab]/.test(word);
}

export function isStable(version: string): boolean {
  return !/[ab]/.test(version);
}

export function compareVersions(left: string, right: string): number {
  return compareParts(partsOf(left), partsOf(right));
}

/** `min`, `min-` or `min-max`. */
export function toRequirement(value: Value): string {
  const [min = '', max, excess] = text(value).split('-');
  if (excess !== undefined)
    throw new TclError(`expected versionMin-versionMax but got "${text(value)}"`, 'TCL VALUE VERSIONRANGE');
  partsOf(min);
  if (max) partsOf(max);
  return text(value);
}

function meets(version: Parts, requirement: string): boolean {
  const [min = '', max] = requirement.split('-');
  if (max && compareVersions(min, max) === 0) return compareParts(version, partsOf(min)) === 0;
  // A bound includes its own pre-releases.
  const reaches = (bound: string): boolean => compareParts(version, [...partsOf(bound), ALPHA]) >= 0;
  if (max === undefined) return reaches(min) && version[0] === partsOf(min)[0];
  return reaches(min) && (max === '' || !reaches(max));
}

/** Whether the version meets one of the requirements, if there are any. */
export function satisfies(version: string, requirements: readonly string[]): boolean {
  return requirements.length === 0 || requirements.some((requirement) => meets(partsOf(version), requirement));
}

/** Requirements as errors show them, each after a space. */
export function showRequirements(requirements: readonly string[]): string {
  const show = (requirement: string): string => {
    const [min, max] = requirement.split('-');
    return min === max ? ` exactly ${min}` : ` ${requirement}`;
  };
  return requirements.map(show).join('');
}
