import { PC, Word } from '../cpu/cpu.js';
import type { Model } from '../cpu/model.js';
import type { Decoder } from '../thumb/decode.js';
import type { AccessKind, Emitter, JumpKind, Size } from '../thumb/form.js';
import { advanceIt, condition } from '../thumb/operations.js';
import { type Scope, STATE_VARIABLE, wordOf } from './scope.js';

/** Firmware that runs through data could otherwise fill the host's memory. */
const MAX_STEPS = 50_000;
/** But not the zero of `| 0` and `>>> 0`, which tells V8 the type. */
const NUMBER = /\b[1-9]\d*\b|(?<![|>] )\b0\b/g;

/** Executes one instruction, wherever it is. */
export interface Step {
  /** The pc is already past the instruction, and the state of an IT block is not. */
  readonly run: (address: number, numbers: readonly number[]) => void;
  /** Those of its fragment. Instructions that differ only in them share a function, since compiling one is slow. */
  readonly numbers: readonly number[];
  readonly isSystem: boolean;
  /** It jumps to where a register says, and is no return. */
  readonly isIndirect: boolean;
}

class StepEmitter implements Emitter {
  isSystem = false;
  isIndirect = false;

  constructor(
    readonly model: Model,
    readonly isInItBlock: boolean,
  ) {}

  address(offset: number): string {
    return `(pc + ${offset} | 0)`;
  }

  load(size: Size, kind: AccessKind = 'plain'): string {
    return `x = port.load(a, ${size}, '${kind}');`;
  }

  store(size: Size, value: string, kind: AccessKind = 'plain'): string {
    return `port.store(a, ${size}, ${value}, '${kind}');`;
  }

  loadWords(count: number): string {
    return `port.loadWords(a, ${count});`;
  }

  word(index: number): string {
    return `moved[${index}]`;
  }

  storeWords(values: readonly string[]): string {
    const moves = values.map((value, index) => `${this.word(index)} = ${value};`);
    return `${moves.join('')} port.storeWords(a, ${values.length});`;
  }

  guard(test: string, otherwise: string): string {
    return `if (!(${test})) { ${otherwise} }`;
  }

  branch(offset: number): string {
    return `R[${PC}] = pc + ${offset};`;
  }

  jump(kind: JumpKind, commit = ''): string {
    this.isIndirect = kind !== 'exchange';
    if (kind === 'plain') return `${commit} R[${PC}] = x & -2;`;
    return `${commit} exceptions.${kind === 'call' ? 'jump' : 'jumpOrReturn'}(x);`;
  }

  startItBlock(state: number): string {
    return `R[${Word.it}] = ${state};`;
  }

  system(code: string): string {
    this.isSystem = true;
    return code;
  }
}

/** The condition under which an instruction runs. BKPT has none. */
export function conditionIn(it: number, opcode: number): string {
  return it === 0 || opcode >> 8 === 0xbe ? 'true' : condition(it >> 4);
}

export class StepCompiler {
  private readonly steps = new Map<number, Step>();
  private readonly functions = new Map<string, Step['run']>();

  constructor(
    private readonly model: Model,
    private readonly decoder: Decoder,
    private readonly scope: Scope,
  ) {}

  /** `it` is the state of the IT block before the instruction. */
  stepFor(opcode: number, it: number): Step {
    const key = it * 2 ** 32 + opcode;
    let step = this.steps.get(key);
    if (step) return step;
    const e = new StepEmitter(this.model, it !== 0);
    const fragment = this.decoder.emit(opcode, e);
    const code = it ? `R[${Word.it}] = ${advanceIt(it)}; if (${conditionIn(it, opcode)}) { ${fragment} }` : fragment;
    const numbers: number[] = [];
    const body = code
      .replace(STATE_VARIABLE, (variable) => `R[${wordOf(variable)}]`)
      .replace(NUMBER, (digits) => `k[${numbers.push(Number(digits)) - 1}]`);
    const run = this.functions.get(body) ?? this.scope.compile<Step['run']>('pc, k', `let a, w, x, y; ${body}`);
    this.functions.set(body, run);
    step = { run, numbers, isSystem: e.isSystem, isIndirect: e.isIndirect };
    if (this.steps.size >= MAX_STEPS) this.steps.clear();
    this.steps.set(key, step);
    return step;
  }
}
