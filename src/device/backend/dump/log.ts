// Finds the dumps that firmware has printed in a saved serial log.
import { damaged } from './dump.js';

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
  readonly start: Line;
  readonly lines: Line[];
  hasEnd: boolean;
}

/**
 * A dump is ASCII, and the log around it may be anything: a board sends noise as it boots, so the first bytes do not
 * tell the encoding. Without its zero bytes, UTF-16 of either order reads as ASCII too.
 */
export function linesOf(log: Buffer): Line[] {
  const text = log
    .toString('latin1')
    .replaceAll('\0', '')
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these are a terminal's escape sequences
    .replace(/\x1b(?:\[[0-?]{0,64}[ -/]?[@-~]|\([A-Z])/g, '');
  return text
    .split(/\r{0,2}\n|\r/)
    .map((line, index) => ({ text: line.replace(/[^!-~]/g, ' ').trim(), number: index + 1 }))
    .filter((line) => line.text !== '');
}

export function findPrinted(lines: readonly Line[], formats: readonly LogFormat[]): Printed[] {
  const found: Printed[] = [];
  for (const line of lines) {
    const format = formats.find(({ begin }) => line.text.includes(begin));
    const last = found.at(-1);
    if (format) found.push({ format, start: line, lines: [], hasEnd: false });
    else if (last?.hasEnd !== false) continue;
    else if (line.text.includes(last.format.end)) last.hasEnd = true;
    else last.lines.push(line);
  }
  return found;
}

export function decodePrinted(path: string, { format, start, lines, hasEnd }: Printed): Buffer {
  if (!hasEnd) throw damaged(path, `it begins on line ${start.number}, and has no "${format.end}"`);
  return format.decode(path, lines, start.text.slice(0, start.text.indexOf(format.begin)));
}
