import { shorten } from '../../interp/values/completion.js';

const MAX_FAULT_CHARACTERS = 4000;
const ACTUAL = /^---- (Result|Output|Error output) was:\n/;

/** tcltest's wordings of a mismatch, each with what is said in its place. */
const WORDINGS: readonly [RegExp, string][] = [
  [ACTUAL, 'actual:   '],
  [/^---- [\w ]+ should have been \(exact matching\):\n/, 'expected: '],
  [/^---- [\w ]+ should have been \((.*) matching\):\n/, 'expected ($1): '],
  [/^---- /, ''],
];

/** Quotes a value that begins or ends with white space, which would otherwise be invisible. */
function reword(fault: string): string {
  const [pattern, label] = WORDINGS.find(([wording]) => wording.test(fault)) ?? [/^/, ''];
  const heading = pattern.exec(fault)?.[0] ?? '';
  const value = shorten(fault.slice(heading.length), MAX_FAULT_CHARACTERS);
  const shown = /^\S(?:.*\S)?$/s.test(value) ? value : `"${value}"`;
  return heading.replace(pattern, label) + shown.replaceAll('\n', '\n          ');
}

/** Whether tcltest found an error in this stage that the case did not allow for. */
export function isUnexpectedError(stage: string, faults: readonly string[]): boolean {
  const heading = stage === 'body' ? '---- Test generated error;' : `---- Test ${stage} failed:`;
  return faults.some((fault) => fault.startsWith(heading));
}

/** A paragraph for each mismatch that tcltest found. Errors are left out: the runner reports them in more detail. */
export function describeMismatches(faults: readonly string[], hasThrown: (stage: string) => boolean): string[] {
  const paragraphs: string[] = [];
  const isReported = (fault: string): boolean =>
    /^---- error(?:Info|Code)/.test(fault) ||
    ['setup', 'body', 'cleanup'].some((stage) => hasThrown(stage) && isUnexpectedError(stage, [fault]));
  let isSkipping = false;
  for (const fault of faults) {
    const isSecondHalf = /^---- [\w ]+ should have been/.test(fault);
    if (!isSecondHalf) isSkipping = isReported(fault);
    if (isSkipping) continue;
    const subject = ACTUAL.exec(fault)?.[1];
    if (isSecondHalf) paragraphs.push(`${paragraphs.pop()}\n${reword(fault)}`);
    else paragraphs.push(`${subject ? `wrong ${subject.toLowerCase()}\n` : ''}${reword(fault)}`);
  }
  return paragraphs;
}
