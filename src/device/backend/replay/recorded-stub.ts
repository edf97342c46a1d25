import { crcOf } from '../../common/crc.js';
import { escapeBinary, frame, fromHex, unescapeBinary } from '../gdb/framing.js';
import { BreakpointSet } from './breakpoint-set.js';
import { type DecodedEntry, type Exchange, isRequired } from './decode.js';
import { RecordedMemory } from './recorded-memory.js';
import { RecordedRegisters } from './recorded-registers.js';
import {
  describeRequest,
  describeWrite,
  hasEffect,
  isBackward,
  isResume,
  isWrite,
  parseRequest,
  type Request,
  restOf,
  type Write,
} from './request.js';
import { find, isSameThread, type Timeline } from './timeline.js';

/** What the run is doing as it sends a request. */
export interface Context {
  /** The name of the command that began last. */
  readonly command: string;
  readonly isOptional: boolean;
  /** The script is inside a command, so it will begin no other before this request is answered. */
  readonly isInCommand: boolean;
}

/** Bytes for the run, which are due once the entry at index `after` has been played. */
export interface Answer {
  readonly bytes: Buffer;
  readonly after: number;
}

/** The run has done what the recording has not. `recorded` is what that does at `entry`, if it needs explaining. */
export class Difference {
  constructor(
    readonly entry: DecodedEntry | undefined,
    readonly actual: string,
    readonly recorded?: string,
  ) {}
}

/** Undefined where the recorded bytes will follow, or none are due. */
type Outcome = Answer | Difference | undefined;

const REFUSED = 'E01';
const DAMAGED_PACKET = '$#ff';

/**
 * Stands in for the stub. As long as a run sends the recorded bytes, it gets the recorded bytes. From the first request
 * that is put otherwise, requests are compared by what they mean, and answered with what the recording knows.
 */
export class RecordedStub {
  /** The run has sent just what was recorded, so far. */
  isExact = true;
  readonly registers: RecordedRegisters;
  private readonly memory: RecordedMemory;
  private readonly breakpoints = new BreakpointSet();
  /** The last reply to each request that has no effect, and does not depend on the stop. */
  private readonly replies = new Map<string, Exchange>();
  private readonly documents = new Map<string, string>();
  private readonly acknowledgement: string;
  private thread: string | undefined;
  /** The last request is getting the recorded bytes, with their faults. */
  private isVerbatim = true;
  private hasShownFault = false;
  /** The run has let the target go, on disconnecting. */
  private hasLeft = false;
  /** How many bytes of the next recorded write the run has written. */
  private written = 0;

  constructor(private readonly timeline: Timeline) {
    this.memory = new RecordedMemory(timeline);
    this.registers = new RecordedRegisters(timeline);
    this.acknowledgement = find(timeline.exchanges(), ({ receipt }) => receipt === 'accepted') ? '+' : '';
    for (const exchange of timeline.exchanges()) this.learn(exchange);
  }

  receive(bytes: Buffer, isUart: boolean, context: Context): Outcome {
    const request = parseRequest(bytes, isUart, context.command);
    // A stop may be handled faster than it was, and before the script's next command.
    const passesCommands = hasEffect(request) && !context.isInCommand && !context.isOptional;
    const ahead = (): Iterable<Exchange> => this.timeline.ahead(passesCommands);
    const [next] = ahead();
    if (request.kind === 'select') this.thread = request.thread;
    if (request.kind !== 'read' && request.kind !== 'nak' && !context.isOptional) this.memory.endRead();
    if (this.isExact && next && this.entryOf(next).data.equals(bytes)) return this.play(next, context);
    this.isExact = false;
    if (this.isVerbatim && next?.isRecovery && next.request.text === request.text) return this.play(next, context);
    if (request.kind === 'nak') return undefined;
    const first = find(ahead(), (each) => this.isSame(each, request));
    const same = first?.retry ?? first;
    const isUnanswered = same?.reply === undefined && !context.isOptional;
    // Only the recorded bytes and timeouts can tell how a run ended, or how a request failed.
    if (same && (isUnanswered || isResume(request) || request.kind === 'greeting')) return this.resume(same, context);
    if (request.kind === 'read') return this.read(request, context);
    // A write may be split otherwise, so its recorded reply counts only if the stub did not know that packet.
    const isUnknown = same?.reply === '' && same.request.text[0] === request.text[0];
    if (same && (!isWrite(request) || isUnknown)) return this.answerAs(same, request);
    if (!hasEffect(request)) return this.answerUnrecorded(request, context);
    if (isWrite(request)) return this.write(request, context, ahead);
    return this.compare(request, find(ahead(), isRequired), context);
  }

  /** At the end of the run: what it should still have done. */
  unfinished(): Difference | undefined {
    const entry = this.timeline.next((each) => isRequired(each) && !(this.hasLeft && leavesRunning(each.request)));
    return entry && new Difference(entry, 'disconnects');
  }

  /** For an optional request that the recording lacks. */
  refuse(): Answer {
    return this.answer([REFUSED]);
  }

  describe(request: Request): string {
    if (request.kind === 'read registers') return `reads ${this.registers.nameOf(request.number)}`;
    if (request.kind === 'write registers') return this.registers.describeWrite(request, this.thread);
    return describeRequest(request);
  }

  private entryOf({ start }: Exchange): DecodedEntry {
    return this.timeline.entries[start] as DecodedEntry;
  }

  private learn(exchange: Exchange): void {
    const { request, reply } = exchange;
    if (reply === undefined) return;
    if (request.kind === 'document' && /^[lm]/.test(reply)) {
      const before = (this.documents.get(request.name) ?? '').slice(0, request.offset);
      this.documents.set(request.name, before + unescapeBinary(reply.slice(1)));
    }
    // A breakpoint that was ever accepted may be inserted again.
    const isKept = request.kind === 'insert' && this.replies.get(request.text)?.reply === 'OK';
    if (/^(?:query|greeting|insert)$/.test(request.kind) && !isKept) this.replies.set(request.text, exchange);
  }

  /** The same request, as far as its reply goes. Of a read or a write, that is one at the same address. */
  private isSame({ request: recorded, thread }: Exchange, request: Request): boolean {
    if (recorded.kind !== request.kind && recorded.text !== request.text) return false;
    if (/^(?:read|write|crc)/.test(request.kind) && !isSameThread(thread, this.thread)) return false;
    if (recorded.kind === 'read' && request.kind === 'read') return recorded.address === request.address;
    if (isWrite(recorded) && isWrite(request)) return !mismatch(restOf(recorded, this.written), request);
    return request.kind === 'greeting' || recorded.text === request.text;
  }

  private play(exchange: Exchange, { isOptional, command }: Context): undefined {
    this.timeline.match(exchange);
    this.breakpoints.update(exchange.request, exchange.reply);
    if (!isOptional) this.memory.markUsed(exchange);
    this.isVerbatim = true;
    this.hasLeft ||= command === 'disconnect' && leavesRunning(exchange.request);
    this.written = 0;
    return undefined;
  }

  /** Plays the exchange, if the breakpoints are as they were. A step cannot reach one, and pmemsh may lift any for it. */
  private resume(exchange: Exchange, context: Context): Outcome {
    if (exchange.request.kind !== 'continue') return this.play(exchange, context);
    const [recorded, actual] = [exchange.breakpoints, this.breakpoints.names];
    const [missing, extra] = [without(recorded, actual), without(actual, recorded)];
    if (missing.length + extra.length === 0) return this.play(exchange, context);
    const describe = (names: string[]): string =>
      names.length > 0 ? `resumes with ${names.join(' and ')}` : 'resumes with no such breakpoint';
    return new Difference(this.entryOf(exchange), describe(extra), describe(missing));
  }

  private answer(payloads: readonly string[], exchange?: Exchange): Answer {
    const { timeline } = this;
    if (exchange) timeline.skipTo(exchange.end + 1);
    // A client that has seen a fault asks again for a stop that may have been lost, as the recorded one did.
    const showsFault = timeline.hasSkippedFault && !this.hasShownFault && payloads.length > 0;
    this.hasShownFault ||= showsFault;
    this.isVerbatim = false;
    const start = Buffer.from(this.acknowledgement + (showsFault ? DAMAGED_PACKET : ''));
    return { bytes: Buffer.concat([start, ...payloads.map(frame)]), after: exchange?.end ?? -1 };
  }

  private answerAs(exchange: Exchange, request: Request): Answer {
    const { output, reply = REFUSED } = exchange;
    this.breakpoints.update(request, reply);
    return this.answer([...output, reply], exchange);
  }

  private read(request: Request & { kind: 'read' }, { isOptional }: Context): Outcome {
    const found = this.memory.read(request.address, request.length, this.thread, isOptional);
    return found ? this.answer([found.reply], found.exchange) : this.unanswered(request);
  }

  private unanswered(request: Request): Difference {
    return new Difference(this.timeline.next(), `${this.describe(request)}, which was not read at that stop`);
  }

  /** What the recording lacks counts as unsupported. */
  private answerUnrecorded(request: Request, context: Context): Outcome {
    const known = this.replies.get(request.text);
    switch (request.kind) {
      case 'read registers':
        return this.readRegisters(request, context);
      case 'insert':
      case 'remove':
      case 'select': {
        // It would be one too many at the next resume.
        if (request.kind === 'insert' && context.isOptional) return this.unanswered(request);
        const reply = known?.reply ?? 'OK';
        this.breakpoints.update(request, reply);
        return this.answer([reply]);
      }
      case 'document': {
        const rest = this.documents.get(request.name)?.slice(request.offset);
        const part = escapeBinary(rest?.slice(0, request.length) ?? '');
        return this.answer([rest === undefined ? '' : `${rest.length > request.length ? 'm' : 'l'}${part}`]);
      }
      case 'crc': {
        const bytes = fromHex(this.memory.read(request.address, request.length, this.thread, true)?.reply ?? '');
        return this.answer([bytes?.length === request.length ? `C${crcOf(bytes).toString(16)}` : REFUSED]);
      }
      default:
        return this.answer([...(known?.output ?? []), known?.reply ?? '']);
    }
  }

  private readRegisters(request: Request & { kind: 'read registers' }, { isOptional, command }: Context): Outcome {
    const { registers, thread } = this;
    if (request.number !== undefined) {
      const digits = registers.one(request.number, thread) ?? (registers.hasSingleReads ? undefined : '');
      return digits === undefined ? this.unanswered(request) : this.answer([digits]);
    }
    // A client remembers which registers were unavailable. A handshake only wants to know their size.
    const digits = registers.all(thread);
    const isEnough = isOptional ? /^[^x]+$/.test(digits) : /[^x]/.test(digits);
    return isEnough || (command === 'connect' && digits) ? this.answer([digits]) : this.unanswered(request);
  }

  /** A request with an effect must have that of the next one recorded. */
  private compare(request: Request, next: Exchange | undefined, context: Context): Outcome {
    if (next && this.hasSameEffect(next, request)) {
      if (next.reply === undefined || isResume(request)) return this.resume(next, context);
      // Stubs differ in how they are reset, and only `vRun` is answered with a stop.
      if (request.kind === 'reset') return this.answer([request.text.startsWith('vRun') ? 'S05' : 'OK'], next);
      return this.answerAs(next, request);
    }
    // `c`, `D` or both may be what leaves a target running.
    const isLeaving = context.command === 'disconnect' && leavesRunning(request);
    if (isLeaving && (next ? leavesRunning(next.request) : this.hasLeft)) {
      this.hasLeft = true;
      return this.answer(request.kind === 'detach' ? ['OK'] : [], next);
    }
    return new Difference(next ? this.entryOf(next) : this.timeline.next(isRequired), this.describe(request));
  }

  private hasSameEffect({ request: recorded, thread }: Exchange, request: Request): boolean {
    if (recorded.kind === 'write registers' && request.kind === 'write registers')
      return isSameThread(thread, this.thread) && this.registers.isSameWrite(recorded, request, this.thread);
    if (isBackward(recorded) !== isBackward(request)) return false;
    if (recorded.kind === 'step' && request.kind === 'step') return isSameThread(recorded.thread, request.thread);
    return recorded.kind === request.kind && ['continue', 'detach', 'reset'].includes(request.kind);
  }

  /** The run's write may be part of a recorded one, or make up several. */
  private write(request: Write, context: Context, ahead: () => Iterable<Exchange>): Outcome {
    for (let rest = request; ; ) {
      const next = find(ahead(), isRequired);
      if (!next || !isWrite(next.request) || !isSameThread(next.thread, this.thread))
        return new Difference(next ? this.entryOf(next) : this.timeline.next(isRequired), describeWrite(rest));
      const recorded = restOf(next.request, this.written);
      const [actual, expected] = mismatch(rest, recorded) ?? [];
      if (actual && expected) return new Difference(this.entryOf(next), describeWrite(actual), describeWrite(expected));
      if (next.reply === undefined) return this.play(next, context);
      if (next.reply === 'OK' && rest.length < recorded.length) {
        this.written += rest.length;
        this.timeline.skipTo(next.start);
        return this.answer(['OK']);
      }
      this.written = 0;
      if (next.reply !== 'OK' || rest.length === recorded.length) return this.answer([next.reply], next);
      this.timeline.skipTo(next.end + 1);
      rest = restOf(rest, recorded.length);
    }
  }
}

function leavesRunning({ kind }: Request): boolean {
  return kind === 'continue' || kind === 'detach';
}

function without(names: readonly string[], others: readonly string[]): string[] {
  return names.filter((name) => !others.includes(name));
}

/** Two writes from where they differ. Undefined if one is the start of the other. */
function mismatch(one: Write, other: Write): [Write, Write] | undefined {
  if (one.kind !== other.kind || one.address !== other.address) return [one, other];
  const at = one.bytes.findIndex((byte, index) => index < other.length && byte !== other.bytes[index]);
  return at < 0 ? undefined : [restOf(one, at), restOf(other, at)];
}
