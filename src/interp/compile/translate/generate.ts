import type { FramelessFunction, Spill } from '../../runtime/frameless.js';
import type { Signature } from '../../runtime/tier.js';
import { Variable } from '../../runtime/variable.js';
import { list } from '../../values/list.js';
import type { Value } from '../../values/value.js';
import type { Generated } from '../execute/run.js';
import { NOWHERE } from '../execute/variables.js';
import { numbered } from './builder.js';
import { Printer } from './statements.js';
import type { Translator } from './translator.js';
import type { Plan } from './variables.js';

/** V8 would let functions of the same text share what it learns of their types, and optimise none for its constants. */
let serial = 0;

/** Makes one of the two functions of what has been translated. */
export function generate({ statements, constants, mostLive, variables }: Translator, isMain: boolean): Generated {
  const printer = new Printer(isMain);
  const code = printer.print(statements);
  const each = (piece: (index: number) => string): string => numbered(mostLive, piece);
  const source = `'use strict';
var isDetour=${!isMain},loop=0${each((index) => `,s${index}`)};
return{
enter:(function tcl${serial++}(a,pc${each((index) => `,t${index}`)}){
const f=a.frame,i=a.interp,n=f.namespace;${variables.declarations(isMain && printer.points.size > 1)}let x,y,z;
${code}}),
collect(){
const left={loop,temporaries:[${each((index) => `s${index},`)}]};
loop=0;${each((index) => `s${index}=0;`)}
return left}}`;
  const { enter, collect } = new Function(...constants.values(), source)(...constants.keys());
  return { enter, collect, points: printer.points };
}

export interface GeneratedFrameless {
  readonly call: FramelessFunction;
  /** Makes the next call begin at `pc` with this state, in the current frame. */
  readonly prepare: (pc: number, locals: readonly unknown[], temporaries: readonly unknown[]) => void;
  readonly points: ReadonlyMap<number, number>;
}

export type Spiller = (site: number, cause: unknown, temporaries: unknown[], locals: unknown[]) => ReturnType<Spill>;

const NOT_BEGUN: Spill = () => undefined;

function ownVariable(name: string): Variable {
  return new Variable(undefined, undefined, name);
}

/** Code that gives the locals of a call their first values. */
function bindings(translator: Translator, plan: Plan, { defaults, takesRest, declared }: Signature): string {
  const initial = ({ name, storage }: Plan[number], slot: number): string | undefined => {
    const fallback: Value | undefined = defaults[slot];
    if (slot < defaults.length)
      return fallback === undefined ? undefined : `v${slot}??${translator.constant(fallback)}`;
    if (slot === defaults.length && takesRest) return translator.apply(list, `v${slot}`);
    if (declared.includes(name)) return `c.variables[${declared.indexOf(name)}]`;
    if (storage === 'link') return translator.constant(NOWHERE);
    return storage === 'variable' ? translator.apply(ownVariable, translator.constant(name)) : undefined;
  };
  return plan
    .map(initial)
    .map((code, slot) => (code ? `v${slot}=${code};` : ''))
    .join('');
}

/**
 * Makes the frameless function. It spills by returning a closure: unlike a call or an array, to make one for the first
 * time does not cost the function its optimised code.
 */
export function generateFrameless(
  translator: Translator,
  plan: Plan,
  signature: Signature | undefined,
  spiller: Spiller,
): GeneratedFrameless {
  const printer = new Printer(true);
  const code = printer.print(translator.statements);
  const temporaries = (piece: (index: number) => string): string => numbered(translator.mostLive, piece);
  const locals = (piece: (index: number) => string): string => numbered(plan.length, piece);
  const fixed = signature?.defaults.length ?? 0;
  const parameterCount = fixed + (signature?.takesRest ? 1 : 0);
  const source = `'use strict';
var firstPc=0,given,saved;
return{
call:(function tcl${serial++}(i,c,d${numbered(parameterCount, (slot) => `,${slot === fixed ? '...' : ''}v${slot}`)}){
const n=c.namespace;
let u=i.frame,pc=0,at=0,why,x,y,z${temporaries((index) => `,t${index},s${index}`)}${locals((slot) => (slot < parameterCount ? '' : `,v${slot}`))};
if(given===undefined){
if(d<=0||${translator.isPauseDue()})return ${translator.constant(NOT_BEGUN)};
i.commandCount++;${signature ? bindings(translator, plan, signature) : ''}
}else{
pc=firstPc;u=u.caller;${locals((slot) => `v${slot}=given[${slot}];`)}${temporaries((index) => `s${index}=t${index}=saved[${index}];`)}
given=saved=undefined}
B:try{
${code}}catch(thrown){why=thrown}
{const site=at,cause=why${temporaries((index) => `,r${index}=s${index}`)}${locals((slot) => `,w${slot}=v${slot}`)};
return()=>${translator.constant(spiller)}(site,cause,[${temporaries((index) => `r${index},`)}],[${locals((slot) => `w${slot},`)}])}}),
prepare(pc,locals,temporaries){firstPc=pc;given=locals;saved=temporaries}}`;
  const { constants } = translator;
  const { call, prepare } = new Function(...constants.values(), source)(...constants.keys());
  return { call, prepare, points: printer.points };
}
