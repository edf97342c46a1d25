import type { Level } from '../../../mock-core.js';
import { leaveOutOfHistory } from '../../history/saved-state.js';

export type { Level };

type CallHook = (call: () => Promise<unknown>) => void;

export function levelOf(word: number, bit: number): Level {
  return ((word >>> bit) & 1) as Level;
}

/** A chip's pins, by number, and what is done to them from outside. They outlast a reset. */
export class Pins {
  /** Who hears of a pin's changes. The core waits for them. */
  readonly listeners = new Map<number, (level: Level) => Promise<void>>();
  private readonly levels: Uint8Array;
  private readonly driven = new Map<number, Level>();
  private callHook: CallHook | undefined;
  private onDrive: ((pin: number) => void) | undefined;

  constructor(readonly names: readonly string[]) {
    Object.freeze(names);
    leaveOutOfHistory(this.listeners);
    this.levels = new Uint8Array(names.length);
  }

  /** After each reset. `onDrive` is to `settle` the pin. */
  connect({ callHook }: { readonly callHook: CallHook }, onDrive: (pin: number) => void): void {
    this.callHook = callHook;
    this.onDrive = onDrive;
  }

  /** Without regard to case, or to a leading zero as in `P0.05`. */
  find(name: string): number | undefined {
    const pin = this.names.indexOf(name.toUpperCase().replace(/(?<=[A-Z.])0(?=\d$)/, ''));
    return pin < 0 ? undefined : pin;
  }

  level(pin: number): Level {
    return this.levels[pin] as Level;
  }

  /** From outside. Undefined lets go of it. */
  drive(pin: number, level: Level | undefined): void {
    if (level === undefined) this.driven.delete(pin);
    else this.driven.set(pin, level);
    this.onDrive?.(pin);
  }

  /** The chip's output wins over the outside, and that over a resistor. A floating pin is low. True if it changed. */
  settle(pin: number, output: Level | undefined, isPulledUp: boolean): boolean {
    const level = output ?? this.driven.get(pin) ?? (isPulledUp ? 1 : 0);
    if (level === this.levels[pin]) return false;
    this.levels[pin] = level;
    if (this.listeners.has(pin)) this.callHook?.(async () => this.listeners.get(pin)?.(level));
    return true;
  }
}

/** Such as `PA0` to `PA15`. */
export function pinNames(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index}`);
}
