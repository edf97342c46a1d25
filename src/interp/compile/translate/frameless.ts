import type { Interp } from '../../interp.js';
import type { Deopt, Entry, FramelessFunction } from '../../runtime/frameless.js';
import type { Signature } from '../../runtime/tier.js';
import { Variable } from '../../runtime/variable.js';
import { list } from '../../values/list.js';
import type { Value } from '../../values/value.js';
import { UNRESOLVED } from '../execute/variables.js';
import { numbered } from './builder.js';
import { instantiate, uniqueName } from './generate.js';
import { Printer } from './statements.js';
import type { Translator } from './translator.js';
import type { Plan } from './variables.js';

// Generates the two frameless functions: one for calls, and one for on-stack replacement of a run that has a frame.

export type DeoptHandler = (
  site: number,
  cause: unknown,
  temporaries: unknown[],
  locals: unknown[],
) => ReturnType<Deopt>;

export interface OsrFunction {
  /** `state` is the locals and then the temporaries. */
  readonly enter: (interp: Interp, entry: Entry, depthLeft: number, pc: number, ...state: unknown[]) => Value | Deopt;
  readonly points: ReadonlyMap<number, number>;
}

export const NOT_BEGUN: Deopt = () => undefined;

function ownVariable(name: string): Variable {
  return new Variable(undefined, undefined, name);
}

export class FramelessGenerator {
  constructor(
    private readonly translator: Translator,
    private readonly plan: Plan,
    private readonly onDeopt: DeoptHandler,
  ) {}

  forCalls({ defaults, takesRest, declared }: Signature): FramelessFunction {
    const { translator, plan } = this;
    const parameters = numbered(defaults.length, (slot) => `,v${slot}`) + (takesRest ? ',...rest' : '');
    const binding = ({ name, storage }: Plan[number], slot: number): string => {
      const fallback = defaults[slot];
      if (slot < defaults.length) return fallback === undefined ? '' : `v${slot}??=${translator.constant(fallback)};`;
      let initial = 'undefined';
      if (slot === defaults.length && takesRest) initial = translator.apply(list, 'rest');
      else if (declared.includes(name)) initial = `c.variables[${declared.indexOf(name)}]`;
      else if (storage === 'link') initial = translator.constant(UNRESOLVED);
      else if (storage === 'variable') initial = translator.apply(ownVariable, translator.constant(name));
      return `let v${slot}=${initial};`;
    };
    const opening = `if(d<=0||${translator.isYieldDue()})return ${translator.constant(NOT_BEGUN)};
i.commandCount++;
let u=i.frame${this.temporaries((index) => `,t${index},s${index}`)};${plan.map(binding).join('')}`;
    return this.make(parameters, opening, new Printer('none'));
  }

  forOsr(): OsrFunction {
    const printer = new Printer('loops');
    const parameters = `,pc${this.locals((slot) => `,v${slot}`)}${this.temporaries((index) => `,t${index}`)}`;
    const opening = `let u=i.frame.caller${this.temporaries((index) => `,s${index}=t${index}`)};`;
    return { enter: this.make(parameters, opening, printer), points: printer.points };
  }

  private temporaries(piece: (index: number) => string): string {
    return numbered(this.translator.mostLive, piece);
  }

  private locals(piece: (slot: number) => string): string {
    return numbered(this.plan.length, piece);
  }

  /** A deopt is a closure because V8 keeps optimised code when it first creates one, unlike a first call or array. */
  private make<T>(parameters: string, opening: string, printer: Printer): T {
    const { translator } = this;
    const copies = this.temporaries((index) => `,r${index}=s${index}`) + this.locals((slot) => `,w${slot}=v${slot}`);
    const state = `[${this.temporaries((index) => `r${index},`)}],[${this.locals((slot) => `w${slot},`)}]`;
    const source = `return(function ${uniqueName()}(i,c,d${parameters}){
${opening}
let n=c.namespace,at=0,why,x,y,z;
B:try{
${printer.print(translator.statements)}}catch(thrown){why=thrown}
{const site=at,cause=why${copies};return()=>${translator.constant(this.onDeopt)}(site,cause,${state})}})`;
    return instantiate(translator.constants, source);
  }
}
