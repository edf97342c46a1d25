import type { HostCall } from '../../arch/architecture.js';
import type { CallResult, PacketCalls } from '../../backend/gdb/execution.js';
import type { StopReply } from '../../backend/gdb/stop-reply.js';
import { isDeviceError } from '../../common/errors.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Trap } from '../../target/breakpoint-sites.js';
import type { Core } from '../../target/core.js';
import type { Processor } from '../../target/run/processor.js';
import type { BreakpointCalls } from '../../target/run/stepper.js';
import type { Target } from '../../target/target.js';
import type { Folder } from './folder.js';
import type { Host } from './host.js';

/** The addresses in the firmware's code that hold the instruction. Data that only looks like it is never executed. */
function sitesIn({ elf }: Firmware, { code, offset }: HostCall): bigint[] {
  const sites: bigint[] = [];
  for (const { address, bytes } of elf.segments.filter(({ isExecutable }) => isExecutable))
    for (let at = bytes.indexOf(code); at >= 0; at = bytes.indexOf(code, at + 1))
      if ((address + BigInt(at)) % 2n === 0n) sites.push(address + BigInt(at + offset));
  return sites;
}

/** A target's calls to the host, whether its stub passes them on as packets or only stops at them. */
export class Semihosting implements PacketCalls, BreakpointCalls {
  /** The core has exited by a call that we served, so the stub still has it, halted. */
  hasServedExit = false;
  private host: Host | undefined;
  private caught: { readonly firmware: Firmware | undefined; readonly traps: Trap[] } = {
    firmware: undefined,
    traps: [],
  };

  constructor(
    private readonly target: Target,
    private readonly folder: Folder | undefined,
  ) {}

  get hasInput(): boolean {
    return this.target.input.isWaitingToBeRead;
  }

  /** Whether the firmware has made a call, or has the code for one. */
  get isInUse(): boolean {
    return this.host !== undefined || this.sites().length > 0;
  }

  /** The firmware starts afresh, or we are leaving. */
  restart(): void {
    this.host?.closeAll();
    this.host = undefined;
    this.hasServedExit = false;
  }

  async servePacket(request: string): Promise<CallResult | undefined> {
    const { servePacket } = await import('./packet-calls.js');
    return servePacket(await this.openHost(), (this.target.cores[0] as Core).memory, request);
  }

  /** An emulator does not stop at the instruction as a probe does, so it gets a breakpoint at each that is known. */
  async prepare(): Promise<void> {
    const { traps, profile, cores, architecture } = this.target;
    const firmware = cores[0]?.firmware;
    if (profile.stopsAtHostCalls || firmware === this.caught.firmware) return;
    for (const trap of this.caught.traps) await traps.release(trap);
    this.caught = { firmware, traps: [] };
    for (const address of this.sites()) {
      const trap: Trap = { type: 'software', address, size: architecture.hostCall?.size ?? 0 };
      if (!(await traps.hold(trap))) this.caught.traps.push(trap);
    }
  }

  catches(trap: Trap): boolean {
    return this.caught.traps.some(({ address }) => address === trap.address);
  }

  async serve(processor: Processor): Promise<StopReply | 'served' | 'blocked' | undefined> {
    const { hostCall } = this.target.architecture;
    const { registers, memory } = this.coreOf(processor);
    const pc = await processor.pc();
    if (!hostCall || pc === undefined || !(await this.isCallAt(processor, pc, hostCall))) return undefined;
    const [first, second] = [registers.named(hostCall.registers[0]), registers.named(hostCall.registers[1])];
    const [operation, parameter] = [await registers.read(first), await registers.read(second)];
    const { serveBreakpoint } = await import('./breakpoint-calls.js');
    const call = { operation, parameter, wordSize: first.bits / 8, memory };
    const outcome = await serveBreakpoint(await this.openHost(), call);
    if (!outcome) return 'blocked';
    if ('exitCode' in outcome) {
      this.hasServedExit = true;
      return { kind: 'exited', code: outcome.exitCode };
    }
    if (outcome.result !== undefined) await registers.write(first, outcome.result);
    await registers.write(registers.named('pc'), pc + BigInt(hostCall.size));
    return 'served';
  }

  private coreOf(processor: Processor): Core {
    return this.target.cores.find((core) => core.processor === processor) as Core;
  }

  private sites(): bigint[] {
    const { cores, architecture } = this.target;
    const firmware = cores[0]?.firmware;
    return firmware && architecture.hostCall ? sitesIn(firmware, architecture.hostCall) : [];
  }

  private async isCallAt(processor: Processor, pc: bigint, { code, offset }: HostCall): Promise<boolean> {
    try {
      return pc >= offset && code.equals(await this.coreOf(processor).memory.read(pc - BigInt(offset), code.length));
    } catch (error) {
      if (isDeviceError(error, 'MEMORY')) return false;
      throw error;
    }
  }

  private async openHost(): Promise<Host> {
    const { target } = this;
    const { Host } = await import('./host.js');
    this.host ??= new Host(
      {
        print: (bytes) => target.print(bytes),
        takeInput: (count) => target.input.take(count),
        warn: (message) => target.observer.warn?.(`${target.spec.name}: ${message}`),
      },
      this.folder,
      target.clock,
    );
    return this.host;
  }
}
