import { regionAt } from '../backend/gdb/memory-map.js';
import type { Stub } from '../backend/gdb/stub.js';
import { DeviceError } from '../common/errors.js';
import { fits, hex } from '../common/words.js';
import type { Peripherals } from '../debug/peripherals.js';
import type { Firmware, Site } from '../firmware/firmware.js';
import type { Trap } from './breakpoint-sites.js';
import { type Choices, Slots } from './breakpoint-table.js';
import { Memory } from './memory.js';
import { Registers } from './registers.js';
import { Processor } from './run/processor.js';
import { RunControl } from './run/run-control.js';
import type { Stop } from './stop.js';
import type { Target } from './target.js';

/** One processor of a target. */
export class Core {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly breakpoints: Slots;
  readonly watchpoints: Slots;
  readonly processor: Processor;
  readonly control: RunControl;
  /** Undefined until it is given an ELF file. */
  firmware: Firmware | undefined;
  /** Undefined until it is given an SVD file. */
  peripherals: Peripherals | undefined;

  constructor(
    readonly target: Target,
    stub: Stub,
  ) {
    const { description, architecture, byteOrder, traps, patches, memoryMap } = target;
    this.registers = new Registers(stub, description.registers, architecture, byteOrder);
    // Small cores reach their several memories through addresses wider than their pc.
    const addressBits = Math.max(32, this.registers.find('pc')?.bits ?? 64);
    this.memory = new Memory(stub, byteOrder, addressBits, patches, memoryMap, architecture);
    this.breakpoints = new Slots(traps, 'breakpoint');
    this.watchpoints = new Slots(traps, 'watchpoint');
    this.processor = new Processor(stub.thread, this.registers, this.breakpoints, this.watchpoints);
    this.control = new RunControl(target.allStop, this.processor);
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

  /** Unless the user says which, the stub's software breakpoint is tried first, if it is to be trusted. */
  async breakpointAt(pointer: bigint, only?: 'software' | 'hardware'): Promise<Choices> {
    const { architecture, profile, memoryMap } = this.target;
    const address = architecture.codeAddress(pointer);
    const { bits } = this.registers.named('pc');
    if (!fits(address, bits))
      throw new DeviceError('MEMORY', `${hex(address)} is beyond the ${bits}-bit pc; check the address`);
    const size = await architecture.breakpointSize(async () => (await this.memory.read(address, 1)).readUint8());
    const trap = (type: Trap['type']): Trap => ({ type, address, size });
    if (only === 'hardware') return [trap('hardware')];
    if (profile.plantsBlindly) {
      const type = regionAt(memoryMap, address)?.type ?? 'ram';
      if (type === 'ram') return only ? [trap('software')] : [trap('hardware'), trap('software')];
      if (!only) return [trap('hardware')];
      throw new DeviceError(
        'UNSUPPORTED',
        `cannot set a software breakpoint in ${type} at ${hex(address)}; leave out -sw`,
      );
    }
    return only ? [trap('software'), trap('patch')] : [trap('software'), trap('hardware'), trap('patch')];
  }

  /**
   * Runs until the core reaches one of the addresses, or stops for another reason. It is left halted whatever happens,
   * since only then can the temporary breakpoints be taken out. Running out of time is an error.
   */
  async runToAny(pointers: readonly bigint[], timeoutMs: number, signal?: AbortSignal): Promise<Stop> {
    const { control, processor } = this;
    const { allStop } = this.target;
    // A breakpoint's script may get here in the middle of another command, even of one that is halting the core.
    const [{ destinations }, { hold }] = [processor, allStop];
    const held: Trap[] = [];
    let stop: Stop | undefined;
    try {
      for (const pointer of pointers) held.push(await this.breakpoints.holdOneOf(await this.breakpointAt(pointer)));
      processor.destinations = new Set(held.map(({ address }) => address));
      allStop.hold = undefined;
      await control.resume();
      stop = await control.waitForStop(timeoutMs, signal);
    } finally {
      allStop.hold = hold;
      await this.releaseWhenHalted(held, destinations);
    }
    const { pc } = await control.lastStop();
    if (stop || held.some(({ address }) => address === pc)) return control.lastStop();
    const missed = `did not reach ${held.map(({ address }) => hex(address)).join(' or ')} within ${timeoutMs} ms`;
    throw new DeviceError('TIMEOUT', `${missed}, and is now halted${at(pc)}; check the location, or raise the timeout`);
  }

  async runUntil(sites: readonly Site[], timeoutMs: number, signal?: AbortSignal): Promise<void> {
    const addresses = sites.map(({ address }) => this.target.architecture.codeAddress(address));
    const stop = await this.runToAny(addresses, timeoutMs, signal);
    const site = sites[addresses.indexOf(stop.pc ?? -1n)];
    if (!site) {
      const missed = `did not reach ${addresses.map((address) => hex(address)).join(' or ')}`;
      throw new DeviceError('STATE', `${missed}: stopped${at(stop.pc)} (${stop.reason}); see "why"`);
    }
    this.processor.stop = { ...stop, site };
  }

  private async releaseWhenHalted(held: readonly Trap[], destinations: ReadonlySet<bigint>): Promise<void> {
    try {
      await this.control.halt();
    } finally {
      this.processor.destinations = destinations;
      // One that has to stay in a running core is in no slot, so it is passed over if it is hit.
      if (this.control.state !== 'RUNNING') await Promise.all(held.map((trap) => this.target.traps.release(trap)));
    }
  }
}

function at(pc: bigint | undefined): string {
  return pc === undefined ? '' : ` at ${hex(pc)}`;
}
