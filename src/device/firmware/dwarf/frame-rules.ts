import type { Cursor } from '../cursor.js';

/** How to find what a register held in the caller. Offsets are from the CFA: the stack pointer before the call. */
export type Rule =
  | { readonly kind: 'lost' }
  | { readonly kind: 'saved' | 'computed'; readonly offset: number }
  | { readonly kind: 'moved'; readonly register: number }
  | { readonly kind: 'saved at' | 'computed by'; readonly expression: Buffer };

/** How to unwind from one address. A register with no rule is as the caller left it. */
export interface FrameRules {
  cfa: { readonly register: number; readonly offset: number; readonly expression?: Buffer };
  registers: Map<number, Rule>;
}

/** From a common information entry (CIE), which many functions share. */
export interface CieRules {
  readonly codeFactor: number;
  readonly dataFactor: number;
  readonly program: () => Cursor;
  readAddress(cursor: Cursor): bigint;
}

/** The instructions that keep their first operand in their low six bits. */
const Short = { advance: 1, offset: 2, restore: 3 } as const;
const Op = {
  nop: 0x00,
  setLocation: 0x01,
  advance1: 0x02,
  advance4: 0x04,
  offset: 0x05,
  restore: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  register: 0x09,
  remember: 0x0a,
  recall: 0x0b,
  cfa: 0x0c,
  cfaRegister: 0x0d,
  cfaOffset: 0x0e,
  cfaExpression: 0x0f,
  expression: 0x10,
  signedOffset: 0x11,
  signedCfa: 0x12,
  signedCfaOffset: 0x13,
  valueOffset: 0x14,
  signedValueOffset: 0x15,
  valueExpression: 0x16,
  gnuWindowSave: 0x2d,
  gnuArgumentsSize: 0x2e,
} as const;

function copy({ cfa, registers }: FrameRules): FrameRules {
  return { cfa, registers: new Map(registers) };
}

/** Runs call-frame instructions, which build the rules up address by address. */
class Interpreter {
  rules: FrameRules;
  private readonly remembered: FrameRules[] = [];

  constructor(
    private readonly cie: CieRules,
    private readonly initial: FrameRules,
    private location: bigint,
  ) {
    this.rules = copy(initial);
  }

  runTo(cursor: Cursor, address: bigint): FrameRules {
    while (!cursor.isAtEnd && this.location <= address) {
      const op = cursor.u8();
      if (op >> 6 === Short.advance) this.advance(op & 63);
      else if (op >> 6 === Short.offset) this.setRule(cursor, Op.offset, op & 63);
      else if (op >> 6 === Short.restore) this.setRule(cursor, Op.restore, op & 63);
      else if (op >= Op.advance1 && op <= Op.advance4) this.advance(cursor.uint(2 ** (op - Op.advance1)));
      else if (op === Op.setLocation) this.location = this.cie.readAddress(cursor);
      else if (op === Op.remember) this.remembered.push(copy(this.rules));
      else if (op === Op.recall) this.rules = this.remembered.pop() ?? this.rules;
      else if (op === Op.gnuArgumentsSize) cursor.uleb();
      else if (op !== Op.nop && op !== Op.gnuWindowSave && !this.setCfa(cursor, op))
        this.setRule(cursor, op, cursor.uleb());
    }
    return this.rules;
  }

  private advance(steps: number): void {
    this.location += BigInt(steps * this.cie.codeFactor);
  }

  /** False if the instruction is of another kind. */
  private setCfa(cursor: Cursor, op: number): boolean {
    const { rules } = this;
    const { dataFactor } = this.cie;
    const { register, offset } = rules.cfa;
    if (op === Op.cfa) rules.cfa = { register: cursor.uleb(), offset: cursor.uleb() };
    else if (op === Op.signedCfa) rules.cfa = { register: cursor.uleb(), offset: cursor.sleb() * dataFactor };
    else if (op === Op.cfaRegister) rules.cfa = { register: cursor.uleb(), offset };
    else if (op === Op.cfaOffset) rules.cfa = { register, offset: cursor.uleb() };
    else if (op === Op.signedCfaOffset) rules.cfa = { register, offset: cursor.sleb() * dataFactor };
    else if (op === Op.cfaExpression) rules.cfa = { register, offset, expression: cursor.block(cursor.uleb()) };
    else return false;
    return true;
  }

  private setRule(cursor: Cursor, op: number, register: number): void {
    const rule = op === Op.restore ? this.initial.registers.get(register) : this.readRule(cursor, op);
    if (rule) this.rules.registers.set(register, rule);
    else this.rules.registers.delete(register);
  }

  private readRule(cursor: Cursor, op: number): Rule | undefined {
    const { dataFactor } = this.cie;
    if (op === Op.offset) return { kind: 'saved', offset: cursor.uleb() * dataFactor };
    if (op === Op.signedOffset) return { kind: 'saved', offset: cursor.sleb() * dataFactor };
    if (op === Op.valueOffset) return { kind: 'computed', offset: cursor.uleb() * dataFactor };
    if (op === Op.signedValueOffset) return { kind: 'computed', offset: cursor.sleb() * dataFactor };
    if (op === Op.register) return { kind: 'moved', register: cursor.uleb() };
    if (op === Op.expression) return { kind: 'saved at', expression: cursor.block(cursor.uleb()) };
    if (op === Op.valueExpression) return { kind: 'computed by', expression: cursor.block(cursor.uleb()) };
    if (op === Op.undefined) return { kind: 'lost' };
    return op === Op.sameValue ? undefined : cursor.fail(`call-frame instruction ${op} is unknown`);
  }
}

/** The rules at an address of the function that begins at `start`. */
export function runFrameProgram(cie: CieRules, program: Cursor, start: bigint, address: bigint): FrameRules {
  const none = { cfa: { register: -1, offset: 0 }, registers: new Map() };
  const initial = new Interpreter(cie, none, start).runTo(cie.program(), address);
  return new Interpreter(cie, initial, start).runTo(program, address);
}
