import type { Value } from '../values/value.js';

export interface LiteralWord {
  readonly kind: 'literal';
  readonly value: Value;
  /** A backslash has been substituted in it. */
  readonly isEscaped: boolean;
}

/** `$name`, or `$name(index)`. */
export interface VariableWord {
  readonly kind: 'variable';
  readonly name: string;
  readonly index: Word | undefined;
}

/** `[script]`. */
export interface ScriptWord {
  readonly kind: 'script';
  readonly script: Script;
}

export interface JoinedWord {
  readonly kind: 'joined';
  readonly parts: readonly (LiteralWord | VariableWord | ScriptWord)[];
}

export type Word = LiteralWord | VariableWord | ScriptWord | JoinedWord;

/** A command as written. Lines count from the start of the text that was parsed, in nested brackets too. */
export interface CommandNode {
  readonly source: string;
  /** Where `source` begins in the text that was parsed. */
  readonly offset: number;
  readonly line: number;
  readonly words: readonly Word[];
  readonly wordLines: readonly number[];
  /** For each word, whether it has `{*}`; undefined if none has. */
  readonly expanded: readonly boolean[] | undefined;
}

/** A syntax error. It is raised only when the commands before it have run. */
export interface SyntaxFailure {
  readonly message: string;
  /** The command up to the fault. */
  readonly source: string;
  readonly line: number;
  /** More text could mend it. */
  readonly incomplete: boolean;
}

export interface Script {
  readonly commands: readonly CommandNode[];
  readonly failure: SyntaxFailure | undefined;
}
