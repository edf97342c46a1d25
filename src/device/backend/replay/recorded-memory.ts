import { fromHex } from '../gdb/framing.js';
import type { Exchange } from './decode.js';
import { isWrite } from './request.js';
import { find, isSameThread, sentBy, type Timeline } from './timeline.js';

/** A recorded read that holds an address, and how many bytes from there it is good for. */
interface Source {
  readonly exchange: Exchange;
  readonly limit: number;
}

interface Answer {
  /** Hex digits, perhaps fewer than were asked for, or the stub's refusal. */
  readonly reply: string;
  /** The last read of the present command that it came from. */
  readonly exchange: Exchange | undefined;
}

function isData(reply: string): boolean {
  return reply !== '' && fromHex(reply) !== undefined;
}

/** Answers reads of memory from those that were recorded at the same stop, however they were split into packets. */
export class RecordedMemory {
  private readonly used = new WeakSet<Exchange>();
  /** A read of which the run has had only the start, and where the rest begins. */
  private unfinished: { readonly exchange: Exchange; readonly address: bigint } | undefined;

  constructor(private readonly timeline: Timeline) {}

  markUsed(exchange: Exchange): void {
    this.used.add(exchange);
  }

  /** A write, or the next command, makes a read a new one. */
  endRead(): void {
    this.unfinished = undefined;
  }

  /** An optional read leaves every answer for the script. */
  read(start: bigint, length: number, thread: string | undefined, isOptional: boolean): Answer | undefined {
    let digits = '';
    let exchange: Exchange | undefined;
    while (digits.length < length * 2) {
      const address = start + BigInt(digits.length / 2);
      const holds = (each: Exchange): boolean => this.holds(each, address, thread);
      const next = this.unfinished?.address === address ? this.unfinished.exchange : find(this.timeline.ahead(), holds);
      const source = next ? { exchange: next, limit: Infinity } : this.search(address, holds);
      if (source?.exchange.request.kind !== 'read') break;
      const { reply = '', request } = source.exchange;
      if (!isData(reply) && digits !== '') break;
      const rest = reply.slice(Number(address - request.address) * 2);
      const piece = rest.slice(0, Math.min(length * 2 - digits.length, source.limit * 2));
      if (!isOptional) {
        this.used.add(source.exchange);
        exchange = next ?? exchange;
        const isUnfinished = next && isData(reply) && piece.length < rest.length;
        this.unfinished = isUnfinished ? { exchange: next, address: address + BigInt(piece.length / 2) } : undefined;
      }
      if (!isData(reply)) return { reply, exchange };
      digits += piece;
    }
    return digits === '' ? undefined : { reply: digits, exchange };
  }

  /** A refusal says only that the first address could not be read. */
  private holds({ request, reply, thread }: Exchange, address: bigint, wanted: string | undefined): boolean {
    if (request.kind !== 'read' || reply === undefined || !isSameThread(thread, wanted)) return false;
    const offset = address - request.address;
    return offset === 0n || (offset > 0n && offset < reply.length >> 1 && isData(reply));
  }

  /** Of the stop's other reads, the one after the last that the run has had, or else that one again. */
  private search(address: bigint, holds: (exchange: Exchange) => boolean): Source | undefined {
    let unused: Source | undefined;
    let used: Source | undefined;
    for (const source of this.sources(address, holds, -1)) {
      if (!this.used.has(source.exchange)) unused = source;
      else {
        used = source;
        break;
      }
    }
    if (unused) return unused;
    for (const source of this.sources(address, holds, 1)) {
      if (!this.used.has(source.exchange)) return source;
      used = source;
    }
    return used;
  }

  /** They end at a write to the address. What was written is no answer, since a peripheral may read otherwise. */
  private *sources(address: bigint, holds: (exchange: Exchange) => boolean, direction: 1 | -1): Generator<Source> {
    let limit = Infinity;
    for (const entry of this.timeline.inStop(direction)) {
      const exchange = sentBy(entry);
      if (!exchange) continue;
      const { request } = exchange;
      if (holds(exchange)) yield { exchange, limit };
      if (!isWrite(request) || request.address + BigInt(request.length) <= address) continue;
      if (request.address <= address) return;
      limit = Math.min(limit, Number(request.address - address));
    }
  }
}
