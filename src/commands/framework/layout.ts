import { stripVTControlCharacters } from 'node:util';
import { hex } from '../../device/common/words.js';
import { display, styled } from './display.js';

function widthOf(cell: string): number {
  return (display.hasColour ? stripVTControlCharacters(cell) : cell).length;
}

/** Rows of cells in aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - widthOf(cell)))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** Lays out items, each a row of cells, in as many columns as fit the terminal. Without one, an item to a line. */
export function inColumns(items: readonly (readonly string[])[]): string {
  const lines = table(items).split('\n');
  const width = lines.reduce((widest, line) => Math.max(widest, widthOf(line)), 0) + 4;
  const across = Number.isFinite(display.columns()) ? Math.max(1, Math.floor(display.columns() / width)) : 1;
  const down = Math.ceil(lines.length / across);
  const cellsOf = (row: number): string[] => lines.filter((_, at) => at % down === row).map((line) => `${line}  `);
  return across === 1 ? lines.join('\n') : table(Array.from({ length: down }, (_, row) => cellsOf(row)));
}

/** Breaks text between words, to fit the terminal. */
export function wrapped(text: string, indent = ''): string {
  const width = Math.max(20, Math.min(100, display.columns()) - indent.length - 1);
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line) => indent + line).join('\n');
}

export function hexDump(address: bigint, bytes: Buffer): string {
  const addressSize = Math.max(4, Math.ceil((address + BigInt(bytes.length)).toString(16).length / 2));
  // Each byte takes four columns.
  const perRow = [16, 8].find((count) => addressSize * 2 + 7 + count * 4 <= display.columns()) ?? 4;
  const rows: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += perRow) {
    const row = bytes.subarray(offset, offset + perRow);
    const digits = row
      .toString('hex')
      .replace(/../g, '$& ')
      .padEnd(perRow * 3);
    const characters = row.toString('latin1').replace(/[^ -~]/g, '.');
    rows.push(`${styled('quiet', hex(address + BigInt(offset), addressSize))}  ${digits} |${characters}|`);
  }
  return rows.join('\n');
}
