import { Cause, Fault } from '../cpu/faults.js';
import type { Model } from '../cpu/model.js';
import { Access, defaultAccess } from '../cpu/mpu.js';
import type { Storage } from '../storage.js';
import { isWide } from '../thumb/decode.js';
import { Instruction, type Region } from './instruction.js';
import type { PageTable } from './page-table.js';
import type { Protection } from './protection.js';

const RECENT_SIZE = 4096;
/** Firmware that runs through data could otherwise fill the host's memory. */
const MAX_INSTRUCTIONS = 300_000;
/** No instruction has an odd address. */
const NONE = new Instruction(1, 0, 2);

/** The instructions that the core has come to, and the regions made of them. A change to any drops them all. */
export class CodeCache {
  private readonly instructions = new Map<number, Instruction>();
  /** By the low bits of an address. It is far quicker than the map. */
  private readonly recent = new Array<Instruction>(RECENT_SIZE).fill(NONE);
  private readonly regions = new Set<Region>();
  /** Unsigned. */
  private readonly breakpoints = new Set<number>();

  constructor(
    private readonly model: Model,
    private readonly storage: Storage,
    private readonly protection: Protection,
    private readonly writable: PageTable,
  ) {
    storage.onCodeChange = () => {
      this.instructions.clear();
      this.recent.fill(NONE);
      this.regions.clear();
    };
  }

  known(address: number): Instruction | undefined {
    return this.instructions.get(address);
  }

  /** Throws if it cannot be fetched. */
  fetch(address: number): Instruction {
    const index = (address >> 1) & (RECENT_SIZE - 1);
    const recent = this.recent[index] as Instruction;
    if (recent.address === address && recent.version === this.protection.version) return recent;
    if (!this.protection.allows(address >>> 0, Access.execute)) throw new Fault(Cause.IACCVIOL);
    const instruction = this.instructions.get(address) ?? this.decode(address);
    if (!this.mayExecute(instruction)) throw new Fault(Cause.IACCVIOL);
    instruction.version = this.protection.version;
    this.recent[index] = instruction;
    return instruction;
  }

  /** Undefined unless it is at hand, and needs no check. No region begins at a breakpoint. */
  readyRegionAt(address: number): Region | undefined {
    const recent = this.recent[(address >> 1) & (RECENT_SIZE - 1)] as Instruction;
    const { region } = recent;
    return recent.address === address && region?.version === this.protection.version ? region : undefined;
  }

  /** Whether the MPU allows all of it. */
  mayRun(region: Region): boolean {
    const { version } = this.protection;
    if (region.version !== version && region.instructions.every((each) => this.mayExecute(each)))
      region.version = version;
    return region.version === version;
  }

  add(region: Region): void {
    if (region.entry.region) this.regions.delete(region.entry.region);
    this.regions.add(region);
    region.entry.region = region;
  }

  dropRegionsWith(instruction: Instruction): void {
    for (const region of this.regions) {
      if (!region.instructions.includes(instruction)) continue;
      this.regions.delete(region);
      region.entry.region = undefined;
      region.entry.heat = 0;
    }
  }

  /** Regions end before breakpoints. Those that are gone are kept unless `isFinal`, since a step only lifts them. */
  setBreakpoints(addresses: ReadonlySet<number>, isFinal: boolean): void {
    for (const address of addresses) if (!this.breakpoints.has(address)) this.mark(address, true);
    if (isFinal && addresses.size < this.breakpoints.size)
      for (const address of this.breakpoints) if (!addresses.has(address)) this.mark(address, false);
  }

  private mark(address: number, isBreakpoint: boolean): void {
    this.breakpoints[isBreakpoint ? 'add' : 'delete'](address);
    const instruction = this.instructions.get(address | 0);
    if (!instruction) return;
    instruction.isBreakpoint = isBreakpoint;
    this.dropRegionsWith(instruction);
  }

  private mayExecute({ address, size }: Instruction): boolean {
    const { protection } = this;
    if (!protection.isOn) return true;
    return (
      protection.allows(address >>> 0, Access.execute) && protection.allows((address + size - 2) >>> 0, Access.execute)
    );
  }

  private decode(address: number): Instruction {
    if (this.instructions.size >= MAX_INSTRUCTIONS) this.storage.forgetCode();
    const first = this.halfword(address >>> 0);
    const instruction = isWide(first)
      ? new Instruction(address, (first << 16) | this.halfword((address + 2) >>> 0), 4)
      : new Instruction(address, first, 2);
    instruction.isBreakpoint = this.breakpoints.has(address >>> 0);
    this.instructions.set(address, instruction);
    return instruction;
  }

  private halfword(address: number): number {
    const offset = this.storage.offsetOf(address);
    if (offset === undefined) {
      const isNeverCode = this.model.v7 && !this.protection.isOn && !(defaultAccess(address) & Access.execute);
      throw new Fault(isNeverCode ? Cause.IACCVIOL : Cause.IBUSERR);
    }
    if (this.storage.markCode(offset)) this.writable.clear();
    return this.storage.read(offset, 2);
  }
}
