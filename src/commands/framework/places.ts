import { isDeviceError, printable, printableLines } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Backtrace, Frame } from '../../device/debug/stack/backtrace.js';
import type { Firmware, Place } from '../../device/firmware/firmware.js';
import { styled } from './display.js';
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

/** Its level, its pc and its place. */
export function describeFrame(frame: Frame, level: number): string[] {
  const note = frame.isInlined ? ' (inlined)' : frame.pause === 'tail call' ? ' (tail call)' : '';
  return [`#${level}`, hex(frame.pc), describePlace(frame) + note];
}

/** A line of source to show under a place, with a newline before it. Empty if the file cannot be read. */
export async function describeSource(firmware: Firmware, { file, line }: Place): Promise<string> {
  if (!file || !line) return '';
  const { readSource } = await import('../../device/debug/source-text.js');
  const lines = await readSource(firmware, file).catch((error: unknown) => {
    if (!isDeviceError(error)) throw error;
  });
  const text = lines?.[line - 1];
  return text === undefined ? '' : `\n${styled('quiet', `${line}`.padStart(6))}  ${printableLines(text)}`;
}

export function describeBacktrace({ frames, problem }: Backtrace): string {
  const rows = table(frames.map(describeFrame)).split('\n');
  const lines = rows.flatMap((row, level) =>
    level > 0 && frames[level]?.pause === 'interrupted' && !frames[level - 1]?.isInlined
      ? ['-- exception --', row]
      : row,
  );
  return [...lines, ...describeEnd(problem)].join('\n');
}
