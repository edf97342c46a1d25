import type { Generated } from '../execute/run.js';
import { numbered } from './builder.js';
import { Printer } from './statements.js';
import type { Translator } from './translator.js';

/** Makes each function's text unique. V8 shares type feedback between identical ones, and then specialises none. */
let serial = 0;

export function uniqueName(): string {
  return `tcl${serial++}`;
}

/** The value that `source` returns. */
export function instantiate<T>(constants: ReadonlyMap<unknown, string>, source: string): T {
  return new Function(...constants.values(), `'use strict';\n${source}`)(...constants.keys());
}

/** Generates the main function or the resume function. */
export function generate({ statements, constants, mostLive, variables }: Translator, isMain: boolean): Generated {
  const printer = new Printer(isMain ? 'loops' : 'others');
  const code = printer.print(statements);
  const each = (piece: (index: number) => string): string => numbered(mostLive, piece);
  const source = `var isResume=${!isMain},loop=0${each((index) => `,s${index}`)};
return{
enter:(function ${uniqueName()}(a,pc${each((index) => `,t${index}`)}){
const f=a.frame,i=a.interp,n=f.namespace;${variables.declarations(isMain && printer.points.size > 1)}let iterations=0,x,y,z;
${code}}),
collect(){
const left={loop,temporaries:[${each((index) => `s${index},`)}]};
loop=0;${each((index) => `s${index}=0;`)}
return left}}`;
  const { enter, collect } = instantiate<Omit<Generated, 'points'>>(constants, source);
  return { enter, collect, points: printer.points };
}
