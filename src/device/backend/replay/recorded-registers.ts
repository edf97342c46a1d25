import { type RegisterInfo, sizeOf } from '../description.js';
import { isStopReply, parseStopReply } from '../gdb/stop-reply.js';
import type { DecodedEntry } from './decode.js';
import type { RegisterWrite } from './request.js';
import { find, isSameThread, sentBy, type Timeline } from './timeline.js';

/** One register as hex digits, or with no number all that `g` holds. */
interface Value {
  readonly number: number | undefined;
  readonly digits: string;
}

function isDigits(reply: string | undefined): reply is string {
  return reply !== undefined && reply.length % 2 === 0 && /^[\da-fx]+$/i.test(reply);
}

/** A client writes zeros for the bytes that it could not read. */
function normal(digits: string): string {
  return digits.toLowerCase().replaceAll('x', '0');
}

/** What the entry tells of a thread's registers. */
function valuesIn(entry: DecodedEntry, thread: string | undefined): Value[] {
  const exchange = sentBy(entry);
  const stopReply = entry.stopReply ?? exchange?.reply;
  if (stopReply && isStopReply(stopReply)) {
    const stop = parseStopReply(stopReply);
    const registers = (isSameThread(stop.thread, thread) && stop.registers) || [];
    return [...registers].map(([number, bytes]) => ({ number, digits: bytes.toString('hex') }));
  }
  if (!exchange || !isSameThread(exchange.thread, thread)) return [];
  const { request, reply } = exchange;
  if (request.kind === 'read registers' && isDigits(reply)) return [{ number: request.number, digits: reply }];
  return request.kind === 'write registers' && reply === 'OK' ? [request] : [];
}

/** The registers at the present stop, whether they were recorded singly, all at once or with the stop. */
export class RecordedRegisters {
  /** Empty until the target has been described. */
  layout: readonly RegisterInfo[] = [];
  /** How many digits `g` gives; 0 if it was never sent. */
  private readonly blockLength: number;
  readonly hasSingleReads: boolean;

  constructor(private readonly timeline: Timeline) {
    const firstRead = (packet: RegExp): string | undefined =>
      find(
        timeline.exchanges(),
        ({ request, reply }) => request.kind === 'read registers' && packet.test(request.text) && isDigits(reply),
      )?.reply;
    this.blockLength = firstRead(/^g/)?.length ?? 0;
    this.hasSingleReads = firstRead(/^p/) !== undefined;
  }

  one(number: number, thread: string | undefined): string | undefined {
    const place = this.placeOf(number);
    for (const value of this.values(thread)) {
      if (value.number === number) return value.digits;
      if (value.number === undefined && place) return value.digits.slice(...place);
    }
    return undefined;
  }

  /** As `g` gives them, with `x` for the digits that the recording lacks. */
  all(thread: string | undefined): string {
    const singles: Value[] = [];
    let block = 'x'.repeat(this.blockLength);
    for (const value of this.values(thread)) {
      if (value.number !== undefined) singles.unshift(value);
      else {
        block = value.digits;
        break;
      }
    }
    return singles.reduce((digits, value) => this.apply(value, digits) ?? digits, block);
  }

  /** Whether two writes leave the registers the same, though one may be a `P` and the other a `G`. */
  isSameWrite(one: RegisterWrite, other: RegisterWrite, thread: string | undefined): boolean {
    if (one.number === other.number) return normal(one.digits) === normal(other.digits);
    if (one.number !== undefined && other.number !== undefined) return false;
    const before = this.all(thread);
    return normal(this.apply(one, before) ?? '') === normal(this.apply(other, before) ?? '');
  }

  nameOf(number: number | undefined): string {
    if (number === undefined) return 'the registers';
    return this.layout.find((register) => register.number === number)?.name ?? `register ${number}`;
  }

  describeWrite({ number, digits }: RegisterWrite, thread: string | undefined): string {
    const before = normal(this.all(thread));
    const changed = this.layout.flatMap((register) => {
      const place = number === undefined && this.placeOf(register.number);
      const after = place && normal(digits).slice(...place);
      return after && after !== before.slice(...place) ? [{ number: register.number, digits: after }] : [];
    });
    const value = changed[0] ?? { number, digits };
    if (value.number === undefined) return 'writes the registers unchanged';
    return `writes ${value.digits.replace(/..(?=.)/g, '$& ')} to ${this.nameOf(value.number)}`;
  }

  private apply({ number, digits }: Value, block: string): string | undefined {
    if (number === undefined) return digits;
    const place = this.placeOf(number);
    return place && block.slice(0, place[0]) + digits.slice(0, place[1] - place[0]) + block.slice(place[1]);
  }

  /** Where a register's digits begin and end in a `g` reply. */
  private placeOf(number: number): [number, number] | undefined {
    let start = 0;
    for (const register of this.layout) {
      const end = start + sizeOf(register) * 2;
      if (register.number === number) return end <= this.blockLength ? [start, end] : undefined;
      start = end;
    }
    return undefined;
  }

  /** The likeliest first: those read before the next write, and then those from earlier in this stop. */
  private *values(thread: string | undefined): Generator<Value> {
    for (const entry of this.timeline.inStop(1)) {
      if (sentBy(entry)?.request.kind === 'write registers') break;
      yield* valuesIn(entry, thread);
    }
    for (const entry of this.timeline.inStop(-1)) yield* valuesIn(entry, thread);
  }
}
