// A backend has memory and registers. Everything else is an optional capability.
import type { DeviceError } from '../common/errors.js';
import type { RegisterInfo, TargetDescription } from './description.js';
import type { MemoryRegion } from './memory-map.js';
import type { Refusal } from './refusal.js';
import type { SavedState } from './saved-state.js';
import type { StopEvent, UnconfirmedStop } from './stop-event.js';

export interface Backend {
  /** Such as `openocd`. It is shown to the user, and never decides anything. */
  readonly name: string;
  readonly description: TargetDescription;
  /** Empty if unknown. It never limits an access, because maps leave out peripherals. */
  readonly memoryMap: readonly MemoryRegion[];
  readonly cores: readonly [CoreAccess, ...CoreAccess[]];

  readonly execution?: Execution | undefined;
  readonly breakpoints?: Breakpoints | undefined;
  readonly flash?: Flash | undefined;
  readonly reset?: Reset | undefined;
  readonly consoleInput?: ConsoleLine | undefined;
  readonly passthrough?: Passthrough | undefined;
  readonly link?: LinkControl | undefined;
  readonly saved?: SavedState | undefined;

  /** Releases the port or file. Never fails. */
  close(): Promise<void>;
}

/** What a backend reports without being asked. */
export interface BackendListener {
  printed(bytes: Buffer): void;
  lost(error: DeviceError): void;
  warn(message: string): void;
  /** For `--trace`: `->` goes to the target, and `<-` comes from it. */
  readonly trace?: ((direction: '->' | '<-', text: string) => void) | undefined;
}

export interface CoreAccess {
  readonly memory: MemoryAccess;
  readonly registers: RegisterAccess;
}

export interface MemoryAccess {
  /** The most bytes for one `read` or `write`. */
  readonly maxTransfer: number;
  readonly worksWhileRunning?: boolean;
  /** May return fewer bytes than were asked for, but at least one. */
  read(address: bigint, length: number): Promise<Buffer | Refusal>;
  write?(address: bigint, bytes: Buffer): Promise<Refusal | undefined>;
  /** The CRC of `common/crc.ts`, computed on the target. Undefined if it cannot be. */
  crc?(address: bigint, length: number): Promise<number | undefined>;
}

/** Values are bytes in the target's order. A backend that caches them drops them whenever they may have changed. */
export interface RegisterAccess {
  /** Undefined if the register is unavailable. */
  read(register: RegisterInfo): Promise<Buffer | undefined>;
  write?(register: RegisterInfo, bytes: Buffer): Promise<Refusal | undefined>;
  /** A hint that all of these are about to be read. */
  prefetch?(registers: readonly RegisterInfo[]): Promise<void>;
  /** The value, if it is cached. */
  peek?(register: RegisterInfo): Buffer | undefined;
}

export type RunOutcome = StopEvent | UnconfirmedStop | DeviceError;

/** Running and stepping. All cores run and stop together. */
export interface Execution {
  readonly isRunning: boolean;
  /** Running, and not blocked in a call to the host. */
  readonly isRunningFreely: boolean;
  /** Why `interrupt` cannot work, if it cannot. */
  readonly cannotInterrupt: string | undefined;
  /** A stop may turn out unconfirmed, so the pc is worth reading before each resume. */
  readonly isUnreliable: boolean;
  /** A semihosting instruction stops the core, or the backend serves it. */
  readonly stopsAtHostCalls: boolean;
  /** Any code can be overwritten, and a step takes no interrupt. */
  readonly canInjectCode: boolean;
  /** Now and then it reports a step that it has not taken. */
  readonly mayDropSteps: boolean;
  /** For a target that can go backwards. */
  readonly reverse?: Reverse | undefined;

  /** Resolves once the target has the request. `onEnd` is called once, perhaps sooner, unless the link is lost. */
  resume(onEnd: (outcome: RunOutcome) => void): Promise<void>;
  /** One instruction of one core. A step that does not end, as in a wait for an interrupt, is cut short. */
  step(core: number): Promise<RunOutcome>;
  /** Resolves once the target has stopped, for this or any other reason. */
  interrupt(): Promise<void>;
  /** Asks again for a stop that a bad line may have lost. */
  recoverLostStop(): Promise<void>;
  /** Pauses a run for `action`. The run's `onEnd` does not hear of the pause. */
  whilePaused(action: () => Promise<void>): Promise<void>;
  /** Counts the halted target as running, until there is console input or an interrupt. */
  waitForInput(onEnd: (outcome: RunOutcome) => void): void;
  /** Console input has arrived. */
  wake(): void;
  serveFileCalls(server: FileCallServer): void;
  /** Prepares for a reset. Rejects if the firmware has exited and the stub has gone with it. */
  revive(): Promise<void>;
  /** Lets the target run on without us. */
  detach(): Promise<void>;
  /** Prepares to leave the target halted. Returns why it will run on all the same, if the link's closing resumes it. */
  detachHalted?(): Promise<string | undefined>;
}

/** As in `Execution`, but towards the start of the target's history. A watchpoint stops the core before the access. */
export interface Reverse extends Pick<Execution, 'resume' | 'step'> {
  /** At its last stop, the target had a future to replay. A write would cut that off. */
  readonly isInPast: boolean;
}

export interface FileCall {
  /** As in POSIX: `open`, `read`, `write` and so on. */
  readonly name: string;
  /** A string takes two: its address and its length. Undefined if they were malformed. */
  readonly args: readonly bigint[] | undefined;
}

export interface FileCallResult {
  readonly value: number;
  readonly errno: number;
}

/** Serves the firmware's calls to the host that the backend has already decoded. */
export interface FileCallServer {
  /** Undefined if the call has to wait for console input. */
  serveFileCall(call: FileCall): Promise<FileCallResult | undefined>;
  readonly hasInput: boolean;
}

/** A breakpoint or a watchpoint in the target. `size` is that of the instruction or the data. */
export interface BackendBreakpoint {
  readonly type: 'software' | 'hardware' | 'write' | 'read' | 'access';
  readonly address: bigint;
  readonly size: number;
}

export function isWatchpoint({ type }: BackendBreakpoint): boolean {
  return type !== 'software' && type !== 'hardware';
}

export interface Breakpoints {
  /** A software breakpoint is accepted even where its instruction could not be written. */
  readonly hasUnverifiedSoftwareBreakpoints: boolean;
  /** A step ignores a breakpoint under the pc, so there is no need to remove it first. */
  readonly stepsOverBreakpoints: boolean;
  /** A watchpoint stops the core before the access, whatever the architecture. */
  readonly stopsBeforeAccess: boolean;
  /** Where a breakpoint instruction leaves the pc behind itself, the backend does not move it back. */
  readonly stopsAfterBreakInstruction?: boolean;
  insert(breakpoint: BackendBreakpoint): Promise<Refusal | undefined>;
  remove(breakpoint: BackendBreakpoint): Promise<Refusal | undefined>;
}

export interface Flash {
  /** Whole sectors. */
  erase(address: bigint, length: number): Promise<Refusal | undefined>;
  /** How many of these bytes one `write` can take. */
  writeSize(bytes: Buffer): number;
  write(address: bigint, bytes: Buffer): Promise<Refusal | undefined>;
  /** Some stubs do all the work only now. `length` is the total that was erased. */
  finish(length: number): Promise<Refusal | undefined>;
}

export interface Reset {
  /** A reset overwrites anything loaded since the start with the image that the target booted. */
  readonly restoresBootImage: boolean;
  resetAndHalt(): Promise<Refusal | undefined>;
}

/** A way for console input to reach the firmware. */
export interface ConsoleLine {
  /** It is the debugger's own line, so it carries input only while the firmware runs. */
  readonly isShared: boolean;
  /** Throws if the line cannot carry these bytes. */
  check(bytes: Buffer): void;
  send(bytes: Buffer): void;
}

/** The user's own requests to the stub. */
export interface Passthrough {
  monitor(line: string): Promise<{ output: string; refusal: Refusal | undefined }>;
  /** Throws if the request must not be sent. Tells whether the stub may drop its breakpoints on receiving it. */
  inspect(request: string): { dropsBreakpoints: boolean };
  send(request: string): Promise<string>;
}

/** For a backend at the end of a line that can be lost. */
export interface LinkControl {
  readonly isLost: boolean;
  /** The stub's features, for `info`. */
  readonly features: readonly string[];
  /** Traffic and faults, for `info`. */
  readonly counters: Readonly<Record<string, number>>;
  /** Opens the line again, and halts the target. False if another kind of target is there now. */
  reconnect(signal?: AbortSignal, waitMs?: number): Promise<boolean>;
}
