import { printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Backtrace } from '../../device/debug/stack/backtrace.js';
import type { Place } from '../../device/firmware/firmware.js';
import { table } from './layout.js';

/** Such as `main at main.c:42`, or `memcpy+0x1c` where there is no line. Empty if nothing is known. */
export function describePlace({ function: name, offset, file, line }: Place): string {
  const source = file && line ? `${file.slice(file.lastIndexOf('/') + 1)}:${line}` : undefined;
  const within = name && !source && offset ? `${name}+${hex(offset)}` : name;
  return printable([within, source].filter(Boolean).join(' at '));
}

export function describeEnd(problem: string | undefined): string[] {
  return problem === undefined ? [] : [`no further: ${problem}`];
}

export function describeBacktrace({ frames, problem }: Backtrace): string {
  const rows = table(
    frames.map((frame, level) => {
      const note = frame.isInlined ? ' (inlined)' : frame.pause === 'tail call' ? ' (tail call)' : '';
      return [`#${level}`, hex(frame.pc), describePlace(frame) + note];
    }),
  ).split('\n');
  const lines = rows.flatMap((row, level) =>
    level > 0 && frames[level]?.pause === 'interrupted' && !frames[level - 1]?.isInlined
      ? ['-- exception --', row]
      : row,
  );
  return [...lines, ...describeEnd(problem)].join('\n');
}
