import { plural } from '../../common/errors.js';
import { hex } from '../../common/words.js';
import { type Board, microbitBoard } from './boards.js';
import { Flaw, type Records } from './image.js';
import { checkedBytes, linesOf, type RecordFormat } from './text-records.js';

const FORMAT: RecordFormat = { name: 'Intel HEX record', mark: /^:/, uncounted: 5, sum: 0 };
const Type = { data: 0, end: 1, segment: 2, segmentStart: 3, linear: 4, linearStart: 5 } as const;
/** The types that the micro:bit's Universal Hex adds. */
const Universal = { blockStart: 0xa, blockEnd: 0xb, padding: 0xc, data: 0xd, other: 0xe } as const;
const IGNORED: readonly number[] = [Universal.blockEnd, Universal.padding, Universal.other];
/** Of each type's data. */
const SIZES = [undefined, 0, 2, 4, 2, 4];
const SEGMENT_BYTES = 0x10000;

/** Files that were joined end to end are read as one. */
export function* readIntelHex(text: string): Records {
  let base = 0;
  let isSegmented = false;
  let entry: number | undefined;
  let board: Board | undefined;
  let unended: string | undefined;
  for (const line of linesOf(text)) {
    const { origin } = line;
    const fields = checkedBytes(line, FORMAT);
    const [offset, stated, data] = [fields.readUint16BE(), fields.readUint8(2), fields.subarray(3)];
    if (IGNORED.includes(stated)) {
      // Editors put the program's source after the end.
      unended &&= origin;
      continue;
    }
    if (stated === Universal.blockStart) {
      if (data.length < 2) throw new Flaw(`${origin} starts a block, and does not say for which board`);
      [board, unended] = [microbitBoard(data.readUint16BE()), origin];
      continue;
    }
    const type = board && stated === Universal.data ? Type.data : stated;
    if (type >= SIZES.length) throw new Flaw(`${origin} has the unknown record type ${hex(type, 1)}`);
    if (data.length !== (SIZES[type] ?? data.length))
      throw new Flaw(
        `${origin} has ${plural(data.length, 'byte')} of data, and a record of type ${type} takes ${SIZES[type]}`,
      );
    unended = type === Type.end ? undefined : origin;
    if (type === Type.data) {
      // An offset wraps round within a segment, and runs on past a linear base.
      const room = isSegmented ? SEGMENT_BYTES - offset : data.length;
      yield { address: BigInt(base + offset), bytes: data.subarray(0, room), origin, board };
      if (data.length > room) yield { address: BigInt(base), bytes: data.subarray(room), origin, board };
    } else if (type === Type.segmentStart) entry ??= data.readUint16BE() * 16 + data.readUint16BE(2);
    else if (type === Type.linearStart) entry ??= data.readUint32BE();
    else {
      if (type === Type.end) board = undefined;
      isSegmented = type === Type.segment;
      base = type === Type.end ? 0 : data.readUint16BE() * (isSegmented ? 16 : SEGMENT_BYTES);
    }
  }
  if (unended) throw new Flaw(`it is cut short after ${unended}, with no end-of-file record`);
  return entry === undefined ? undefined : BigInt(entry);
}
