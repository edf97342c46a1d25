import { hex } from '../common/words.js';
import { faultStateOf } from '../debug/fault/detect.js';
import type { Core } from '../target/core.js';
import type { Stop } from '../target/stop.js';
import type { Connection } from './connection.js';
import type { Caller, Requirements, Session } from './session.js';

export interface Crash {
  readonly core: Core;
  /** Such as "exited with code 7". */
  readonly what: string;
}

/** What is known of one core since its last reset. */
interface CoreRecord {
  /** A fault or a failing exit that nobody has looked at. */
  unexamined?: Stop | undefined;
  /** Someone has looked at a crash, so being in the fault handler is no news. */
  wasExamined: boolean;
  lastSeen?: Stop | undefined;
  /** The stop at which the core was last asked. It need not be asked again until it has moved. */
  askedAt?: Stop | undefined;
  /** Where it has hit the user's breakpoints. */
  readonly visited: Set<bigint>;
}

function isCrash({ reason, code }: Stop): boolean {
  return reason === 'fault' || (reason === 'exit' && code !== 0);
}

function describe({ reason, code, signal, pc }: Stop): string {
  if (reason === 'fault') return `stopped for a fault${pc === undefined ? '' : ` at ${hex(pc)}`}`;
  return code === undefined ? `was ended by signal ${signal}` : `exited with code ${code}`;
}

/** Finds faults and failing exits that the session's user never looked at. */
export class CrashMonitor {
  private readonly records = new WeakMap<Core, CoreRecord>();
  /** Fault status may be left from before our time, unless we have reset the target. */
  private readonly restarted = new WeakSet<Connection>();

  constructor(private readonly session: Session) {
    session.events
      .on('stopped', (core) => this.noteStop(core))
      .on('used', ({ cores }) => {
        for (const core of cores) this.noteStop(core);
      })
      .on('faultShown', (core) => this.markExamined(core))
      .on('completed', (core, operation) => this.noteOperation(core, operation));
  }

  /**
   * Returns each unexamined crash once. With `mayHalt` it also asks a running target, for stubs that do not stop at a
   * fault. `step` names the check in a recording, and a replay makes the check only where its recording did.
   */
  async check(connection: Connection, step: string, mayHalt: boolean, caller: Caller): Promise<Crash[]> {
    const { cores, target, spec } = connection;
    const playback = spec.recording?.playback;
    const crashes: Crash[] = [];
    const isReachable = target.control.state !== 'OFFLINE' && target.backend.execution !== undefined;
    if (isReachable && (!playback || playback.nextCall() === step))
      await this.session.withLock(connection, step, caller, async () => {
        const state = await target.control.settledState();
        const canHalt = mayHalt && !target.backend.execution?.cannotInterrupt;
        if (state === 'RUNNING' ? !canHalt : state !== 'DEBUG') return;
        // The runner reports a failure that was waiting, so this must not use it up.
        const failure = target.control.takeFailure();
        try {
          await cores[0]?.control.sample(async () => crashes.push(...(await this.askCores(connection))));
        } finally {
          if (failure) target.control.report(failure);
        }
      });
    for (const core of cores) {
      this.noteStop(core);
      const record = this.recordOf(core);
      if (!record.unexamined) continue;
      crashes.push({ core, what: describe(record.unexamined) });
      record.unexamined = undefined;
      record.wasExamined = true;
    }
    return crashes;
  }

  private recordOf(core: Core): CoreRecord {
    const record = this.records.get(core) ?? { wasExamined: false, visited: new Set() };
    this.records.set(core, record);
    return record;
  }

  private noteStop(core: Core): void {
    const record = this.recordOf(core);
    const { stop } = core.control;
    if (!stop || stop === record.lastSeen || core.target.control.visibleState === 'RUNNING') return;
    record.lastSeen = stop;
    if (stop.reason === 'breakpoint' && stop.pc !== undefined) record.visited.add(stop.pc);
    // All cores of a target share one exit.
    if (!isCrash(stop) || (stop.reason === 'exit' && this.hasSeenExit(core, stop))) return;
    const isAtBreakpoint = core.breakpoints.all.some(
      ({ isForFaults, sites }) => !isForFaults && sites.some(({ address }) => address === stop.pc),
    );
    const wasAwaited = stop.reason === 'fault' && (isAtBreakpoint || (stop.site && stop.slot === undefined));
    if (wasAwaited) this.markExamined(core);
    else record.unexamined = stop;
  }

  private hasSeenExit(core: Core, stop: Stop): boolean {
    return this.session.connectionOf(core).cores.some((each) => each !== core && this.recordOf(each).lastSeen === stop);
  }

  private noteOperation(core: Core, { name, restarts }: Requirements): void {
    const connection = this.session.connectionOf(core);
    const { stop } = core.control;
    const showsCrash = (name === 'wait' || name === 'why') && stop !== undefined && isCrash(stop);
    // A load of data leaves the core where it was, perhaps in a fault that has been examined.
    const hasStayed = name === 'load' && stop?.pc !== undefined && stop.pc === this.recordOf(core).lastSeen?.pc;
    if (restarts && !hasStayed) {
      for (const each of connection.cores) this.records.delete(each);
      this.restarted.add(connection);
    } else if (showsCrash) {
      for (const each of stop.reason === 'exit' ? connection.cores : [core]) this.markExamined(each);
    }
  }

  private markExamined(core: Core): void {
    Object.assign(this.recordOf(core), { unexamined: undefined, wasExamined: true, lastSeen: core.control.stop });
  }

  private async askCores(connection: Connection): Promise<Crash[]> {
    const crashes: Crash[] = [];
    for (const core of connection.cores) {
      this.noteStop(core);
      const record = this.recordOf(core);
      const { stop } = core.control;
      if (record.wasExamined || record.unexamined || (stop && stop === record.askedAt)) continue;
      record.askedAt = stop;
      const state = await faultStateOf(core);
      if (!state || (state === 'past' && !this.restarted.has(connection))) continue;
      record.wasExamined = true;
      if (await this.hasHitHandler(core, record)) continue;
      crashes.push({ core, what: state === 'past' ? 'has had a fault, and gone on' : 'is in a fault handler' });
    }
    return crashes;
  }

  private async hasHitHandler(core: Core, { visited }: CoreRecord): Promise<boolean> {
    const hit = core.breakpoints.all.filter(({ hits, isForFaults }) => hits > 0 && !isForFaults);
    const places = [...visited, ...hit.flatMap(({ sites }) => sites.map(({ address }) => address))];
    return places.length > 0 && (await import('../debug/fault/explain.js')).isAnyInFaultHandler(core, places);
  }
}
