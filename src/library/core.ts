import { count, integer, location, milliseconds, type Param, stopLocation } from '../commands/framework/params.js';
import { DeviceError } from '../device/common/errors.js';
import type { Caller, Requirements, Session } from '../device/session/session.js';
import type { Core as DeviceCore } from '../device/target/core.js';
import { text, type Value } from '../interp/values/value.js';
import type { Core, Location, Stop } from './types.js';

type Argument = string | number | bigint;

/** What a core needs from its interpreter. */
interface Owner {
  readonly session: Session;
  call<T>(work: (caller: Caller) => Promise<T>): Promise<T>;
  /** Runs `pmem` with these words. */
  invoke(words: readonly Value[], caller: Caller): Promise<Value>;
}

/** A number above 2^53 may already have been rounded, so its digits cannot be trusted. */
function wordOf(argument: Argument): string {
  if (typeof argument === 'number' && Number.isInteger(argument) && !Number.isSafeInteger(argument))
    throw new DeviceError('USAGE', `${argument} is too large for a number to hold exactly; pass a bigint or a string`);
  return String(argument);
}

/** A core for TypeScript. It reads its arguments as the `pmem` commands do, so both accept and refuse the same. */
export class SessionCore implements Core {
  readonly number: number;

  constructor(
    private readonly core: DeviceCore,
    private readonly owner: Owner,
  ) {
    this.number = owner.session.numberOf(core) as number;
  }

  pmem(...words: readonly Argument[]): Promise<string> {
    return this.owner.call(async (caller) =>
      text(await this.owner.invoke([this.owner.session.requireNumberOf(this.core), ...words.map(wordOf)], caller)),
    );
  }

  state(): ReturnType<Core['state']> {
    return this.perform('stat', 'nothing', (signal) => this.owner.session.connectionOf(this.core).state(signal));
  }

  run(): Promise<void> {
    return this.perform('cmd run', 'link', () => this.core.control.resume());
  }

  halt(): Promise<void> {
    return this.perform('cmd halt', 'link', () => this.core.control.halt());
  }

  step(steps = 1): Promise<void> {
    return this.perform('cmd stp', 'halted', async (signal) =>
      this.core.control.step(await this.parse(count('N'), steps), signal),
    );
  }

  reset(): Promise<void> {
    return this.perform('cmd reset', 'link', () => this.core.target.reset());
  }

  wait(timeoutMs = this.owner.session.timeoutMs): Promise<Stop> {
    return this.perform('wait', 'nothing', async (abort) => {
      const stop = await this.core.control.requireStop(await this.parse(milliseconds(), timeoutMs), abort);
      const { reason, pc, slot, address: addr, signal, code } = stop;
      const details = Object.entries({ pc, slot, addr, signal, code }).filter(([, value]) => value !== undefined);
      return { reason, ...Object.fromEntries(details) };
    });
  }

  addBreakpoint(where: Location): Promise<number> {
    const { core } = this;
    return this.perform('bkpt add', 'pause', async () => {
      const slot = core.breakpoints.nextFree;
      await core.breakpoints.set(slot, async () => core.breakpointsAt(await this.parse(stopLocation(), where)));
      return slot;
    });
  }

  removeBreakpoint(slot: number): Promise<void> {
    return this.perform('bkpt', 'pause', async () =>
      this.core.breakpoints.remove(await this.parse(count('SLOT'), slot)),
    );
  }

  readRegister(name: string): Promise<bigint> {
    const { registers } = this.core;
    return this.perform('reg', 'halted', () => registers.read(registers.named(name)));
  }

  writeRegister(name: string, value: number | bigint): Promise<void> {
    return this.perform('reg', 'halted', async () =>
      this.core.setRegister(name, await this.parse(integer('VALUE'), value)),
    );
  }

  readMemory(where: Location, length: number): Promise<Uint8Array> {
    return this.perform('dump', 'memory', async (signal) => {
      const address = await this.parse(location(), where);
      return new Uint8Array(await this.core.memory.read(address, await this.parse(count('LENGTH'), length), signal));
    });
  }

  async writeMemory(where: Location, bytes: Uint8Array): Promise<void> {
    // The caller may reuse its array before the lock is ours.
    const copy = Buffer.from(bytes);
    return this.perform('put', 'memory', async (signal) =>
      this.core.memory.write(await this.parse(location(), where), copy, signal),
    );
  }

  private async parse<T>(param: Param<T>, argument: Argument): Promise<T> {
    return param.parse([wordOf(argument)], this.core);
  }

  private perform<T>(name: string, needs: Requirements['needs'], run: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { owner, core } = this;
    return owner.call((caller) => owner.session.run(core, caller, { name, needs, run: () => run(caller.signal) }));
  }
}
