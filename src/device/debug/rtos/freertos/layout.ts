import { DeviceError, quote } from '../../../common/errors.js';
import type { Type } from '../../../firmware/types.js';
import { type Field, fieldOf } from '../fields.js';
import type { Part, Statics } from '../statics.js';

export interface ItemLayout {
  readonly value: Field;
  readonly next: Field;
  readonly previous: Field;
  readonly owner: Field;
  readonly container: Field;
}

export interface TcbLayout {
  readonly top: Field;
  readonly stateItem: Field;
  readonly eventItem: Field;
  readonly priority: Field;
  readonly stack: Field;
  readonly name: Field;
  readonly stackEnd?: Field | undefined;
  readonly notifyState?: Field | undefined;
  /** Only with an MPU. */
  readonly mpuSettings?: Field | undefined;
}

export interface Layout {
  readonly item: ItemLayout;
  /** A list is a ring through its `end`, which has an item's first three fields. */
  readonly list: { readonly size: number; readonly count: Field; readonly end: Field };
  readonly tcb: TcbLayout;
  /** An array with one for each processor, or just the one. */
  readonly current: Part;
}

const word = (offset: number, size = 4): Field => ({ offset, size });

/** A 32-bit kernel with the usual settings, for one that was built without debug information. */
const USUAL: Omit<Layout, 'current'> = {
  item: { value: word(0), next: word(4), previous: word(8), owner: word(12), container: word(16) },
  list: { size: 20, count: word(0), end: word(8, 12) },
  tcb: {
    top: word(0),
    stateItem: word(4, 20),
    eventItem: word(24, 20),
    priority: word(44),
    stack: word(48),
    name: word(52, 16),
  },
};

function fromTypes(tcb: Type, list: Type, lacking: (what: string) => never): Omit<Layout, 'current'> {
  const need = (type: Type | undefined, ...paths: [string, ...string[]]): Field =>
    fieldOf(type, ...paths) ?? lacking(`the member ${paths[0]}`);
  const stateItem = need(tcb, 'xStateListItem', 'xGenericListItem');
  const item = stateItem.type;
  return {
    item: {
      value: need(item, 'xItemValue'),
      next: need(item, 'pxNext'),
      previous: need(item, 'pxPrevious'),
      owner: need(item, 'pvOwner'),
      container: need(item, 'pxContainer', 'pvContainer'),
    },
    list: { size: list.size, count: need(list, 'uxNumberOfItems'), end: need(list, 'xListEnd') },
    tcb: {
      top: need(tcb, 'pxTopOfStack'),
      stateItem,
      eventItem: need(tcb, 'xEventListItem'),
      priority: need(tcb, 'uxPriority'),
      stack: need(tcb, 'pxStack'),
      name: need(tcb, 'pcTaskName'),
      stackEnd: fieldOf(tcb, 'pxEndOfStack'),
      notifyState: fieldOf(tcb, 'ucNotifyState'),
      mpuSettings: fieldOf(tcb, 'xMPUSettings'),
    },
  };
}

function elementOf(type: Type): Type {
  return type.kind === 'array' ? type.element : type;
}

export function readLayout(statics: Statics): Layout {
  const { elf } = statics.firmware;
  const lacking = (what: string): never => {
    throw new DeviceError('FILE', `the FreeRTOS in ${quote(elf.path)} lacks ${what}; build its tasks.c with -g`);
  };
  const current = statics.named('pxCurrentTCBs') ?? statics.named('pxCurrentTCB') ?? lacking('pxCurrentTCB');
  const pointer = elementOf(current.type);
  const list = elementOf((statics.named('pxReadyTasksLists') ?? lacking('pxReadyTasksLists')).type);
  if (pointer.kind === 'pointer' && list.kind === 'record')
    return { ...fromTypes(pointer.target(), list, lacking), current };
  const isUsual = elf.addressSize === 4 && statics.named('xDelayedTaskList1')?.size === USUAL.list.size;
  return isUsual ? { ...USUAL, current } : lacking('debug information');
}
