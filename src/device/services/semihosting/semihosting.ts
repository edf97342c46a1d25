import type { HostCall } from '../../arch/architecture.js';
import type { FileCall, FileCallResult, FileCallServer } from '../../backend/backend.js';
import type { StopEvent } from '../../backend/stop-event.js';
import { isDeviceError } from '../../common/errors.js';
import { optional } from '../../common/optional.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { BreakpointSite } from '../../target/breakpoint-sites.js';
import type { Core } from '../../target/core.js';
import type { HostCalls } from '../../target/run/stepper.js';
import type { FirmwareConsole } from '../console/console.js';
import type { Folder } from './folder.js';
import type { Host } from './host.js';

/** The addresses in the firmware's code that hold the instruction. Data that only looks like it is never executed. */
function callsIn({ elf }: Firmware, { code, offset }: HostCall): bigint[] {
  const addresses: bigint[] = [];
  for (const { address, bytes } of elf.segments.filter(({ isExecutable }) => isExecutable))
    for (let at = bytes.indexOf(code); at >= 0; at = bytes.indexOf(code, at + 1))
      if ((address + BigInt(at)) % 2n === 0n) addresses.push(address + BigInt(at + offset));
  return addresses;
}

async function isCallAt({ memory }: Core, pc: bigint, { code, offset }: HostCall): Promise<boolean> {
  try {
    return pc >= offset && code.equals(await memory.read(pc - BigInt(offset), code.length));
  } catch (error) {
    if (isDeviceError(error, 'MEMORY')) return false;
    throw error;
  }
}

/** With no answer and no `__stack`, newlib's start-up code would put the stack at 0. So it stays where it is. */
async function stackBaseOf({ firmware, registers }: Core): Promise<bigint> {
  const sp = registers.find('sp');
  return !sp || firmware?.symbols.matching('__stack').length ? 0n : (await registers.read(sp)) & ~7n;
}

/** Serves a target's calls to the host, whether its stub decodes them or only stops at them. */
export class Semihosting implements FileCallServer, HostCalls {
  private host: Host | undefined;
  private caught: { readonly firmware: Firmware | undefined; readonly sites: BreakpointSite[] } = {
    firmware: undefined,
    sites: [],
  };

  constructor(
    private readonly coreAt: (index: number) => Core,
    private readonly console: FirmwareConsole,
    private readonly folder: Folder | undefined,
  ) {}

  get hasInput(): boolean {
    return this.console.input.isWaitingToBeRead;
  }

  /** Whether the firmware has made a call, or has the code for one. */
  get isInUse(): boolean {
    return this.host !== undefined || this.knownCalls().length > 0;
  }

  /** Closes the firmware's files, at a reset or a disconnect. */
  restart(): void {
    this.host?.closeAll();
    this.host = undefined;
  }

  async serveFileCall(call: FileCall): Promise<FileCallResult | undefined> {
    const { serveFileCall } = await import('./file-io-calls.js');
    return serveFileCall(await this.openHost(), this.coreAt(0).memory, call);
  }

  /** An emulator does not stop at the instruction as a probe does, so each known call gets a breakpoint. */
  async prepare(): Promise<void> {
    const { firmware, target } = this.coreAt(0);
    const { sites, backend, architecture } = target;
    if (backend.execution?.stopsAtHostCalls || firmware === this.caught.firmware) return;
    for (const site of this.caught.sites) await sites.release(site);
    this.caught = { firmware, sites: [] };
    for (const address of this.knownCalls()) {
      const site: BreakpointSite = { type: 'software', address, size: architecture.hostCall?.size ?? 0 };
      if (!(await sites.acquire(site))) this.caught.sites.push(site);
    }
  }

  catches(site: BreakpointSite): boolean {
    return this.caught.sites.some(({ address }) => address === site.address);
  }

  async serve(index: number): Promise<StopEvent | 'served' | 'blocked' | undefined> {
    const core = this.coreAt(index);
    const { registers, memory, target } = core;
    const { hostCall } = target.architecture;
    if (!hostCall || !registers.find('pc')) return undefined;
    const pc = await core.pc();
    if (!(await optional(target.clock, () => isCallAt(core, pc, hostCall)))) return undefined;
    const [first, second] = [registers.named(hostCall.registers[0]), registers.named(hostCall.registers[1])];
    const [operation, parameter] = [await registers.read(first), await registers.read(second)];
    const { serveBreakpoint } = await import('./breakpoint-calls.js');
    const call = { operation, parameter, wordSize: first.bits / 8, memory, stackBase: () => stackBaseOf(core) };
    const outcome = await serveBreakpoint(await this.openHost(), call);
    if (!outcome) return 'blocked';
    if ('exitCode' in outcome) return { kind: 'exited', code: outcome.exitCode, isStillHalted: true };
    if (outcome.result !== undefined) await registers.write(first, outcome.result);
    await registers.write(registers.named('pc'), pc + BigInt(hostCall.size));
    return 'served';
  }

  private knownCalls(): bigint[] {
    const { firmware, target } = this.coreAt(0);
    const { hostCall } = target.architecture;
    return firmware && hostCall ? callsIn(firmware, hostCall) : [];
  }

  private async openHost(): Promise<Host> {
    const { console } = this;
    const { target } = this.coreAt(0);
    const { Host } = await import('./host.js');
    this.host ??= new Host(
      {
        print: (bytes) => console.print(bytes),
        takeInput: (count) => console.input.take(count),
        warn: (message) => target.warn(`${target.name}: ${message}`),
      },
      this.folder,
      target.clock,
    );
    return this.host;
  }
}
