import type { Core } from '../../target/core.js';
import { type Fault, faultOfStop, NO_FAULT } from './fault.js';

/** By exception code: the cause, and whether the trap value is then an address. */
const EXCEPTIONS = new Map<bigint, readonly [cause: string, hasAddress: boolean]>([
  [0n, ['jump to an unaligned address', true]],
  [1n, ['access fault on fetching an instruction', true]],
  [2n, ['undefined instruction', false]],
  [3n, ['breakpoint', false]],
  [4n, ['unaligned read', true]],
  [5n, ['access fault on a read', true]],
  [6n, ['unaligned write', true]],
  [7n, ['access fault on a write', true]],
  [8n, ['environment call from user mode', false]],
  [9n, ['environment call from supervisor mode', false]],
  [11n, ['environment call from machine mode', false]],
  [12n, ['page fault on fetching an instruction', true]],
  [13n, ['page fault on a read', true]],
  [15n, ['page fault on a write', true]],
  [16n, ['double trap', false]],
  [18n, ['failed software check', false]],
  [19n, ['hardware error', false]],
]);
const ENVIRONMENT_CALLS = [8n, 9n, 10n, 11n];
/** A core-local interrupt controller keeps other things in the bits above. */
const CODE_MASK = 0xfffn;
const SUPERVISOR = 1n;
const BREAKPOINT = 3n;
const INTERRUPTS_ENABLED = 8n;

async function readIfThere({ registers }: Core, name: string): Promise<bigint | undefined> {
  const register = registers.find(name);
  return register && (await registers.readMany([register])).get(register);
}

/** The exception's code, or undefined for an interrupt. */
function exceptionCode({ registers }: Core, cause: bigint): bigint | undefined {
  return cause >> BigInt(registers.named('pc').bits - 1) ? undefined : cause & CODE_MASK;
}

/** The latest trap into the mode that the core is in. Nothing shows whether its handler has since returned. */
export async function riscvFault(core: Core): Promise<Fault> {
  const mode = (await readIfThere(core, 'priv')) === SUPERVISOR ? 's' : 'm';
  const registers: Record<string, bigint> = {};
  for (const name of ['cause', 'epc', 'tval']) {
    const value = await readIfThere(core, mode + name);
    if (value !== undefined) registers[mode + name] = value;
  }
  const [cause, pc, value] = [registers[`${mode}cause`], registers[`${mode}epc`], registers[`${mode}tval`]];
  if (cause === undefined)
    return { ...faultOfStop(await core.control.lastStop()), note: `the stub does not show ${mode}cause` };
  const code = exceptionCode(core, cause);
  if (code === undefined)
    return { cause: NO_FAULT, registers, note: `the last trap was interrupt ${cause & CODE_MASK}` };
  // As after a reset.
  if (code === 0n && !value) return { cause: NO_FAULT, registers };
  const [words, hasAddress] = EXCEPTIONS.get(code) ?? [`exception ${code}`, false];
  return { cause: words, pc, address: hasAddress ? value : undefined, registers };
}

/** Exceptions go to the base address of the trap vector, vectored or not. */
export async function riscvHandlers(core: Core): Promise<bigint[]> {
  const base = ((await readIfThere(core, 'mtvec')) ?? 0n) & ~3n;
  return base === 0n ? [] : [base];
}

/** The same handler also takes interrupts and system calls. */
export async function hasTrappedForFault(core: Core): Promise<boolean> {
  const code = exceptionCode(core, (await readIfThere(core, 'mcause')) ?? 0n);
  return code !== undefined && !ENVIRONMENT_CALLS.includes(code);
}

/** A trap disables interrupts until its handler returns, which is the only sign that it is still being handled. */
export async function isHandlingFault(core: Core): Promise<boolean> {
  const { cause, registers = {} } = await riscvFault(core);
  const code = exceptionCode(core, registers.mcause ?? registers.scause ?? 0n);
  if (cause === NO_FAULT || code === undefined || code === BREAKPOINT || ENVIRONMENT_CALLS.includes(code)) return false;
  return (((await readIfThere(core, 'mstatus')) ?? 0n) & INTERRUPTS_ENABLED) === 0n;
}
