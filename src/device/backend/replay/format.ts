// The text of a recording, as docs/testing.md describes it. Recordings of version 1 must always stay readable.
import { DeviceError, quote } from '../../common/errors.js';

const VERSION = 1;
export const SIGNATURE = 'pmemsh recording';
export const HEADER = `${SIGNATURE} ${VERSION}\n`;

const ANYTHING = /^/;
/** Each kind of entry, and what its data must look like. */
const KINDS = {
  target: /./,
  file: /./,
  firmware: /^[\da-f]{64}$/,
  open: /^\d+(?:\.\d+)?(?:e-\d+)?(?: uart)?$/,
  refused: ANYTHING,
  lost: ANYTHING,
  '>': ANYTHING,
  '<': ANYTHING,
  'uart>': ANYTHING,
  'uart<': ANYTHING,
  call: /./,
  action: /./,
  timeout: /^\d+$/,
};

export type Kind = keyof typeof KINDS;

export interface Entry {
  /** In the file, from 1. */
  readonly line: number;
  readonly ms: number;
  readonly kind: Kind;
  readonly data: Buffer;
}

/** What was recorded. */
export interface Heading {
  readonly target: string;
  /** The test file that was running, if one was. */
  file?: string | undefined;
  /** A hash of the program in the ELF file, if there was one. */
  firmware?: string | undefined;
}

/** All that happened to one target, from connecting to disconnecting. */
export interface RecordedTarget extends Heading {
  readonly entries: Entry[];
}

export function formatEntry(ms: number, targetNumber: number, kind: Kind, data: Buffer | string): string {
  // Editors would take away a space at the end of the line.
  const escaped = Buffer.from(data)
    .toString('latin1')
    .replace(/[^ -[\]-~]| $/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return `${`${ms} ${targetNumber} ${kind} ${escaped}`.trimEnd()}\n`;
}

function parseEntry(text: string, line: number): [targetNumber: string, Entry] | undefined {
  const [, ms, targetNumber, kind = '', data = ''] = /^(\d{1,15}) (\d+) (\S+)(?: (.*))?$/.exec(text) ?? [];
  if (!targetNumber || !Object.hasOwn(KINDS, kind) || !KINDS[kind as Kind].test(data)) return undefined;
  if (/\\(?!x[\da-f]{2})/i.test(data)) return undefined;
  const bytes = data.replace(/\\x(..)/g, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
  return [targetNumber, { line, ms: Number(ms), kind: kind as Kind, data: Buffer.from(bytes, 'latin1') }];
}

function checkHeader(header: string, path: string): void {
  const version = new RegExp(`^(?:\xef\xbb\xbf)?${SIGNATURE} (\\d+)$`).exec(header)?.[1];
  if (version === undefined)
    throw new DeviceError('FILE', `${quote(path)} is not a recording; give a file that --record wrote`);
  if (Number(version) !== VERSION)
    throw new DeviceError(
      'FILE',
      `${quote(path)} is a recording of version ${version}, and this pmemsh reads version ${VERSION}; update pmemsh`,
    );
}

/** The targets, in the order that they were connected. */
export function parseRecording(bytes: Buffer, path: string): RecordedTarget[] {
  const lines = bytes
    .toString('latin1')
    .split('\n')
    .map((line) => line.trimEnd());
  checkHeader(lines[0] ?? '', path);
  const targets = new Map<string, RecordedTarget>();
  for (const [index, text] of lines.entries()) {
    if (index === 0 || /^\s*(?:#|$)/.test(text)) continue;
    const [number = '', entry] = parseEntry(text, index + 1) ?? [];
    const recorded = targets.get(number);
    if (entry?.kind === 'target' && !recorded) targets.set(number, { target: entry.data.toString(), entries: [] });
    else if ((entry?.kind === 'file' || entry?.kind === 'firmware') && recorded)
      recorded[entry.kind] = entry.data.toString();
    else if (entry && entry.kind !== 'target' && recorded) recorded.entries.push(entry);
    // A crash may have cut the last line short.
    else if (index < lines.length - 1)
      throw new DeviceError(
        'FILE',
        `${quote(path)} is damaged at line ${index + 1}, ${quote(text, 60)}; record it again`,
      );
  }
  return [...targets.values()];
}
