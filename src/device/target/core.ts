import type { CoreAccess } from '../backend/backend.js';
import { regionAt } from '../backend/memory-map.js';
import { DeviceError } from '../common/errors.js';
import { fits, hex } from '../common/words.js';
import type { Firmware, Site } from '../firmware/firmware.js';
import type { BreakpointSite } from './breakpoint-sites.js';
import { BreakpointTable, type Choices } from './breakpoint-table.js';
import { readOnly } from './capabilities.js';
import { Memory } from './memory.js';
import type { Peripherals } from './peripherals.js';
import { Registers } from './registers.js';
import { CoreControl } from './run/core-control.js';
import { Processor } from './run/processor.js';
import type { Target } from './target.js';

/** One processor of a target. */
export class Core {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly breakpoints: BreakpointTable;
  readonly watchpoints: BreakpointTable;
  readonly control: CoreControl;
  /** The C expressions that a front end shows at each stop. */
  readonly displays = new Map<string, { readonly hex: boolean }>();
  /** Undefined until it is given an ELF file. */
  firmware: Firmware | undefined;
  /** Undefined until it is given an SVD file. */
  peripherals: Peripherals | undefined;

  constructor(
    readonly target: Target,
    access: CoreAccess,
    /** Among the target's cores. */
    readonly index: number,
  ) {
    const { description, architecture, byteOrder, sites, patches, memoryMap } = target;
    this.registers = new Registers(access.registers, description.registers, architecture, byteOrder);
    // Small cores reach their several memories through addresses wider than their pc.
    const addressBits = Math.max(32, this.registers.find('pc')?.bits ?? 64);
    this.memory = new Memory(access.memory, byteOrder, addressBits, patches, memoryMap);
    this.breakpoints = new BreakpointTable(sites, 'breakpoint');
    this.watchpoints = new BreakpointTable(sites, 'watchpoint');
    const processor = new Processor(index, this.registers, this.breakpoints, this.watchpoints);
    processor.stop = target.backend.saved?.stopOf(index);
    this.control = new CoreControl(target.control, processor, sites, (address) => this.breakpointAt(address));
  }

  requireFirmware(): Firmware {
    if (this.firmware) return this.firmware;
    throw new DeviceError('USAGE', 'there are no symbols; give the firmware with --elf FILE or "elf FILE"');
  }

  pc(): Promise<bigint> {
    return this.registers.read(this.registers.named('pc'));
  }

  jump(pointer: bigint): Promise<void> {
    return this.registers.write(this.registers.named('pc'), this.target.architecture.codeAddress(pointer));
  }

  /** A value for the pc is taken as a code pointer. */
  async setRegister(name: string, value: bigint): Promise<void> {
    const register = this.registers.named(name);
    await (register === this.registers.find('pc') ? this.jump(value) : this.registers.write(register, value));
  }

  /** The ways to stop at an address. A software breakpoint comes first, unless the user chose or it cannot be trusted. */
  async breakpointAt(pointer: bigint, only?: 'software' | 'hardware'): Promise<Choices> {
    const { architecture, backend, memoryMap } = this.target;
    if (!backend.execution) throw readOnly('set a breakpoint');
    const address = architecture.codeAddress(pointer);
    const { bits } = this.registers.named('pc');
    if (!fits(address, bits))
      throw new DeviceError('MEMORY', `${hex(address)} is beyond the ${bits}-bit pc; check the address`);
    const size = await architecture.breakpointSize(async () => (await this.memory.read(address, 1)).readUint8());
    const site = (type: BreakpointSite['type']): BreakpointSite => ({ type, address, size });
    if (only === 'hardware') return [site('hardware')];
    if (backend.breakpoints?.hasUnverifiedSoftwareBreakpoints) {
      const type = regionAt(memoryMap, address)?.type ?? 'ram';
      if (type === 'ram') return only ? [site('software')] : [site('hardware'), site('software')];
      if (!only) return [site('hardware')];
      throw new DeviceError(
        'UNSUPPORTED',
        `cannot set a software breakpoint in ${type} at ${hex(address)}; leave out -sw`,
      );
    }
    // A plain write cannot change flash, and may leave its controller with an error.
    const patch = regionAt(memoryMap, address)?.type === 'flash' ? [] : [site('patch')];
    return only ? [site('software'), ...patch] : [site('software'), site('hardware'), ...patch];
  }

  /** The ways to stop at each place in the source. */
  async breakpointsAt(places: readonly Site[], only?: 'software' | 'hardware'): Promise<Choices[]> {
    const all: Choices[] = [];
    for (const place of places) {
      const [best, ...others] = await this.breakpointAt(place.address, only);
      const origin = { ...place, address: best.address };
      all.push([{ ...best, origin }, ...others.map((site) => ({ ...site, origin }))]);
    }
    return all;
  }

  watchpointAt(address: bigint, size: number, type: 'write' | 'read' | 'access'): Choices {
    if (!this.target.backend.execution) throw readOnly('set a watchpoint');
    this.memory.checkRange(address, size);
    return [{ type, address, size }];
  }

  runUntil(places: readonly Site[], timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const { codeAddress } = this.target.architecture;
    const inCode = places.map((place) => ({ ...place, address: codeAddress(place.address) }));
    return this.control.runUntil(inCode, timeoutMs, signal);
  }
}
