// A large result goes to memory, at an address that the function is given in its first register and that the debug
// information says nothing of. So its first instructions are read, to see where it has put that address.
import { range } from '../../arch/calling/convention.js';
import { disassemble, type Line, parseImmediate } from '../disassembly.js';
import type { Activation } from '../stack/activation.js';
import { startOf } from '../stack/unwind.js';

const MAX_INSTRUCTIONS = 64;
const JUMP = /^(?:c\.)?(?:b(?!ic|f)|cb|it|j|tb|ret|call|tail)/;
const STORE = /^(?:c\.)?(?:v?str|v?stm|f?s[bhwd](?:sp)?$|cmp|tst)/;
const WRITES_SEVERAL = /^(?:ldm|pop|ldrd|[su]m.*l|vmov)/;
const COPY = /^(?:movs?|(?:c\.)?mv) (\w+), (\w+)$/;
const SAVE = /^(?:str(?:\.w)? (\w+), \[(\w+)(?:, #(-?\w+))?\]|(?:c\.)?s[wd](?:sp)? (\w+), (-?\w*)\((\w+)\))$/;
const SETS_FRAME_POINTER = /^(?:add|mov|addi|c\.addi4spn)(?:\.w)? (r7|s0), sp\b/;

/** A register, or with an offset the word at that distance from where it points. */
interface Holder {
  readonly register: string;
  readonly offset?: bigint;
}

/** In doubt, one counts as written. */
function registersWritten({ mnemonic, operands }: Line): string[] {
  const names = operands.match(/\b[a-z]\w*/g) ?? [];
  if (/^v?push/.test(mnemonic)) return ['sp'];
  if (WRITES_SEVERAL.test(mnemonic) || /!|\],/.test(operands)) return [...names, 'sp'];
  return STORE.test(mnemonic) ? [] : names.slice(0, 1);
}

function holdersAfter(line: Line, before: readonly Holder[]): Holder[] {
  const text = `${line.mnemonic} ${line.operands}`;
  const holds = (name: string | undefined): boolean =>
    before.some(({ register, offset }) => register === name && offset === undefined);
  const written = registersWritten(line);
  const after = before.filter(({ register }) => !written.includes(register));
  const [, copy, source] = COPY.exec(text) ?? [];
  if (copy && holds(source)) after.push({ register: copy });
  const [, armValue, armBase, armOffset, value = armValue, offset = armOffset, base = armBase] = SAVE.exec(text) ?? [];
  if (base && holds(value)) after.push({ register: base, offset: parseImmediate(offset) });
  return after;
}

async function findHolder(activation: Activation, start: bigint): Promise<Holder | undefined> {
  const { pc, isExact, cache } = activation;
  const { core, firmware, signal } = cache;
  let holders: Holder[] = [{ register: core.registers.find('a0') ? 'a0' : 'r0' }];
  let framePointer: string | undefined;
  const count = Math.min(MAX_INSTRUCTIONS, Number(pc - start) / 2 + 1);
  for (const line of pc === start ? [] : await disassemble(core, start, count, signal)) {
    if (line.address === pc) return holders[0];
    if (JUMP.test(line.mnemonic)) break;
    framePointer ??= SETS_FRAME_POINTER.exec(`${line.mnemonic} ${line.operands}`)?.[1];
    holders = holdersAfter(line, holders);
  }
  if (pc === start) return holders[0];
  // Further on, only a place in the frame is sure to last, and the epilogue moves the frame pointer.
  const isInBody = !isExact || (firmware?.lines.statementsAt(pc).length ?? 0) > 0;
  return holders.find(({ register, offset }) => isInBody && register === framePointer && offset !== undefined);
}

/** Undefined if it cannot be told. */
export async function resultAddressOf(activation: Activation): Promise<bigint | undefined> {
  const { core } = activation.cache;
  const start = startOf(activation);
  const holder = start !== undefined && start <= activation.pc ? await findHolder(activation, start) : undefined;
  const register = holder && core.registers.find(holder.register);
  const isHolder = (each: number): boolean =>
    activation.conventions.namesOf(each).some((name) => core.registers.find(name) === register);
  const number = register && range(0, 32).find(isHolder);
  if (number === undefined) return undefined;
  const value = await activation.register(number);
  return holder?.offset === undefined
    ? value
    : activation.word(value + holder.offset, core.registers.named('pc').bits / 8);
}
