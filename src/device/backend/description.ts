import type { Architecture } from '../arch/architecture.js';
import { recognize } from '../arch/index.js';

export interface RegisterInfo {
  readonly name: string;
  /** The backend's own number for it. */
  readonly number: number;
  readonly bits: number;
  readonly type: string | undefined;
  readonly group: string | undefined;
  readonly feature: string;
}

/** A target's processor, in the terms of GDB's target descriptions. */
export interface TargetDescription {
  readonly architecture: string | undefined;
  /** In order of number. */
  readonly registers: readonly RegisterInfo[];
}

export function sizeOf(register: RegisterInfo): number {
  return Math.ceil(register.bits / 8);
}

export function architectureOf({ architecture = '', registers }: TargetDescription): Architecture {
  return recognize([architecture, ...new Set(registers.map(({ feature }) => feature))]);
}
