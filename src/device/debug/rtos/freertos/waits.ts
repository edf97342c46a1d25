import { extent, lazy } from '../../../firmware/lookup.js';
import type { Type } from '../../../firmware/types.js';
import { type Field, fieldOf, namesOfType, within } from '../fields.js';
import type { TaskRecord, Wait } from '../kernel.js';
import type { KernelMemory, Struct } from '../kernel-memory.js';
import type { Statics } from '../statics.js';
import type { Layout } from './layout.js';
import { readTcb, type TaskList } from './lists.js';

interface QueueLayout {
  /** Null for a mutex. */
  readonly head: Field;
  readonly holder: Field;
  readonly senders: Field;
  readonly receivers: Field;
  readonly itemSize: Field;
}

const WAITING_FOR_NOTIFICATION = 1;
const MAX_HANDLES = 256;
const MAX_NAME_BYTES = 64;
/** The kernel's own types, and those of the CMSIS interfaces to it. */
const HANDLE_TYPE =
  /^(?:(?:Queue|QueueSet|Semaphore|EventGroup)Handle_t|os(?:Mutex|Semaphore|Message(?:Q|Queue)|EventFlags)Id(?:_t)?)$/;

function isHandle(type: Type): boolean {
  return type.kind === 'pointer' && namesOfType(type).some((name) => HANDLE_TYPE.test(name));
}

function queueLayout(type: Type | undefined): QueueLayout | undefined {
  const [head, holder, senders, receivers, itemSize] = [
    fieldOf(type, 'pcHead'),
    fieldOf(type, 'u.xSemaphore.xMutexHolder', 'pcTail'),
    fieldOf(type, 'xTasksWaitingToSend'),
    fieldOf(type, 'xTasksWaitingToReceive'),
    fieldOf(type, 'uxItemSize'),
  ];
  return head && holder && senders && receivers && itemSize && { head, holder, senders, receivers, itemSize };
}

/** Works out what tasks wait for, from the lists that their event items are in. */
export class Waits {
  private readonly queue = lazy(() => queueLayout(this.statics.structure('QueueDefinition')));
  private readonly handles = lazy(() => this.statics.ofType(isHandle, MAX_HANDLES));
  private readonly eventGroup = lazy(
    () => this.statics.structure('EventGroupDef_t') ?? this.statics.structure('xEventGroupDefinition'),
  );

  constructor(
    private readonly statics: Statics,
    private readonly layout: Layout,
    private readonly lists: readonly TaskList[],
  ) {}

  /** For something other than time. */
  isWaiting(tcb: Struct): boolean {
    return this.eventListOf(tcb) !== 0n || this.waitsForNotification(tcb);
  }

  async of(memory: KernelMemory, tasks: readonly TaskRecord[]): Promise<Map<bigint, Wait>> {
    const waits = new Map<bigint, Wait>();
    for (const { id, state } of tasks) {
      const tcb = state === 'blocked' ? await readTcb(memory, this.layout, id) : undefined;
      if (tcb) waits.set(id, { ...(await this.causeOf(memory, tcb)), ticks: await this.ticksLeft(memory, tcb) });
    }
    const objects = new Set([...waits.values()].flatMap(({ object }) => object ?? []));
    const names = await this.namesOf(memory, objects);
    return new Map([...waits].map(([id, wait]) => [id, { ...wait, name: names.get(wait.object ?? 0n) }]));
  }

  private eventListOf(tcb: Struct): bigint {
    return tcb.get(within(this.layout.tcb.eventItem.offset, this.layout.item.container));
  }

  private waitsForNotification(tcb: Struct): boolean {
    const { notifyState } = this.layout.tcb;
    return notifyState !== undefined && tcb.bytes(notifyState).includes(WAITING_FOR_NOTIFICATION);
  }

  private async ticksLeft(memory: KernelMemory, tcb: Struct): Promise<bigint | undefined> {
    const { item, tcb: fields } = this.layout;
    const list = tcb.get(within(fields.stateItem.offset, item.container));
    const isDelayed = this.lists.some(({ address, kind }) => address === list && kind === 'delayed');
    const tickCount = isDelayed ? this.statics.named('xTickCount') : undefined;
    const now = tickCount && (await memory.number(tickCount));
    const wakesAt = tcb.get(within(fields.stateItem.offset, item.value));
    return now === undefined ? undefined : BigInt.asUintN(item.value.size * 8, wakesAt - now);
  }

  private async causeOf(memory: KernelMemory, tcb: Struct): Promise<Wait> {
    const { item, tcb: fields } = this.layout;
    const list = this.eventListOf(tcb);
    if (list === 0n) return { kind: this.waitsForNotification(tcb) ? 'notification' : 'delay' };
    // An event group keeps the wanted bits in the item's value, which it marks with the top bit.
    const isForBits = tcb.get(within(fields.eventItem.offset, item.value)) >> BigInt(item.value.size * 8 - 1) === 1n;
    const waiters = isForBits ? fieldOf(this.eventGroup(), 'xTasksWaitingForBits') : undefined;
    if (waiters) return { kind: 'events', object: list - BigInt(waiters.offset) };
    return (await this.queueWith(memory, list)) ?? { kind: 'object', object: list };
  }

  /** A queue has two lists, and a task knows only the address of the one that it is in. */
  private async queueWith(memory: KernelMemory, list: bigint): Promise<Wait | undefined> {
    const queue = this.queue();
    if (!queue) return undefined;
    const { head, holder, senders, receivers, itemSize } = queue;
    const marks = [senders, receivers].map(({ offset }) =>
      within(offset + this.layout.list.end.offset, this.layout.item.value),
    );
    for (const { offset } of [receivers, senders]) {
      const object = list - BigInt(offset);
      const struct = await memory.struct(object, [head, holder, itemSize, ...marks]);
      // The end of a list has the highest value there is.
      if (!struct || !marks.every((mark) => struct.bytes(mark).every((byte) => byte === 0xff))) continue;
      if (struct.get(head) === 0n) return { kind: 'mutex', object, holder: struct.get(holder) || undefined };
      if (struct.get(itemSize) === 0n) return { kind: 'semaphore', object };
      return { kind: offset === senders.offset ? 'full queue' : 'queue', object };
    }
    return undefined;
  }

  /** The name in the queue registry, or that of a variable with the handle, or that of the object's own memory. */
  private async namesOf(memory: KernelMemory, objects: ReadonlySet<bigint>): Promise<Map<bigint, string>> {
    const names = objects.size > 0 ? await this.registeredNames(memory, objects) : new Map<bigint, string>();
    const handles = names.size < objects.size ? this.handles() : [];
    await memory.fetch(handles.map(extent));
    for (const handle of handles) {
      // CMSIS marks a recursive mutex in the low bit.
      const object = ((await memory.number(handle)) ?? 0n) & ~1n;
      if (objects.has(object) && !names.has(object)) names.set(object, handle.name);
    }
    for (const object of objects) {
      const part = this.statics
        .around(object)
        .find(({ address, type }) => address === object && type.kind === 'record');
      if (part && !names.has(object)) names.set(object, part.name);
    }
    return names;
  }

  private async registeredNames(memory: KernelMemory, objects: ReadonlySet<bigint>): Promise<Map<bigint, string>> {
    const names = new Map<bigint, string>();
    const registry = this.statics.named('xQueueRegistry');
    const row = registry?.type.kind === 'array' ? registry.type.element : undefined;
    const [name, handle] = [fieldOf(row, 'pcQueueName'), fieldOf(row, 'xHandle')];
    if (!registry || !row?.size || !name || !handle) return names;
    await memory.fetch([extent(registry)]);
    for (let offset = 0; offset < registry.size; offset += row.size) {
      const entry = await memory.struct(registry.address + BigInt(offset), [name, handle]);
      const text = entry && objects.has(entry.get(handle)) && (await this.constantText(memory, entry.get(name)));
      if (entry && text) names.set(entry.get(handle), text);
    }
    return names;
  }

  /** A name is nearly always a literal, which the ELF file has. */
  private async constantText(memory: KernelMemory, address: bigint): Promise<string | undefined> {
    if (!memory.isPlausible(address & ~3n)) return undefined;
    const { elf } = this.statics.firmware;
    const section = elf.sections.find(
      (each) =>
        each.isAllocated && each.hasBytes && !each.isWritable && each.address <= address && address < extent(each).high,
    );
    const bytes = section
      ? elf.contents(section).bytes.subarray(Number(address - section.address))
      : await memory.readUncached(address, MAX_NAME_BYTES);
    const end = bytes?.subarray(0, MAX_NAME_BYTES).indexOf(0) ?? -1;
    return end > 0 ? bytes?.toString('utf8', 0, end) : undefined;
  }
}
