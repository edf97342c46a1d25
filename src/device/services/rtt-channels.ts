import { DeviceError } from '../common/errors.js';
import type { Lock } from '../common/lock.js';
import type { Core } from '../target/core.js';
import type { FirmwareConsole } from './console/console.js';
import type { Rtt, RttEnd, RttPlace } from './rtt.js';
import type { RttChannel } from './rtt-channel.js';

function endAt(console: FirmwareConsole): RttEnd {
  return {
    hasRoom: true,
    get hasInput(): boolean {
      return console.input.isWaitingToBeRead;
    },
    receive: (bytes) => console.print(bytes),
    takeInput: (count) => console.input.drop(count),
  };
}

/** The RTT channels of one target that are being polled. Callers hold its lock. */
export class RttChannels {
  /** Channel 0, if it is joined to the console. */
  ofConsole: Rtt | undefined;
  private readonly others = new Map<number, RttChannel>();

  constructor(
    private readonly console: FirmwareConsole,
    private readonly lock: Lock,
  ) {}

  async joinConsole(core: Core, address: bigint | undefined, signal: AbortSignal): Promise<void> {
    const { Rtt } = await import('./rtt.js');
    const rtt = new Rtt(core, endAt(this.console), await this.locate(core, 0, address, signal));
    await rtt.start();
    if (this.ofConsole) this.ofConsole.stop();
    else this.console.input.clear();
    this.ofConsole = rtt;
  }

  async open(core: Core, number: number, address: bigint | undefined, signal: AbortSignal): Promise<RttChannel> {
    // Two readers would each get some of the bytes.
    if (this.others.get(number)?.rtt.isStopped === false)
      throw new DeviceError('STATE', `RTT channel ${number} is open already; use its Tcl channel, or close that first`);
    const { RttChannel } = await import('./rtt-channel.js');
    const channel = new RttChannel(core, await this.locate(core, number, address, signal));
    await channel.rtt.start();
    this.others.set(number, channel);
    return channel;
  }

  /** Takes what each still holds, and stops them all. */
  async finish(): Promise<void> {
    try {
      for (const rtt of this.all) await rtt.poll();
    } finally {
      this.stop();
    }
  }

  stop(): void {
    for (const rtt of this.all) rtt.stop();
    this.ofConsole = undefined;
    this.others.clear();
  }

  /** What was meant for the firmware before a reset would confuse it afterwards. */
  dropInput(): void {
    for (const { unsent } of this.others.values()) unsent.take(unsent.length);
  }

  private get all(): Rtt[] {
    return [this.ofConsole ?? [], [...this.others.values()].map(({ rtt }) => rtt)].flat();
  }

  private async locate(core: Core, number: number, given: bigint | undefined, signal: AbortSignal): Promise<RttPlace> {
    const address = given ?? (await (await import('./rtt.js')).findControlBlock(core, signal));
    return { number, address, wasGiven: given !== undefined, lock: this.lock };
  }
}
