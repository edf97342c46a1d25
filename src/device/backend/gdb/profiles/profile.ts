import type { BackendBreakpoint, Breakpoints } from '../../backend.js';
import type { RegisterInfo } from '../../description.js';
import type { Refusal } from '../../refusal.js';
import type { Channel, RequestOptions } from '../channel.js';
import type { StopReply } from '../stop-reply.js';

/** The requests that a profile's hooks may make. `Stub` documents them. */
export interface StubRequests {
  readonly channel: Channel;
  readonly features: ReadonlyMap<string, string>;
  greet(): Promise<void>;
  query(request: string): Promise<string>;
  noticeLostTarget(request: string, reply: string): Error | undefined;
  command(request: string, options?: RequestOptions): Promise<Refusal | undefined>;
  monitor(line: string): Promise<{ output: string; refusal: Refusal | undefined }>;
  writeMemory(address: bigint, bytes: Buffer): Promise<Refusal | undefined>;
  writeRegister(number: number, bytes: Uint8Array): Promise<Refusal | undefined>;
  insertBreakpoint(breakpoint: BackendBreakpoint): Promise<Refusal | undefined>;
  removeBreakpoint(breakpoint: BackendBreakpoint): Promise<Refusal | undefined>;
}

export interface RegisterWrite {
  readonly register: RegisterInfo;
  readonly bytes: Buffer;
  /** Reads the register afresh. */
  readBack(): Promise<Buffer | undefined>;
}

export type BreakpointRequests = Pick<Breakpoints, 'insert' | 'remove'>;

/** How one kind of stub departs from the protocol, or from the cautious assumptions of the generic profile. */
export interface Profile {
  /** What `stub=` calls it. */
  readonly name: string;
  /** Whether the stub is of this kind. It may send only what is harmless to every stub. */
  detect?(stub: StubRequests): boolean | Promise<boolean>;
  /** What has to happen before the stub has a target. */
  attach?(stub: StubRequests): Promise<void>;
  /** Resets the target and leaves it halted. Undefined if the stub has no way. */
  readonly reset: ((stub: StubRequests) => Promise<Refusal | undefined>) | undefined;
  /** A reset writes the image that the target was started with over any that was loaded since. */
  readonly resetRestoresBootImage: boolean;
  /** The packets that leave the target running when we go. */
  readonly leavesWith: 'D' | 'c' | 'k' | 'c and D';
  /** What it needs before we go, if the target is to stay halted. */
  leaveHalted?(stub: StubRequests): Promise<unknown>;
  /** Why a halted target runs on when we go, and what to try; undefined if it stays halted. */
  readonly resumesWhenLeft?: string;
  /** Whether the reply means that a probe no longer has its target, and must attach again. */
  hasLostTarget?(request: string, reply: string): boolean;

  /** The built-in layouts that it may use, if it publishes no description. Undefined for any. */
  readonly layouts?: readonly string[];
  /** Whether `p` and `P` can be trusted to reach the register that they name. */
  readonly hasSingleRegisters: boolean;
  /** In place of a plain `P`. It throws for a write that would not hold. If the stub has no `P`, `G` is tried. */
  writeRegister?(stub: StubRequests, write: RegisterWrite): Promise<Refusal | undefined>;
  readonly mayWriteBinary: boolean;
  /** Its memory map has flash, which plain writes reach. */
  readonly writesFlashAsMemory?: boolean;
  /** XON and XOFF may be escaped in binary data, so that they pass a line with software flow control. */
  readonly escapesFlowControl: boolean;
  readonly reachesMemoryWhileRunning: boolean;
  /** Where a plain write would not reach a peripheral. */
  writePeripheral?(stub: StubRequests, address: bigint, bytes: Buffer): Promise<Refusal | undefined>;

  /** In place of plain `Z` and `z` packets. `runs` counts the resumes and steps so far. */
  breakpoints?(stub: StubRequests, architecture: string | undefined, runs: () => number): BreakpointRequests;
  /** On x86 it leaves the pc behind the instruction of a `Z0` breakpoint. */
  readonly stopsAfterBreakInstruction?: boolean;
  /** It answers `Z0` with OK even where it could not write the instruction. */
  readonly hasUnverifiedSoftwareBreakpoints: boolean;
  readonly breakpointSizeRadix: 10 | 16;
  /** A step ignores a breakpoint under the pc, which then need not be lifted. */
  readonly stepsOverBreakpoints: boolean;
  /** A watchpoint stops the core before the access on every architecture. */
  readonly stopsBeforeAccess: boolean;
  /** The limits of a Cortex-M's comparators past which it does not cleanly refuse. */
  readonly uncheckedLimits: readonly (
    | 'breakpoint count'
    | 'breakpoint range'
    | 'watchpoint size'
    | 'watchpoint alignment'
  )[];
  /** Removing a breakpoint that it does not have crashes it. */
  readonly diesAtUnknownRemoval?: boolean;
  /** Software and hardware breakpoints at one address are one to it, and go together. */
  readonly mergesBreakpoints?: boolean;
  /** A watchpoint's stop has no `watch:` field, and looks like any other trap. */
  readonly omitsWatchAddress?: boolean;
  /** What a stop really was. `lastOutput` is the text of the run's last `O` packet. */
  correctStop?(reply: StopReply, lastOutput: string): StopReply;
  /** A Ctrl-C that crosses a stop is kept, and the next resume is then reported as stopped while it runs on. */
  readonly keepsLateInterrupt?: boolean;

  /** Why Ctrl-C cannot halt the target; undefined if it can. */
  readonly cannotInterrupt?: string;
  /** Bytes on the line reach the running firmware. A probe drops them, and some stubs halt at any byte. */
  readonly carriesInput: boolean;
  /** The instruction of a semihosting call stops the core, or the stub serves it. */
  readonly stopsAtHostCalls: boolean;
  /** Any code can be overwritten, and a step takes no interrupt. */
  readonly canInjectCode: boolean;
  /** Now and then it reports a step that it has not taken. */
  readonly mayDropSteps: boolean;
  /** A `-` crashes it, so it is never asked to repeat a packet. */
  readonly diesAtNak: boolean;
  readonly stopRepliesPerStep: 1 | 2;
  /** What it may send outside any packet as it resumes. */
  readonly textAtResume?: string;
  /** Its threads are processors, and not an operating system's tasks. */
  readonly threadsAreCores: boolean;
}

/** Resets by the first of these monitor commands that the stub accepts. */
export function resetByMonitor(...commands: string[]): NonNullable<Profile['reset']> {
  return async (stub) => {
    let refusal: Refusal | undefined;
    for (const command of commands) {
      ({ refusal } = await stub.monitor(command));
      if (!refusal) break;
    }
    return refusal;
  };
}

export const generic: Profile = {
  name: 'generic',
  reset: resetByMonitor('reset halt', 'reset'),
  resetRestoresBootImage: false,
  leavesWith: 'D',
  hasSingleRegisters: true,
  mayWriteBinary: true,
  escapesFlowControl: true,
  reachesMemoryWhileRunning: false,
  hasUnverifiedSoftwareBreakpoints: false,
  breakpointSizeRadix: 16,
  stepsOverBreakpoints: false,
  stopsBeforeAccess: false,
  uncheckedLimits: [],
  carriesInput: true,
  stopsAtHostCalls: true,
  canInjectCode: false,
  mayDropSteps: false,
  diesAtNak: false,
  stopRepliesPerStep: 1,
  threadsAreCores: false,
};
