// The library's declarations are made from this file and index.ts alone, so it imports nothing.

/** A Tcl error, or a failure of a device. */
export class PmemshError extends Error {
  override readonly name = 'PmemshError';

  constructor(
    message: string,
    /** Tcl's `errorCode`, such as `['PMEM', 'TIMEOUT', 'pmem']`. A script that calls `exit 2` gives `['EXIT', '2']`. */
    readonly errorCode: readonly string[],
    /** Tcl's `errorInfo`. */
    readonly errorInfo: string = message,
  ) {
    super(message);
  }
}

export interface InterpreterOptions {
  /** Get the bytes that scripts print. By default they go to the process's streams. Standard input is empty. */
  readonly stdout?: (bytes: Uint8Array) => void;
  readonly stderr?: (bytes: Uint8Array) => void;
}

export interface ConnectOptions {
  /** As `--elf`. */
  readonly elf?: string;
  /** As `--svd`. */
  readonly svd?: string;
}

export interface Interpreter {
  /** Runs a script at the global level. Aborting `signal` stops it, even in a loop, and rejects with the reason. */
  eval(script: string, options?: { readonly signal?: AbortSignal }): Promise<string>;
  /** An array that `run` returns becomes a list, and what it throws becomes a Tcl error. */
  addCommand(name: string, run: (...args: string[]) => CommandResult | Promise<CommandResult>): void;
  /** Scripts reach the target too, by its cores' numbers. */
  connect(target: string | CustomCore, options?: ConnectOptions): Promise<Target>;
  /** Cancels its running scripts and calls, and closes its targets and files. */
  close(): Promise<void>;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a command with an empty result simply returns
export type CommandResult = string | number | bigint | boolean | readonly CommandResult[] | void;

export interface Target {
  readonly cores: readonly [Core, ...Core[]];
  /** Takes the breakpoints out, and releases the port. */
  close(): Promise<void>;
}

/** An address or, with symbols, any LOC such as `main` or `main.c:42`. */
export type Location = number | bigint | string;

/** Each method does what its `pmem` subcommand does. An integer above 2^53 must be a `bigint` or a string. */
export interface Core {
  /** What scripts call it. */
  readonly number: number;
  state(): Promise<'IDLE' | 'RUNNING' | 'DEBUG' | 'EXITED' | 'OFFLINE'>;
  run(): Promise<void>;
  halt(): Promise<void>;
  step(count?: number): Promise<void>;
  reset(): Promise<void>;
  wait(timeoutMs?: number): Promise<Stop>;
  /** Returns the slot. */
  addBreakpoint(location: Location): Promise<number>;
  removeBreakpoint(slot: number): Promise<void>;
  readRegister(name: string): Promise<bigint>;
  writeRegister(name: string, value: number | bigint): Promise<void>;
  readMemory(location: Location, length: number): Promise<Uint8Array>;
  writeMemory(location: Location, bytes: Uint8Array): Promise<void>;
  /** Any other subcommand, as in `pmem('print', 'cfg.pins[1]')`. Each word is passed as it is. */
  pmem(...words: readonly (string | number | bigint)[]): Promise<string>;
}

/** As `why` gives it. */
export interface Stop {
  readonly reason: 'breakpoint' | 'watchpoint' | 'step' | 'halt' | 'reset' | 'fault' | 'signal' | 'exit' | 'start';
  readonly pc?: bigint;
  readonly slot?: number;
  readonly addr?: bigint;
  readonly signal?: number;
  readonly code?: number;
}

/** A little-endian processor of your own. The mock's stub adds breakpoints, watchpoints and run control. */
export interface CustomCore {
  /** Each register's width in bits, by name. One must be `pc`. With `rs_depth`, `rs0`, `rs1`, ... it has `rstack`. */
  readonly registers: Readonly<Record<string, number>>;
  readRegister(name: string): number | bigint;
  writeRegister(name: string, value: bigint): void;
  /** Stops short at the first byte that is not mapped. */
  readMemory(address: number, length: number): Uint8Array;
  /** False if the range cannot be written. */
  writeMemory(address: number, bytes: Uint8Array): boolean;
  reset(): void;
  /** Executes one instruction, or returns false for a fault. For watchpoints to work, it reports what it accesses. */
  step(accessed: (kind: 'read' | 'write', address: number, size: number) => void): boolean;
}
