import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { faultStateOf } from '../device/debug/fault/detect.js';
import { explainFault } from '../device/debug/fault/explain.js';
import type { Core } from '../device/target/core.js';
import type { Stop } from '../device/target/stop.js';
import { describeValues } from '../shell/console/notices.js';
import type { Debuggee } from './debuggee.js';
import { threadIdOf } from './threads.js';

/** While a script runs, a state is reported only if it lasts this long. */
const SETTLING_MS = 200;

type Explanation = Omit<Dap.StoppedEvent['body'], 'threadId'>;

/** The reasons that the protocol has another word for. */
const REASONS: Partial<Record<Stop['reason'], Explanation>> = {
  halt: { reason: 'pause' },
  reset: { reason: 'entry' },
  start: { reason: 'entry', description: 'Paused at the start of history' },
};

/**
 * Keeps the editor in step with the target, whoever moves it. It compares the target's state with what the editor was
 * last told, and so need not know what each command does.
 */
export class Stops {
  /** The reason to give for the next stop, if it is where a command was to take the core. */
  arrival: 'step' | 'entry' = 'step';
  private isShownRunning = true;
  private readonly reported = new WeakSet<Stop>();
  private readonly shownPcs = new Map<Core, bigint | undefined>();
  private holds = 0;
  private scripts = 0;
  private reports = 0;

  constructor(private readonly debuggee: Debuggee) {
    const update = (): void => this.update();
    debuggee.session.events.on('resumed', update).on('stopped', update);
  }

  /** The editor takes it that the target runs once it has asked for that. */
  assumeRunning(): void {
    this.isShownRunning = true;
    this.reports++;
    this.debuggee.events.emit('moved');
  }

  /** For a move that the editor has not asked for. */
  showRunning(): void {
    const { client, firstCore } = this.debuggee;
    if (this.isShownRunning) return;
    this.assumeRunning();
    client.notify('continued', { threadId: threadIdOf(firstCore), allThreadsContinued: true });
  }

  /** Keeps the halts and resumes within `work` from the editor, and then reports where it has left the target. */
  async hold<T>(work: () => Promise<T>): Promise<T> {
    this.holds++;
    try {
      return await work();
    } finally {
      this.holds--;
      this.update();
    }
  }

  /** For Tcl, which may do anything and take any time. */
  async duringScript<T>(work: () => Promise<T>): Promise<T> {
    let before: unknown[] = [];
    const timer = setInterval(() => {
      const { cores, connection } = this.debuggee;
      const now = [connection.target.control.visibleState, ...cores.map(({ control }) => control.stop)];
      if (this.holds === 0 && now.every((each, at) => each === before[at])) this.report();
      before = now;
    }, SETTLING_MS);
    this.scripts++;
    try {
      return await work();
    } finally {
      clearInterval(timer);
      this.scripts--;
      this.update();
    }
  }

  /** After the user may have written to the target. A new pc counts as a stop. */
  async afterChange(): Promise<void> {
    const { debuggee } = this;
    const { client, cores, signal } = debuggee;
    if (signal.aborted) return;
    debuggee.events.emit('changed');
    for (const core of this.isShownRunning ? [] : cores) {
      const shown = this.shownPcs.get(core);
      const readPc = (): Promise<bigint> | undefined => (core.control.isHalted ? core.pc() : undefined);
      const pc = shown === undefined ? shown : await debuggee.run(core, 'pc', 'nothing', readPc).catch(() => shown);
      if (pc !== undefined && pc !== shown && !this.isShownRunning) return this.announce(core, { reason: 'step', pc });
    }
    if (!this.isShownRunning && client.features.supportsInvalidatedEvent)
      client.notify('invalidated', { areas: ['variables'] });
  }

  private update(): void {
    if (this.holds + this.scripts === 0) this.report();
  }

  private report(): void {
    const { debuggee } = this;
    const { cores, session, connection, firstCore } = debuggee;
    const state = connection.target.control.visibleState;
    if (!session.connections.includes(connection)) debuggee.terminate();
    if (state === 'OFFLINE' || debuggee.signal.aborted) return;
    if (state === 'RUNNING') {
      this.showRunning();
      return;
    }
    const fresh = cores.filter(({ control: { stop } }) => stop && !this.reported.has(stop));
    if (fresh.length === 0 && !this.isShownRunning) return;
    for (const { control } of fresh) this.reported.add(control.stop as Stop);
    const core = fresh.find(({ control }) => control.stop?.reason !== 'halt') ?? fresh[0] ?? firstCore;
    void this.announce(core, core.control.stop);
  }

  private async announce(core: Core, known: Stop | undefined): Promise<void> {
    const { debuggee } = this;
    const { client } = debuggee;
    if (known?.reason === 'exit') {
      const how = known.code === undefined ? `was ended by signal ${known.signal}` : `exited with code ${known.code}`;
      client.print('console', `the firmware ${how}\n`);
      client.notify('exited', { exitCode: known.code ?? 128 + (known.signal ?? 0) });
      return debuggee.terminate();
    }
    // Without this, VS Code would keep the reason of the stop before.
    this.showRunning();
    const { arrival } = this;
    const report = ++this.reports;
    this.isShownRunning = false;
    this.arrival = 'step';
    this.shownPcs.clear();
    debuggee.events.emit('moved');
    const explain = async (): Promise<Explanation> => {
      const stop = known ?? (await core.control.lastStop());
      if (report === this.reports) this.shownPcs.set(core, stop.pc);
      this.reported.add(stop);
      return explanationOf(core, stop, arrival);
    };
    const explanation = await debuggee.run(core, 'why', 'halted', explain).catch(() => ({ reason: 'pause' }));
    if (report === this.reports && !debuggee.signal.aborted)
      client.notify('stopped', { ...explanation, threadId: threadIdOf(core), allThreadsStopped: true });
  }
}

async function explanationOf(core: Core, stop: Stop, arrival: Stops['arrival']): Promise<Explanation> {
  const { reason, slot, signal } = stop;
  // A core that is halted on request, or saved in a dump, may have been in its fault handler for long.
  if (reason === 'fault' || (reason === 'halt' && (await faultStateOf(core)) === 'handling')) {
    const { exception = 'Fault', cause } = await explainFault(core);
    return { reason: 'exception', description: `Paused on ${exception}`, text: cause };
  }
  if (reason === 'signal') return { reason, description: `Paused on signal ${signal}` };
  if (reason !== 'breakpoint' && reason !== 'watchpoint') return REASONS[reason] ?? { reason };
  if (reason === 'breakpoint' && slot === undefined) return { reason: arrival };
  const table = reason === 'breakpoint' ? core.breakpoints : core.watchpoints;
  const owner = table.all.find(({ number }) => number === slot)?.owner;
  return {
    reason: owner?.kind ?? (reason === 'breakpoint' ? reason : 'data breakpoint'),
    hitBreakpointIds: owner && [owner.id],
    text: describeValues(stop).join(', ') || undefined,
  };
}
