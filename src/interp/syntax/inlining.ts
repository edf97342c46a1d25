import { text } from '../values/value.js';
import type { CommandNode, Word } from './tree.js';
import { writtenElements } from './written-list.js';

function spelling(word: Word | undefined): string | undefined {
  return word?.kind === 'literal' ? text(word.value) : undefined;
}

function commandName(word: Word | undefined): string {
  const name = spelling(word) ?? '';
  return name.startsWith('::') ? name.slice(2) : name;
}

/** tclsh compiles no script that needs any substitution first, even of a backslash. */
export function isPlain(word: Word | undefined): boolean {
  return word?.kind === 'literal' && !word.isEscaped;
}

function areWrittenOut(words: readonly Word[]): boolean {
  return words.every(isPlain);
}

function namesLocalScalars(word: Word | undefined): boolean {
  return !/::|\(/.test(spelling(word) ?? '::');
}

/** For the words of a `try` that follow its body. */
function arePlainClauses(words: readonly Word[]): boolean {
  for (let at = 0; at < words.length; at += 4) {
    const [keyword, match, variables, script] = words.slice(at, at + 4);
    if (spelling(keyword) === 'finally') return isPlain(match);
    if (spelling(keyword) !== 'on' && (spelling(keyword) !== 'trap' || spelling(match) === '')) return false;
    const names = writtenElements(spelling(variables) ?? '') ?? [];
    if (match?.kind !== 'literal' || !namesLocalScalars(variables) || names.length > 2 || !isPlain(script))
      return false;
  }
  return true;
}

function arePlainArms(words: readonly Word[]): boolean {
  const listed = words.length === 1 ? writtenElements(spelling(words[0]) ?? '') : undefined;
  return areWrittenOut(words) && (listed ?? []).every(({ isVerbatim }) => isVerbatim);
}

const verdicts = new WeakMap<CommandNode, boolean>();

/**
 * Whether a command is written plainly enough for tclsh to compile its bodies inline, which shows in error traces.
 * The body in question must be written out as well.
 */
export function isWrittenForInlining(command: CommandNode): boolean {
  // A command without lines is a list that is being evaluated.
  if (command.expanded || command.wordLines.length === 0) return false;
  let verdict = verdicts.get(command);
  if (verdict === undefined) {
    verdict = isPlain(command.words[0]) && arePlainEnough(command.words);
    verdicts.set(command, verdict);
  }
  return verdict;
}

function arePlainEnough(words: readonly Word[]): boolean {
  switch (commandName(words[0])) {
    case '':
      return false;
    case 'if':
    case 'while':
    case 'expr':
    case 'subst':
      return areWrittenOut(words);
    case 'for':
      return areWrittenOut(words.slice(2));
    case 'try':
      return arePlainClauses(words.slice(2));
    case 'catch':
      return words.slice(2).every(namesLocalScalars);
    case 'foreach':
    case 'lmap':
      return (
        areWrittenOut(words.slice(-1)) &&
        words.slice(1, -1).every((word, at) => at % 2 === 1 || namesLocalScalars(word))
      );
    case 'dict':
      return (
        areWrittenOut(words.slice(-1)) &&
        spelling(words[1]) !== 'filter' &&
        (spelling(words[1]) === 'with' || namesLocalScalars(words[2]))
      );
    case 'switch': {
      const optionsEnd = words.findIndex((word) => spelling(word) === '--');
      if (optionsEnd < 0 && words.length !== 3) return false;
      const subjectAt = Math.max(optionsEnd, 0) + 1;
      return areWrittenOut(words.slice(0, subjectAt)) && arePlainArms(words.slice(subjectAt + 1));
    }
    default:
      return true;
  }
}

const INLINED_EVERYWHERE = new Set(['if', 'while', 'for', 'expr', 'switch', 'subst']);
const INLINED_IN_PROCEDURES = new Set(['foreach', 'lmap', 'catch', 'try', 'dict']);

/** Whether it is one of these commands, in any form. */
export function isControl({ words }: CommandNode): boolean {
  const name = commandName(words[0]);
  return INLINED_EVERYWHERE.has(name) || INLINED_IN_PROCEDURES.has(name);
}

/** How tclsh learns where the script that a command runs was written, if it does. */
export function scriptTracking({ words }: CommandNode): 'by its word' | 'as an argument' | 'if inlined' | 'never' {
  switch (commandName(words[0])) {
    case 'time':
    case 'case':
      return 'never';
    case 'eval':
      return words.length === 2 ? 'by its word' : 'never';
    case 'namespace':
      return words.length === 4 && spelling(words[1]) !== 'inscope' ? 'by its word' : 'never';
    case 'uplevel':
      return words.length <= 3 ? 'as an argument' : 'never';
    case 'expr':
    case 'subst':
      return 'if inlined';
    default:
      return 'by its word';
  }
}

/** Whether it is one of the commands whose bodies tclsh can compile inline. */
export function hasInlinedBodies(command: CommandNode | undefined, isInProcedure: boolean): boolean {
  const name = commandName(command?.words[0]);
  if (name === 'catch' && !isPlain(command?.words[1])) return false;
  // In these forms they set no variable.
  const length = command?.words.length ?? 0;
  if ((name === 'try' && length <= 4) || (name === 'catch' && length === 2)) return true;
  return INLINED_EVERYWHERE.has(name) || (isInProcedure && INLINED_IN_PROCEDURES.has(name));
}
