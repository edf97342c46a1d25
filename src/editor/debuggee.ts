import { EventEmitter } from 'node:events';
import type { Connection } from '../device/session/connection.js';
import type { Requirements, Session } from '../device/session/session.js';
import type { Core } from '../device/target/core.js';
import { Interrupted } from '../interp/values/completion.js';
import type { Client } from './client.js';
import { explain } from './errors.js';

interface DebuggeeEvents {
  /** The cores have moved, so the editor's frames and variables are gone. */
  moved: [];
  /** Memory, registers or breakpoints may have been changed. */
  changed: [];
}

/** The target that the editor has launched or attached to. Others that the console connects stay the console's. */
export class Debuggee {
  readonly events = new EventEmitter<DebuggeeEvents>();
  private readonly operations = new Set<Promise<unknown>>();
  private readonly life = new AbortController();

  constructor(
    readonly client: Client,
    readonly session: Session,
    readonly connection: Connection,
  ) {}

  /** Aborts when debugging ends. */
  get signal(): AbortSignal {
    return this.life.signal;
  }

  get cores(): readonly Core[] {
    return this.connection.cores;
  }

  get firstCore(): Core {
    return this.cores[0] as Core;
  }

  /** `name` is that of the Tcl command which does the same. */
  run<T>(
    core: Core,
    name: string,
    needs: Requirements['needs'],
    work: () => Promise<T> | T,
    signal = this.signal,
  ): Promise<T> {
    const result = this.session.run(core, { signal }, { name, needs, run: work });
    const settled: Promise<unknown> = Promise.allSettled([result]).then(() => this.operations.delete(settled));
    this.operations.add(settled);
    return result;
  }

  /** An interrupted step has yet to take its temporary breakpoints out. */
  async untilIdle(): Promise<void> {
    await Promise.all(this.operations);
  }

  /** From now on, the loss of the link ends debugging. Until now, it has failed the launch. */
  watchLink(): void {
    this.session.events.on('lost', (lost, error) => {
      if (lost !== this.connection || this.signal.aborted) return;
      this.client.print('important', `${error.message}\n`);
      this.terminate(error);
    });
  }

  /** For a failure that no request is waiting for. The end of debugging has been explained already. */
  report(error: unknown): void {
    if (!this.signal.aborted && !(error instanceof Interrupted)) this.client.print('stderr', `${explain(error)}\n`);
  }

  /** Ends whatever is under way. Later requests fail with `reason`. */
  end(reason: unknown = new Interrupted()): void {
    this.life.abort(reason);
  }

  /** The same, when it was not the editor's idea. */
  terminate(reason?: unknown): void {
    if (!this.signal.aborted) this.client.notify('terminated');
    this.end(reason);
  }
}
