import { DeviceError, plural } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Range } from '../../device/firmware/lookup.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { count, location, many, optional, type Param, string, toggle } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

const rangePairs: Param<Range[]> = {
  ...many(string('LOC LENGTH')),
  async parse(words, core): Promise<Range[]> {
    if (words.length % 2 !== 0) throw new DeviceError('USAGE', 'the last range has no LENGTH; give each as LOC LENGTH');
    const ranges: Range[] = [];
    for (let at = 0; at < words.length; at += 2) {
      const low = await location().parse(words.slice(at), core);
      const length = await count('LENGTH').parse(words.slice(at + 1), core);
      core?.memory.checkRange(low, length);
      ranges.push({ low, high: low + BigInt(length) });
    }
    return ranges;
  },
};

export const coredump = subcommand({
  name: 'coredump',
  summary:
    "Write the registers of all the target's cores, its RAM and any further ranges to an ELF core file, which `dump:FILE` " +
    'and GDB open. With `-only`, no other RAM is saved. Returns a dict of `bytes` and `ranges`',
  args: { file: string('FILE'), ranges: optional(rangePairs, []) },
  options: { only: toggle() },
  needs: 'pause',
  isPerTarget: true,
  example: 'pmem 0 coredump crash.core',
  async run({ connection: { cores }, signal, progress }, { file, ranges, only }) {
    const { saveDump } = await import('../../device/services/coredump/coredump.js');
    const onProgress = progress.bind(undefined, 'reading');
    const saved = await saveDump(file, { cores, ranges, isOnlyRanges: only, signal, onProgress });
    const lengths = saved.map(({ low, high }) => Number(high - low));
    const bytes = lengths.reduce((sum, length) => sum + length, 0);
    return withView(
      dict({ bytes, ranges: list(saved.map(({ low }, index) => dict({ start: hex(low), length: lengths[index] }))) }),
      () => `saved the registers and ${plural(bytes, 'byte')} of memory`,
    );
  },
});
