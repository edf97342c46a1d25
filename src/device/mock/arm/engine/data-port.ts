import { type Triggers, type Watchpoint, watchpointOn } from '../../mock-core.js';
import { type Bus, isPrivate } from '../bus.js';
import type { Clock } from '../clock.js';
import type { Cpu } from '../cpu/cpu.js';
import { Cause, Fault } from '../cpu/faults.js';
import { Access } from '../cpu/mpu.js';
import { Ccr, type SystemControl } from '../cpu/system-control.js';
import type { HookPort } from '../hook-port.js';
import { laneOf, memoryAt } from '../memory.js';
import { PAGE_BITS, PAGE_SIZE, type StoredMemory } from '../storage.js';
import type { AccessKind } from '../thumb/form.js';
import type { IdleProbe } from './idle-probe.js';
import { PageTable } from './page-table.js';
import type { Protection } from './protection.js';

/**
 * The reads and writes of instructions, with their checks, hooks and watchpoints. A page that needs none of those goes
 * into a page table. Generated code calls the methods by name.
 */
export class DataPort {
  readonly readable = new PageTable();
  readonly writable = new PageTable();
  /** What a load or store of several words moves. */
  readonly words = new Int32Array(32);
  /** The first watchpoint that the current instruction has hit. */
  watched: Watchpoint | undefined;
  probe: IdleProbe | undefined;
  /** Set by an access that translated code could not have made, then or later. */
  wasSlow = false;
  /** Set by an unaligned access that does not fault. */
  wasUnaligned = false;
  private triggers: Pick<Triggers, 'watchpoints'> = { watchpoints: [] };
  private hooked: readonly ReadonlySet<number>[] = [];
  /** The pages with a hook or a watchpoint, and for which kinds of access. */
  private readonly observed = new Map<number, number>();

  constructor(
    private readonly cpu: Cpu,
    private readonly bus: Bus,
    private readonly system: SystemControl,
    private readonly protection: Protection,
    private readonly hooks: HookPort,
    private readonly clock: Clock,
  ) {}

  clearPages(): void {
    this.readable.clear();
    this.writable.clear();
  }

  /** Catches up with the watchpoints and the hooks. */
  observe(watchpoints: readonly Watchpoint[]): void {
    const { reads, writes } = this.hooks;
    const known = this.triggers.watchpoints;
    const isSame = known.length === watchpoints.length && known.every((each, index) => each === watchpoints[index]);
    if (isSame && this.hooked[0] === reads && this.hooked[1] === writes) return;
    this.triggers = { watchpoints: [...watchpoints] };
    this.hooked = [reads, writes];
    this.observed.clear();
    for (const address of reads) this.markObserved(address, 1, Access.read);
    for (const address of writes) this.markObserved(address, 1, Access.write);
    for (const { type, address, size } of watchpoints)
      this.markObserved(address, size, type === 'access' ? Access.read | Access.write : Access[type]);
    this.clearPages();
  }

  load(signedAddress: number, size: number, kind: AccessKind): number {
    const entry = this.readable.entries[signedAddress >>> PAGE_BITS] as number;
    if (entry !== 0 && (signedAddress & (size - 1)) === 0 && kind !== 'unprivileged')
      return this.bus.storage.read((signedAddress + entry - 1) | 0, size) | 0;
    const address = signedAddress >>> 0;
    const isAllowed = this.check(address, size, Access.read, kind);
    const answer = this.hooks.read(address);
    const value = answer === undefined ? (isAllowed ? this.read(address, size) : undefined) : laneOf(answer, 0, size);
    if (value === undefined) return this.failOnBus(address);
    this.watch('read', address, size);
    this.cache(this.readable, address, size, Access.read);
    return value | 0;
  }

  store(signedAddress: number, size: number, value: number, kind: AccessKind): void {
    const address = signedAddress >>> 0;
    const entry = this.writable.entries[address >>> PAGE_BITS] as number;
    if (entry !== 0 && (address & (size - 1)) === 0 && kind !== 'unprivileged') {
      this.probe?.beforeWrite((address + entry - 1) | 0);
      return void this.bus.storage.writeUnguarded((address + entry - 1) | 0, size, value);
    }
    const isWritten = this.check(address, size, Access.write, kind) && this.write(address, size, value);
    if (!this.hooks.write(address, laneOf(value, 0, size)) && !isWritten) this.failOnBus(address);
    this.watch('write', address, size);
    this.cache(this.writable, address, size, Access.write);
  }

  loadWords(address: number, count: number): void {
    // All hooks answer first, so that no peripheral is read twice.
    if (this.hooks.reads.size > 0 && (address & 3) === 0)
      for (let index = 0; index < count; index++) this.hooks.read((address + 4 * index) >>> 0);
    for (let index = 0; index < count; index++) this.words[index] = this.load((address + 4 * index) | 0, 4, 'aligned');
  }

  storeWords(address: number, count: number): void {
    for (let index = 0; index < count; index++)
      this.store((address + 4 * index) | 0, 4, this.words[index] as number, 'aligned');
  }

  watch(access: 'read' | 'write', address: number, size: number): void {
    if (this.triggers.watchpoints.length === 0) return;
    const target = this.bus.bitBandTarget(address, 1);
    this.watched ??= watchpointOn(this.triggers, access, target ?? address, target === undefined ? size : 1);
    if (this.watched) this.clock.alert();
  }

  private markObserved(address: number, size: number, access: number): void {
    for (let page = Math.floor(address / PAGE_SIZE); page * PAGE_SIZE < address + size; page++)
      this.observed.set(page, (this.observed.get(page) ?? 0) | access);
  }

  /** Throws a fault of alignment or of the MPU. False if the bus will refuse the access. */
  private check(address: number, size: number, access: number, kind: AccessKind): boolean {
    const { protection, system } = this;
    const isUnaligned = (address & (size - 1)) !== 0;
    if (isUnaligned && (kind === 'aligned' || system.ccr & Ccr.UNALIGN_TRP)) throw new Fault(Cause.UNALIGNED);
    const isUnprivileged = kind === 'unprivileged' || !this.cpu.isPrivileged;
    if (!protection.allows(address, access, isUnprivileged)) throw new Fault(Cause.DACCVIOL, address);
    const last = (address + size - 1) >>> 0;
    if (isUnaligned && !protection.allows(last, access, isUnprivileged))
      throw new Fault(Cause.DACCVIOL, last - (last % size));
    return !isUnprivileged || !isPrivate(address) || system.isOpenToAll(address);
  }

  private failOnBus(address: number): number {
    if (this.system.ccr & Ccr.BFHFNMIGN && this.system.priority < 0) return 0;
    throw new Fault(Cause.PRECISERR, address);
  }

  private read(address: number, size: number): number | undefined {
    if ((address & (size - 1)) === 0) {
      this.probe?.beforeRead(address);
      return this.bus.read(address, size);
    }
    const low = this.read(address, size / 2);
    const high = low === undefined ? undefined : this.read((address + size / 2) >>> 0, size / 2);
    return high === undefined ? undefined : (low as number) | (high << (4 * size));
  }

  private write(address: number, size: number, value: number): boolean {
    if (address & (size - 1))
      return (
        this.write(address, size / 2, value) && this.write((address + size / 2) >>> 0, size / 2, value >>> (4 * size))
      );
    const memory = this.probe && memoryAt(this.bus.storage.memories, address);
    this.probe?.beforeWrite(memory?.kind === 'ram' ? address + memory.shift : undefined);
    return this.bus.write(address, size, value);
  }

  private cache(table: PageTable, address: number, size: number, access: number): void {
    const memory = memoryAt(this.bus.storage.memories, address);
    const isPlain = memory !== undefined && this.isPlain(memory, address - (address % PAGE_SIZE), access);
    if (isPlain) table.fill(address, memory.shift);
    this.wasSlow ||= !isPlain;
    this.wasUnaligned ||= (address & (size - 1)) !== 0;
  }

  private isPlain({ kind, start, size, shift }: StoredMemory, page: number, access: number): boolean {
    if (page < start || page + PAGE_SIZE > start + size || shift % PAGE_SIZE !== 0) return false;
    if (access === Access.write && (kind !== 'ram' || !this.bus.storage.isUnguarded(page + shift))) return false;
    return !((this.observed.get(page / PAGE_SIZE) ?? 0) & access) && this.protection.allowsPage(page, access);
  }
}
