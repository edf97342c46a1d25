import { basename } from 'node:path';
import { isDeviceError } from '../device/common/errors.js';
import { MAX_TIMEOUT_MS } from '../device/common/waiting.js';
import type { Site } from '../device/firmware/firmware.js';
import { load } from '../device/services/load/load.js';
import { RTT_SYMBOL } from '../device/services/rtt.js';
import { type Breakpoints, sitesAt } from './breakpoints.js';
import type { Configuration } from './configuration.js';
import type { Debuggee } from './debuggee.js';
import { isRefusal } from './errors.js';
import type { Movement } from './movement.js';
import { ProgressBar } from './progress.js';
import type { Stops } from './stops.js';

/** Brings the firmware to its start, and then to `stopAt`. */
export class Launch {
  constructor(
    private readonly configuration: Configuration,
    private readonly debuggee: Debuggee,
    private readonly stops: Stops,
    private readonly movement: Movement,
    private readonly breakpoints: Breakpoints,
  ) {}

  /** A wrong `stopAt` is found out before anything is written. */
  async prepare(): Promise<void> {
    const { debuggee } = this;
    const { firstCore: core } = debuggee;
    const { isAttach, spec, rtt } = this.configuration;
    if (!core.target.backend.execution) return;
    const warn = (error: unknown): void => {
      if (!isRefusal(error)) throw error;
      core.target.warn(error.message);
    };
    // A simulator has booted the ELF file already.
    const isBooted = spec.address.kind === 'mock' || spec.address.kind === 'qemu';
    await debuggee.run(core, 'load', 'link', async () => {
      await this.destination();
      if (!isAttach && !isBooted && !(await this.load())) await core.target.reset().catch(warn);
      if (rtt && core.firmware?.symbols.matching(RTT_SYMBOL).length)
        await debuggee.connection.startRtt(core, undefined, debuggee.signal).catch(warn);
    });
  }

  /** Once the editor has set its breakpoints. An attach stays where it is, unless it was given a `stopAt`. */
  begin(staysHalted = this.configuration.isAttach && !this.configuration.stopAt): void {
    const { firstCore: core } = this.debuggee;
    this.movement.start(core, 'cmd until', async (signal) => {
      if (staysHalted || !core.target.backend.execution) return;
      const sites = await this.destination();
      if (sites === 'none') return core.control.resume();
      const pc = await core.pc();
      if (sites.length === 0 || sites.some(({ address }) => address === pc)) return;
      this.stops.arrival = 'entry';
      try {
        await core.runUntil(sites, MAX_TIMEOUT_MS, signal);
      } catch (error) {
        // It has stopped elsewhere, and the editor will show why.
        if (!isDeviceError(error, 'STATE')) throw error;
      }
      if (core.control.stop?.reason === 'breakpoint') await this.breakpoints.catchFaults();
    });
  }

  /** The ELF file is read again, as it may have been rebuilt. An attach never writes or resets, so it just halts. */
  async restart(): Promise<void> {
    const { debuggee, stops, breakpoints } = this;
    const { firstCore: core } = debuggee;
    const { isAttach } = this.configuration;
    await stops.hold(async () => {
      await this.movement.interrupt();
      await debuggee.run(core, 'load', 'link', async () => {
        if (isAttach || !core.target.backend.execution) return core.control.halt();
        if (!(await this.load())) await core.target.reset();
        await breakpoints.retry();
        await breakpoints.catchFaults();
      });
      stops.showRunning();
      this.begin(isAttach);
    });
  }

  /** Empty for firmware with no `main`, which stays at its first instruction. */
  private async destination(): Promise<readonly Site[] | 'none'> {
    const { firstCore: core } = this.debuggee;
    const { stopAt, noDebug } = this.configuration;
    if (stopAt === '' || noDebug) return 'none';
    if (stopAt !== undefined) return sitesAt(core, stopAt);
    return core.firmware?.symbols.matching('main').length ? sitesAt(core, 'main') : [];
  }

  /** Returns whether there was anything to load. */
  private async load(): Promise<boolean> {
    const { client, cores, firstCore: core, signal } = this.debuggee;
    const path = this.configuration.spec.elf;
    if (!this.configuration.load || path === undefined) return false;
    const bar = new ProgressBar(client, `Loading ${basename(path)}`);
    const progress = (message: string, done: number, total: number): void =>
      bar.update(() => ({ message, percentage: total > 0 ? Math.floor((100 * done) / total) : 100 }));
    const job = { core, cores, signal, isForced: false, progress };
    const { bytes, skipped } = await load(job, { path }).finally(() => bar.end());
    client.print('console', `loaded ${bytes} bytes${skipped > 0 ? `, ${skipped} of them already in flash` : ''}\n`);
    return true;
  }
}
