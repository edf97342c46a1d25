import type { Model } from './model.js';
import { Exception, type Nvic } from './nvic.js';

/** Offsets into the System Control Space, by Arm's names. Each of the first five is a row of 16 words. */
const ISER = 0x100;
const ICER = 0x180;
const ISPR = 0x200;
const ICPR = 0x280;
const IABR = 0x300;
const IPR = 0x400;
const IPR_END = 0x5f0;
const SHPR1 = 0xd18;
const SHPR3 = 0xd20;
const SHCSR = 0xd24;

const { memManage, busFault, usageFault, svCall, debugMonitor, pendSv, sysTick, firstIrq } = Exception;
const V6_HANDLERS: readonly number[] = [svCall, pendSv, sysTick];
const V7_HANDLERS: readonly number[] = [...V6_HANDLERS, memManage, busFault, usageFault, debugMonitor];
/** The exceptions of SHCSR, by bit: those that are active, from bit 12 pending, and from bit 16 enabled. */
const HANDLER_STATES = [
  ...[memManage, busFault, 0, usageFault, 0, 0, 0, svCall, debugMonitor, 0, pendSv, sysTick],
  ...[usageFault, memManage, busFault, svCall],
  ...[memManage, busFault, usageFault],
];

/** The exceptions whose priorities a register holds, by byte. */
function prioritiesAt(model: Model, offset: number): (number | undefined)[] {
  const bytes = [0, 1, 2, 3];
  if (offset >= IPR && offset < IPR_END) return bytes.map((byte) => firstIrq + offset - IPR + byte);
  if (offset < SHPR1 || offset > SHPR3) return [];
  const handlers = model.v7 ? V7_HANDLERS : V6_HANDLERS;
  return bytes.map((byte) => handlers.find((exception) => exception === memManage + offset - SHPR1 + byte));
}

function maskOf(count: number, isSet: (bit: number) => boolean): number {
  let mask = 0;
  for (let bit = 0; bit < count; bit++) if (isSet(bit)) mask |= 1 << bit;
  return mask;
}

/** The registers that enable, pend and rank exceptions. Any other offset reads as zero. */
export function readNvic(nvic: Nvic, model: Model, offset: number): number {
  const row = offset & ~0x7f;
  const first = firstIrq + 8 * (offset - row);
  if (row === ISER || row === ICER) return maskOf(32, (bit) => nvic.isEnabled(first + bit));
  if (row === ISPR || row === ICPR) return maskOf(32, (bit) => nvic.pending.has(first + bit));
  if (row === IABR && model.v7) return maskOf(32, (bit) => nvic.active.has(first + bit));
  if (offset === SHCSR && model.v7)
    return maskOf(HANDLER_STATES.length, (bit) => {
      const exception = HANDLER_STATES[bit] ?? 0;
      return bit >= 16 ? nvic.isEnabled(exception) : (bit >= 12 ? nvic.pending : nvic.active).has(exception);
    });
  return prioritiesAt(model, offset).reduce<number>(
    (word, exception, byte) => (exception ? word | (nvic.priorityOf(exception) << (8 * byte)) : word),
    0,
  );
}

function writeHandlerStates(nvic: Nvic, value: number): void {
  for (const [bit, exception] of HANDLER_STATES.entries()) {
    const isSet = (value & (1 << bit)) !== 0;
    if (bit >= 16) nvic.enable(exception, isSet);
    else if (exception) (bit >= 12 ? nvic.pending : nvic.active)[isSet ? 'add' : 'delete'](exception);
  }
}

export function writeNvic(nvic: Nvic, model: Model, offset: number, value: number): void {
  const row = offset & ~0x7f;
  if (row >= ISER && row <= ICPR)
    for (let rest = value; rest; rest &= rest - 1) {
      const exception = firstIrq + 8 * (offset - row) + 31 - Math.clz32(rest & -rest);
      if (row === ISPR) nvic.pend(exception);
      else if (row === ICPR) nvic.unpend(exception);
      else nvic.enable(exception, row === ISER);
    }
  if (offset === SHCSR && model.v7) writeHandlerStates(nvic, value);
  for (const [byte, exception] of prioritiesAt(model, offset).entries())
    if (exception) nvic.setPriority(exception, value >>> (8 * byte));
}
