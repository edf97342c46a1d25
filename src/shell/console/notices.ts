import { styled } from '../../commands/framework/display.js';
import { describePlace, describeSource } from '../../commands/framework/places.js';
import type { Datum } from '../../device/common/datum.js';
import { isDeviceError, printable, printableLines } from '../../device/common/errors.js';
import { optional } from '../../device/common/optional.js';
import { hex } from '../../device/common/words.js';
import { showDatum, showFields, showOnOneLine } from '../../device/debug/variables/format.js';
import type { Session } from '../../device/session/session.js';
import type { Core } from '../../device/target/core.js';
import type { Stop } from '../../device/target/stop.js';

/** While a command runs, a stop is reported only if it lasts this long. */
const SETTLING_MS = 200;
const UNFINISHED_LINE_MS = 200;

function headline({ reason, pc, slot, address, signal, code, change }: Stop, place: string): string {
  if (reason === 'exit') return signal === undefined ? `exited with code ${code}` : `ended by signal ${signal}`;
  const at = `${pc === undefined ? '' : ` at ${hex(pc)}`}${place && ` in ${place}`}`;
  if (reason === 'halt' || reason === 'reset') return `${reason === 'halt' ? 'halted' : 'reset'}${at}`;
  if (reason === 'start') return `stopped${at}: the start of history`;
  if (reason === 'step' || (reason === 'breakpoint' && slot === undefined)) return `stopped${at}`;
  const watched = address !== undefined && `on ${printable(change?.name ?? hex(address))}`;
  const details = [reason, slot, watched, signal && `(signal ${signal})`];
  const advice = reason === 'fault' ? '; see "fault"' : '';
  return `stopped${at}: ${details.filter((detail) => detail !== undefined && detail !== false).join(' ')}${advice}`;
}

/** The parts that differ, as `samples[2]: 20 -> 25`. */
function differences(name: string, old: Datum | undefined, now: Datum): string[] {
  if (Array.isArray(old) && Array.isArray(now))
    return now.flatMap((each, index) => differences(`${name}[${index}]`, old[index], each));
  if (old instanceof Map && now instanceof Map)
    return [...now].flatMap(([member, each]) => differences(`${name}.${member}`, old.get(member), each));
  const [before, after] = [old === undefined ? '?' : showOnOneLine(old), showOnOneLine(now)];
  return before === after ? [] : [`${printable(name)}: ${before} -> ${after}`];
}

export function describeValues({ change, value }: Stop): string[] {
  if (value !== undefined) return [`returned ${showDatum(value)}`];
  if (change?.new === undefined) return [];
  const name = change.name ?? 'value';
  const changed = change.old === undefined ? [] : differences(name, change.old, change.new);
  return changed.length > 0 ? changed : showFields(new Map([[name, change.new]]));
}

/** Reports stops and target output. Only displays make it read the target, and a recording need not have those reads. */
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
      const heading = styled(style, `core ${this.session.numberOf(core)} ${headline(stop, place)}`);
      const values = [...describeValues(stop), ...(await this.displays(core, stop))];
      this.showOutput('');
      this.print([heading + source, ...values].join('\n'));
    }
  }

  private async displays(core: Core, stop: Stop): Promise<string[]> {
    if (core.displays.size === 0) return [];
    const { readDisplays } = await import('../../device/debug/displays.js');
    const read = async (): Promise<Map<string, Datum> | undefined> =>
      core.control.stop === stop && core.control.isHalted
        ? optional(core.target.clock, () => readDisplays(core))
        : undefined;
    try {
      return showFields((await this.session.connectionOf(core).lock.run(read)) ?? new Map());
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      return [styled('bad', `cannot read the displays: ${error.message}`)];
    }
  }

  private async locate({ firmware }: Core, { pc, site }: Stop): Promise<{ place: string; source: string }> {
    const found = { place: '', source: '' };
    if (!firmware || pc === undefined) return found;
    try {
      const [call] = firmware.callsAt(site?.address === pc ? site : { address: pc });
      found.place = describePlace(call);
      found.source = await describeSource(firmware, call);
    } catch (error) {
      // Damaged symbols must not hide the stop.
      if (!isDeviceError(error)) throw error;
    }
    return found;
  }
}
