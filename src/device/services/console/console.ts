import type { ConsoleInput } from './input.js';

/** A target's console, as semihosting and RTT use it. */
export interface FirmwareConsole {
  readonly input: ConsoleInput;
  print(bytes: Buffer): void;
}
