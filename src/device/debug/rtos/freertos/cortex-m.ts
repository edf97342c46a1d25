import { DeviceError } from '../../../common/errors.js';
import { lazy } from '../../../firmware/lookup.js';
import { isExceptionReturn } from '../../stack/exception-frame.js';
import { type Context, CortexMPort, hasFloats, PLAIN_EXC_RETURN } from '../cortex-m-port.js';
import { type Field, fieldOf } from '../fields.js';
import type { Port } from '../kernel.js';
import type { KernelMemory } from '../kernel-memory.js';
import { findPendSv, scanHandlers } from '../pendsv.js';
import type { Statics } from '../statics.js';
import type { FreeRtosTable } from './table.js';

/** The words of a saved context, upwards. Those that are of no use to us have no name. */
type Slots = readonly ('r4' | 's16' | 'psp' | 'excReturn' | '')[];

interface ContextLayout {
  /** Where the context is in the TCB. If it is not, it is on the task's stack, below the hardware's frame. */
  readonly inTcb: number | undefined;
  readonly plain: Slots;
  readonly withFloats: Slots;
}

const [R3, LR] = [1 << 3, 1 << 14];

const unnamed = (count: number): Slots => Array<''>(count).fill('');
const R4_TO_R11: Slots = ['r4', ...unnamed(7)];
const S16_TO_S31: Slots = ['s16', ...unnamed(15)];

/**
 * The ports and their versions differ in what they keep below r4, in spare low registers: CONTROL, PSPLIM, and last
 * EXC_RETURN in r3. `stored` has the registers in PendSV's first store, which tells them apart.
 */
function onStack(stored: number, hasTrustZone: boolean, hasMpu: boolean): ContextLayout {
  const spare = hasTrustZone ? (hasMpu ? 4 : 3) : [0, 1, 2, 3].filter((register) => stored & (1 << register)).length;
  const below: Slots = hasTrustZone || stored & R3 ? [...unnamed(spare - 1), 'excReturn'] : unnamed(spare);
  const plain: Slots = [...below, ...R4_TO_R11, ...(stored & LR ? (['excReturn'] as const) : [])];
  return { inTcb: undefined, plain, withFloats: [...plain, ...S16_TO_S31] };
}

/** Since version 10.6, with an MPU. The context also has a copy of the hardware's frame. */
function inTcb(offset: number, stored: number, hasTrustZone: boolean, isV8: boolean): ContextLayout {
  const plain: Slots =
    stored & LR
      ? ['', ...R4_TO_R11, 'excReturn', 'psp']
      : [...R4_TO_R11, ...unnamed(hasTrustZone ? 9 : 8), 'psp', ...unnamed(isV8 ? 2 : 1), 'excReturn'];
  return { inTcb: offset, plain, withFloats: [...S16_TO_S31, ...unnamed(17), ...plain] };
}

function wordAt(index: number): Field {
  return { offset: index * 4, size: 4 };
}

async function readContext(memory: KernelMemory, layout: ContextLayout, start: bigint): Promise<Context> {
  const excReturnIn = async (slots: Slots): Promise<bigint> =>
    slots.includes('excReturn')
      ? (await memory.context(start, slots.length * 4)).get(wordAt(slots.indexOf('excReturn')))
      : PLAIN_EXC_RETURN;
  // Where floating-point registers come first, they have taken the place of EXC_RETURN.
  const guess = await excReturnIn(layout.plain);
  const slots = isExceptionReturn(guess) && !hasFloats(guess) ? layout.plain : layout.withFloats;
  const addressOf = (index: number): bigint => start + BigInt(index * 4);
  const psp = slots.includes('psp')
    ? (await memory.context(start, slots.length * 4)).get(wordAt(slots.indexOf('psp')))
    : addressOf(slots.length);
  const s16 = slots.includes('s16') ? addressOf(slots.indexOf('s16')) : undefined;
  return { excReturn: await excReturnIn(slots), psp, r4: addressOf(slots.indexOf('r4')), s16 };
}

export function cortexMPort(statics: Statics, table: () => FreeRtosTable): Port {
  const { firmware } = statics;
  const pendSv = findPendSv(firmware);
  const layout = lazy((): ContextLayout => {
    if (!pendSv?.store)
      throw new DeviceError(
        'UNSUPPORTED',
        'no function with PendSV in its name switches tasks, so the layout of their saved registers is unknown; use "bkpt -task" to stop in a task',
      );
    const { mpuSettings } = table().layout.tcb;
    const context = fieldOf(mpuSettings?.type, 'ulContext');
    const hasTrustZone = statics.named('xSecureContext') !== undefined;
    if (!mpuSettings || !context) return onStack(pendSv.store.registers, hasTrustZone, mpuSettings !== undefined);
    const isV8 = fieldOf(mpuSettings.type, 'ulMAIR0') !== undefined;
    return inTcb(mpuSettings.offset + context.offset, pendSv.store.registers, hasTrustZone, isV8);
  });
  // The Armv8-M ports leave r4 to r11 as they are for the first task.
  const starters = [
    ...scanHandlers(firmware, /svc_?handler|sv_?call/i).filter(({ load }) => load),
    ...scanHandlers(firmware, /RestoreContextOfFirstTask/),
  ];
  return new CortexMPort({
    table,
    pendSv,
    starters: starters.map(({ body }) => body),
    async contextOf(memory, task) {
      const { inTcb: offset } = layout();
      const { top } = table().layout.tcb;
      const start = offset === undefined ? (await memory.context(task, top.size)).get(top) : task + BigInt(offset);
      return readContext(memory, layout(), start);
    },
    placeForR4(task, psp, excReturn) {
      const { inTcb: offset, plain, withFloats } = layout();
      const slots = hasFloats(excReturn) ? withFloats : plain;
      const start = offset === undefined ? psp - BigInt(slots.length * 4) : task + BigInt(offset);
      return start + BigInt(slots.indexOf('r4') * 4);
    },
  });
}
