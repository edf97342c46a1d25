import { Signal } from '../device/backend/stop-event.js';
import { DeviceError, messageOf, quote } from '../device/common/errors.js';
import { Hooks } from '../device/mock/hooks.js';
import {
  type MockCore,
  type MockFeature,
  type Outcome,
  type Triggers,
  type Watchpoint,
  watchpointOn,
} from '../device/mock/mock-core.js';
import type { CustomCore } from './types.js';

const RETURN_STACK = /^rs(_depth|\d+)$/;

function featuresOf({ registers }: CustomCore): MockFeature[] {
  const all = Object.entries(registers).map(([name, bits]) => ({ name, bits }));
  const bad = all.find(({ name, bits }) => !/^[\w.]+$/.test(name) || !Number.isInteger(bits) || bits < 1 || bits > 64);
  if (bad)
    throw new DeviceError(
      'USAGE',
      `bad register ${quote(bad.name)}; name it by letters and digits, and give it 1 to 64 bits`,
    );
  if (!all.some(({ name }) => name === 'pc'))
    throw new DeviceError('USAGE', 'the core has no register "pc"; give it one');
  const stack = all.filter(({ name }) => RETURN_STACK.test(name));
  const own = { name: 'org.pmemsh.custom', registers: all.filter((register) => !stack.includes(register)) };
  return stack.length > 0 ? [own, { name: 'org.pmemsh.rstack', registers: stack }] : [own];
}

/** A user's core, as the mock's stub needs it. */
export class AdaptedCore implements MockCore {
  readonly architecture = 'custom';
  readonly features: readonly MockFeature[];
  readonly comparators = Infinity;
  readonly hooks = new Hooks();
  executed: Set<number> | undefined;
  /** The stub runs in the background, where nobody could catch what the user's code throws. */
  onThrow: (failure: DeviceError) => void = () => undefined;
  private readonly names: readonly string[];

  constructor(private readonly core: CustomCore) {
    this.features = featuresOf(core);
    this.names = this.features.flatMap(({ registers }) => registers.map(({ name }) => name));
  }

  readRegister(number: number): bigint {
    const name = this.names[number] as string;
    return this.guarded(() => BigInt.asUintN(this.core.registers[name] ?? 0, BigInt(this.core.readRegister(name))), 0n);
  }

  writeRegister(number: number, value: bigint): void {
    this.guarded(() => this.core.writeRegister(this.names[number] as string, value), undefined);
  }

  readMemory(address: number, length: number): Uint8Array {
    return this.guarded(() => this.core.readMemory(address, length).subarray(0, length), new Uint8Array());
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    return this.guarded(() => this.core.writeMemory(address, bytes), false);
  }

  isCode(): boolean {
    return true;
  }

  reset(): void {
    this.guarded(() => this.core.reset(), undefined);
  }

  run(count: number, triggers: Triggers): Outcome {
    let watchpoint: Watchpoint | undefined;
    const accessed = (kind: 'read' | 'write', address: number, size: number): void => {
      watchpoint ??= watchpointOn(triggers, kind, address, size);
    };
    const fault: Outcome = { kind: 'signal', signal: Signal.illegal };
    return this.guarded((): Outcome => {
      for (let done = 0; done < count; done++) {
        if (triggers.breakpoints.has(Number(this.core.readRegister('pc')))) return { kind: 'breakpoint' };
        if (this.core.step(accessed) === false) return fault;
        if (watchpoint) return { kind: 'watchpoint', watchpoint };
      }
      return undefined;
    }, fault);
  }

  private guarded<T>(call: () => T, otherwise: T): T {
    try {
      return call();
    } catch (error) {
      this.onThrow(new DeviceError('STATE', `the custom core threw ${quote(messageOf(error))}; mend its code`));
      return otherwise;
    }
  }
}
