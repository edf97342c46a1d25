import { styled } from '../../commands/framework/display.js';
import { describePlace } from '../../commands/framework/places.js';
import { isDeviceError, printableLines } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { readSource } from '../../device/debug/source-text.js';
import type { Session } from '../../device/session/session.js';
import type { Core } from '../../device/target/core.js';
import type { Stop } from '../../device/target/stop.js';

/** While a command runs, a stop is reported only if it lasts this long. */
const SETTLING_MS = 200;
const UNFINISHED_LINE_MS = 200;

function headline({ reason, pc, slot, address, signal, code }: Stop, place: string): string {
  if (reason === 'exit') return signal === undefined ? `exited with code ${code}` : `ended by signal ${signal}`;
  const at = `${pc === undefined ? '' : ` at ${hex(pc)}`}${place && ` in ${place}`}`;
  if (reason === 'halt' || reason === 'reset') return `${reason === 'halt' ? 'halted' : 'reset'}${at}`;
  if (reason === 'start') return `stopped${at}: the start of history`;
  if (reason === 'step' || (reason === 'breakpoint' && slot === undefined)) return `stopped${at}`;
  const details = [reason, slot, address !== undefined && `on ${hex(address)}`, signal && `(signal ${signal})`];
  const advice = reason === 'fault' ? '; see "fault"' : '';
  return `stopped${at}: ${details.filter((detail) => detail !== undefined && detail !== false).join(' ')}${advice}`;
}

/** Reports stops and target output. It sends no packet, so it cannot disturb a script or a recording. */
export class Notices {
  private readonly reported = new WeakSet<Stop>();
  private stopTimer: NodeJS.Timeout | undefined;
  private unfinishedLine = '';
  private lineTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    private readonly print: (text: string) => void,
  ) {}

  reportLastingStops(): void {
    clearTimeout(this.stopTimer);
    const { stops } = this;
    this.stopTimer = setTimeout(
      () => void this.report(this.stops.filter(([, now]) => stops.some(([, then]) => then === now))),
      SETTLING_MS,
    );
  }

  /** Reports each stop, after running or stepping, that has not been reported yet. */
  reportStops(): Promise<void> {
    clearTimeout(this.stopTimer);
    return this.report(this.stops);
  }

  /** Prints whole lines at once, and a partial line, such as a firmware prompt, after a short delay. */
  showOutput(text: string): void {
    const all = this.unfinishedLine + text;
    const end = text === '' ? all.length : all.lastIndexOf('\n') + 1;
    this.unfinishedLine = all.slice(end);
    if (end > 0) {
      this.print(printableLines(all.slice(0, end)).replace(/\n$/, ''));
      clearTimeout(this.lineTimer);
      this.lineTimer = undefined;
    }
    if (this.unfinishedLine) this.lineTimer ??= setTimeout(() => this.showOutput(''), UNFINISHED_LINE_MS);
  }

  private get stops(): [Core, Stop][] {
    return [...this.session.cores.values()].flatMap((core): [Core, Stop][] =>
      core.control.stop && core.target.control.visibleState !== 'RUNNING' ? [[core, core.control.stop]] : [],
    );
  }

  private async report(stops: readonly [Core, Stop][]): Promise<void> {
    const unreported = stops.filter(([, stop]) => !this.reported.has(stop));
    for (const [, stop] of unreported) this.reported.add(stop);
    for (const [core, stop] of unreported) {
      const { place, source } = await this.locate(core, stop);
      const style = stop.reason === 'fault' ? 'bad' : 'heading';
      this.showOutput('');
      this.print(styled(style, `core ${this.session.numberOf(core)} ${headline(stop, place)}`) + source);
    }
  }

  private async locate({ firmware }: Core, { pc, site }: Stop): Promise<{ place: string; source: string }> {
    const found = { place: '', source: '' };
    if (!firmware || pc === undefined) return found;
    try {
      const [call] = firmware.callsAt(site?.address === pc ? site : { address: pc });
      found.place = describePlace(call);
      if (!call.file || !call.line) return found;
      const text = (await readSource(firmware, call.file))[call.line - 1];
      if (text !== undefined)
        found.source = `\n${styled('quiet', `${call.line}`.padStart(6))}  ${printableLines(text)}`;
    } catch (error) {
      // Damaged symbols or a missing source must not hide the stop.
      if (!isDeviceError(error)) throw error;
    }
    return found;
  }
}
