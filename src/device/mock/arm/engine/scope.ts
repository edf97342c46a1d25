import { Word } from '../cpu/cpu.js';

/** The variables of fragments that stand for words of the core. */
export const STATE_VARIABLE = /\b(?:r\d+|f[nzcv])\b/g;

export function wordOf(variable: string): number {
  return variable[0] === 'r' ? Number(variable.slice(1)) : Word[variable[1] as 'n' | 'z' | 'c' | 'v'];
}

/** The objects and functions that generated code can name. */
export class Scope {
  private readonly names: RegExp;

  constructor(private readonly values: Readonly<Record<string, unknown>>) {
    this.names = new RegExp(`\\b(?:${Object.keys(values).join('|')})\\b`, 'g');
  }

  /** The source is ours, with nothing of the firmware in it but numbers. */
  compile<Compiled>(parameters: string, body: string): Compiled {
    const used = [...new Set(body.match(this.names))];
    // As constants, V8 builds them into the machine code.
    const source = `'use strict'; const { ${used} } = scope; return (function (${parameters}) { ${body} });`;
    return new Function('scope', source)(this.values);
  }
}
