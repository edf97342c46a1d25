// Finds the dumps that firmware has printed in a saved serial log.
import { damaged } from './dump.js';

/** Of the dumps in a log, only the last ones are kept. */
const MAX_KEPT = 20;
/** Of one dump. Any more are left out, so it is then found to be cut short. */
export const MAX_LINES = 2 ** 19;

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

/** How one firmware prints a dump. */
export interface LogFormat {
  readonly begin: string;
  readonly end: string;
  /** `margin` is what stands before `begin` on its line, such as a timestamp. */
  decode(path: string, lines: readonly Line[], margin: string): Buffer;
}

/** A dump from its first marker on. */
export interface Printed {
  readonly format: LogFormat;
  /** Among the log's dumps, from 1. */
  readonly ordinal: number;
  readonly start: Line;
  readonly lines: Line[];
  hasEnd: boolean;
}

/**
 * A dump is ASCII, and the log around it may be anything: a board sends noise as it boots, so the first bytes do not
 * tell the encoding. Without its zero bytes, UTF-16 of either order reads as ASCII too.
 */
export function textOfLog(log: Buffer): string {
  return (
    log
      .toString('latin1')
      .replaceAll('\0', '')
      // biome-ignore lint/suspicious/noControlCharactersInRegex: these are a terminal's escape sequences
      .replace(/\x1b(?:\[[0-?]{0,64}[ -/]?[@-~]|\([A-Z])/g, '')
  );
}

/** Those that are not blank. */
export function* linesOf(log: string): Generator<Line> {
  let number = 0;
  for (const [, line = ''] of log.matchAll(/([^\r\n]*)(?:\r{0,2}\n|\r|$)/g)) {
    number++;
    const text = line.replace(/[^ -~]/g, ' ').trim();
    if (text !== '') yield { text, number };
  }
}

export function findPrinted(lines: Iterable<Line>, formats: readonly LogFormat[]): Printed[] {
  const found: Printed[] = [];
  for (const line of lines) {
    const format = formats.find(({ begin }) => line.text.includes(begin));
    const last = found.at(-1);
    if (format) found.push({ format, ordinal: (last?.ordinal ?? 0) + 1, start: line, lines: [], hasEnd: false });
    else if (last?.hasEnd !== false) continue;
    else if (line.text.includes(last.format.end)) last.hasEnd = true;
    else if (last.lines.length < MAX_LINES) last.lines.push(line);
    if (found.length > MAX_KEPT) found.shift();
  }
  return found;
}

export function decodePrinted(path: string, { format, start, lines, hasEnd }: Printed): Buffer {
  if (!hasEnd) throw damaged(path, `it begins on line ${start.number}, and has no "${format.end}"`);
  return format.decode(path, lines, start.text.slice(0, start.text.indexOf(format.begin)));
}
