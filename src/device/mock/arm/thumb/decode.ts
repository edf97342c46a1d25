import { Cause } from '../cpu/faults.js';
import type { Model } from '../cpu/model.js';
import { CONTROL } from './control.js';
import { DATA_PROCESSING } from './data.js';
import { DSP } from './dsp.js';
import { FLOATING_POINT } from './floating-point.js';
import type { Emitter, Fields, Form } from './form.js';
import { LOADS_AND_STORES } from './load-store.js';
import { raise } from './operations.js';

/** The DSP forms fill gaps in the others, and so come first. */
export const FORMS: readonly Form[] = [...DSP, ...DATA_PROCESSING, ...LOADS_AND_STORES, ...CONTROL, ...FLOATING_POINT];

interface Matcher {
  readonly form: Form;
  readonly bits: string;
  readonly mask: number;
  readonly value: number;
}

/** Whether a halfword is the first of two. */
export function isWide(first: number): boolean {
  return first >= 0xe800;
}

function matcherOf(form: Form): Matcher {
  const bits = form.pattern.replaceAll(' ', '');
  let [mask, value] = [0, 0];
  for (const bit of bits) {
    mask = (mask << 1) | (bit <= '1' ? 1 : 0);
    value = (value << 1) | (bit === '1' ? 1 : 0);
  }
  return { form, bits, mask: bits.length === 16 ? mask | ~0xffff : mask, value };
}

function fieldsOf(bits: string, opcode: number): Fields {
  const fields: Record<string, number> = {};
  for (let index = 0; index < bits.length; index++) {
    const letter = bits[index] as string;
    if (letter > '1') fields[letter] = 2 * (fields[letter] ?? 0) + ((opcode >>> (bits.length - 1 - index)) & 1);
  }
  return fields as Fields;
}

/** The instructions of one core. An opcode of 32 bits has its first halfword on top, and so is negative. */
export class Decoder {
  private readonly matchers: readonly Matcher[];

  constructor(private readonly model: Model) {
    this.matchers = FORMS.filter(({ needs }) => !needs || model[needs]).map(matcherOf);
  }

  /** The fragment for an instruction. */
  emit(opcode: number, e: Emitter): string {
    const matcher = this.matchers.find(({ mask, value }) => (opcode & mask) === value);
    return matcher?.form.emit(fieldsOf(matcher.bits, opcode), e) ?? e.system(this.refuse(opcode));
  }

  /** A coprocessor that is absent or switched off is a fault of its own. */
  private refuse(opcode: number): string {
    const isForCoprocessor = opcode < 0 && ((opcode >>> 26) & 3) === 3 && ((opcode >>> 24) & 3) !== 3;
    if (!isForCoprocessor) return raise(Cause.UNDEFINSTR);
    const isForFpu = this.model.fp && (opcode & 0xe00) === 0xa00;
    return isForFpu ? `exceptions.requireFp(); ${raise(Cause.UNDEFINSTR)}` : raise(Cause.NOCP);
  }
}
