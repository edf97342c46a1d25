import type { RecordedTarget } from '../backend/replay/format.js';
import type { RecordingFile } from '../backend/replay/recording-file.js';
import { DeviceError, quote } from '../common/errors.js';
import { parseSpec, type TargetSpec } from './spec.js';

const MAX_RECORDING_BYTES = 2 ** 27;
/** A replay gives up on a command that has made no progress for this many times `timeout=`. */
const MAX_IDLE_TIMEOUTS = 5;
/** The options that decide what is sent. A recording gives no others: it must not reach this machine's files. */
const PROTOCOL_OPTION = /^(?:stub|arch|endian|timeout|leave)=/;

async function readTargets(path: string): Promise<RecordedTarget[]> {
  const { readFirmwareFile } = await import('../firmware/read-file.js');
  return (await import('../backend/replay/format.js')).parseRecording(
    await readFirmwareFile(path, MAX_RECORDING_BYTES),
    path,
  );
}

async function hashOf(elf: string | undefined): Promise<string | undefined> {
  if (elf === undefined) return undefined;
  const { fingerprintOf } = await import('../firmware/elf/fingerprint.js');
  return fingerprintOf(await (await import('../firmware/elf/elf.js')).readElf(elf));
}

/** How many names two paths have in common at their ends. */
function commonSuffixLength(one: string, other: string): number {
  const [ones = [], others = []] = [one, other].map((path) => path.split(/[/\\]/).reverse());
  const firstOther = ones.findIndex((name, at) => name !== others[at]);
  return firstOther < 0 ? ones.length : firstOther;
}

/** The recording that a run makes, and those that it plays. */
export class Recordings {
  private file: Promise<RecordingFile> | undefined;
  /** By path: the targets that have not been played. */
  private readonly unplayed = new Map<string, Promise<RecordedTarget[]>>();

  constructor(private readonly recordPath?: string) {}

  /** The spec, with its recording if it needs one. `testFile` keeps the runs of a suite's files apart. */
  async attach(spec: TargetSpec, testFile?: string): Promise<TargetSpec> {
    const { recordPath } = this;
    if (spec.address.kind === 'replay') return this.replay(spec, spec.address.path, testFile);
    if (recordPath === undefined) return spec;
    if (spec.address.kind === 'dump')
      throw new DeviceError('USAGE', `${spec.name} has no line to record; leave out --record`);
    const { Recorder } = await import('../backend/replay/recorder.js');
    this.file ??= import('../backend/replay/recording-file.js').then(
      ({ RecordingFile }) => new RecordingFile(recordPath),
    );
    const file = await this.file;
    const heading = { target: [spec.name, ...spec.options].join(), file: testFile, firmware: await hashOf(spec.elf) };
    return { ...spec, recording: new Recorder(file, heading) };
  }

  private async replay(spec: TargetSpec, path: string, testFile: string | undefined): Promise<TargetSpec> {
    if (this.recordPath !== undefined)
      throw new DeviceError('USAGE', `${spec.name} is a recording already; leave out --record`);
    const { target, firmware, entries } = await this.takeTarget(path, testFile);
    // The old answers would pass for those of the new firmware, whatever bugs that has.
    if (firmware && spec.elf !== undefined && firmware !== (await hashOf(spec.elf)))
      throw new DeviceError(
        'FILE',
        `${quote(path)} was recorded with other firmware than ${quote(spec.elf)}; give that build, or record it again`,
      );
    const recorded = target.split(',').slice(1);
    const inherited = recorded.filter((option) => PROTOCOL_OPTION.test(option));
    const { settings } = parseSpec([spec.name, ...inherited, ...spec.options].join());
    const { Replay } = await import('../backend/replay/replay.js');
    return {
      ...spec,
      settings: { ...settings, flow: recorded.includes('flow=xonxoff') ? 'xonxoff' : 'none' },
      recording: new Replay(spec.name, entries, spec.settings.timeout * MAX_IDLE_TIMEOUTS, target),
    };
  }

  /** The next unplayed target whose test file's path matches best. So a suite may move, and its files run in any order. */
  private async takeTarget(path: string, testFile: string | undefined): Promise<RecordedTarget> {
    const loading = this.unplayed.get(path) ?? readTargets(path);
    this.unplayed.set(path, loading);
    const targets = await loading;
    const scores = targets.map(({ file = '' }) => (testFile === undefined ? 1 : commonSuffixLength(file, testFile)));
    const best = scores.reduce((most, score) => Math.max(most, score), 1);
    if (scores.includes(best)) return targets.splice(scores.indexOf(best), 1)[0] as RecordedTarget;
    const missing = testFile === undefined ? 'no further target' : `no run of ${quote(testFile)}`;
    throw new DeviceError('FILE', `${quote(path)} holds ${missing}; record it again`);
  }
}
