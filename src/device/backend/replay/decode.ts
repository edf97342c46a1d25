// Pairs the requests of a recording with their replies, through whatever faults the line had.
import { Deframer, expandRuns, type Frame, frame, fromHex } from '../gdb/framing.js';
import { isCallRequest, isStopReply } from '../gdb/stop-reply.js';
import { BreakpointSet } from './breakpoint-set.js';
import type { Entry } from './format.js';
import { hasEffect, isFence, isPacket, isResume, parseRequest, type Request } from './request.js';

/** A recorded request, and what came of it. */
export interface Exchange {
  readonly request: Request;
  /** The indexes of the entry that sent it and of the one that ended its reply, or the recovery after that. */
  readonly start: number;
  end: number;
  /** The thread that was selected, where there are several. */
  readonly thread: string | undefined;
  /** The names of the breakpoints that were in place. */
  readonly breakpoints: readonly string[];
  /** The `O` packets of a monitor command. */
  readonly output: string[];
  reply?: string;
  receipt?: 'accepted' | 'rejected';
  /** It is a NAK or a fence, sent after a fault of the line. */
  readonly isRecovery: boolean;
  /** The stub repeated its last packet first. */
  hasDuplicate?: boolean;
  /** If it failed and was sent again, the attempt that counts in its place. */
  retry?: Exchange;
  /** `matched`: the run has sent it, and gets the recorded bytes. `skipped`: the run does not get them. */
  state: 'unplayed' | 'matched' | 'skipped';
}

export interface DecodedEntry extends Entry {
  /** The one that it sends, or during which it happened. */
  exchange?: Exchange | undefined;
  /** Of received bytes, those that answer no request: stops, calls to the host and console text. */
  unasked?: string;
  /** The target may have changed here, so what was read before says nothing of what comes after. */
  isBoundary?: boolean;
  stopReply?: string;
}

/** Whether a run has to make this request. One that the stub did not know had no effect. */
export function isRequired({ request, reply, retry }: Exchange): boolean {
  if (!hasEffect(request) || retry) return false;
  return request.kind === 'command' || (reply !== '' && !(request.kind === 'reset' && reply?.startsWith('E')));
}

class Decoder {
  readonly entries: DecodedEntry[] = [];
  private readonly breakpoints = new BreakpointSet();
  private deframer = new Deframer();
  private command = '';
  private thread: string | undefined;
  private isRunning = false;
  private hasAcknowledged = false;
  private lastPayload: string | undefined;
  private lastSent: Exchange | undefined;
  private lastPacket: Exchange | undefined;
  /** The packet whose fault any fences are recovering from. */
  private lastRequest: Exchange | undefined;
  /** The attempts at a request that has had no reply yet, and the same for a fence. */
  private attempts: Exchange[] = [];
  private fenceAttempts: Exchange[] = [];

  add(entry: DecodedEntry): void {
    const { kind, data } = entry;
    if (kind === '>' || kind === 'uart>') this.send(entry);
    else if (kind === '<') {
      entry.exchange = this.lastSent;
      for (const each of this.deframer.push(data)) this.receive(each, entry);
    } else if (kind === 'timeout') entry.exchange = this.awaited && this.lastSent;
    else if (kind === 'call' || kind === 'action') this.begin(data.toString());
    else if (kind === 'open') this.open(entry);
    this.entries.push(entry);
  }

  /** The request whose reply is due. */
  private get awaited(): Exchange | undefined {
    const { lastPacket } = this;
    return lastPacket && lastPacket.reply === undefined && !isResume(lastPacket.request) ? lastPacket : undefined;
  }

  private begin(command: string): void {
    this.command = command;
    // The same request from another command is no retry.
    if (this.attempts.at(-1)?.receipt === 'accepted') this.attempts = [];
  }

  private open(entry: DecodedEntry): void {
    entry.isBoundary = true;
    this.deframer = new Deframer();
    this.isRunning = false;
    this.hasAcknowledged = false;
    this.lastSent = undefined;
    this.lastPacket = undefined;
    this.attempts = [];
    this.fenceAttempts = [];
  }

  private send(entry: DecodedEntry): void {
    const request = parseRequest(entry.data, entry.kind === 'uart>', this.command);
    const { kind, text } = request;
    const { lastPacket, thread, breakpoints } = this;
    const followsFence = lastPacket?.isRecovery && (isFence(lastPacket.request.text) || lastPacket.reply === undefined);
    const isRecovery = kind === 'nak' || isFence(text) || (text === 'g' && followsFence === true);
    const start = this.entries.length;
    const exchange: Exchange = {
      request,
      start,
      end: start,
      thread,
      breakpoints: breakpoints.names,
      output: [],
      isRecovery,
      state: 'unplayed',
    };
    entry.exchange = exchange;
    if (kind === 'nak') this.deframer.abandon();
    if (kind === 'interrupt') this.lastRequest = undefined;
    if (kind !== 'input' || !this.awaited) this.lastSent = exchange;
    if (!isPacket(request)) return;
    this.lastPacket = exchange;
    if (isRecovery) this.fenceAttempts.push(exchange);
    else this.attempt(exchange);
    if (kind === 'select') this.thread = request.thread;
    if (kind === 'command') this.command = '';
    breakpoints.update(request, undefined);
    if (isResume(request)) this.isRunning = true;
    else if (kind === 'greeting') this.isRunning = false;
    entry.isBoundary = isResume(request) || kind === 'reset' || kind === 'command' || kind === 'finish flash';
  }

  private attempt(exchange: Exchange): void {
    const { request } = exchange;
    const last = this.attempts.at(-1);
    const isHarmless = !hasEffect(request) || request.kind === 'write registers';
    const isRetry = last?.request.text === request.text && (isHarmless || last.receipt === 'rejected');
    if (!isRetry) this.attempts = [];
    // A resume has no reply that would show which attempt went through.
    else if (isResume(request)) for (const earlier of this.attempts) earlier.retry = exchange;
    this.attempts.push(exchange);
    this.lastRequest = exchange;
    this.fenceAttempts = [];
  }

  private receive(received: Frame, entry: DecodedEntry): void {
    const payload = received.kind === 'packet' ? expandRuns(received.payload) : undefined;
    if (payload !== undefined) this.receivePacket(payload, entry);
    else if (received.kind === 'loose') this.receiveText(received.text, entry);
    else if (received.kind === 'damaged' && !this.awaited) this.passOn(received.text, entry);
  }

  private receiveText(text: string, entry: DecodedEntry): void {
    const { lastPacket } = this;
    const verdict = lastPacket?.receipt === undefined ? /^[+-]+|\+/.exec(text) : null;
    if (lastPacket && verdict) {
      lastPacket.receipt = verdict[0].includes('+') ? 'accepted' : 'rejected';
      this.hasAcknowledged = true;
    }
    if (this.isRunning) this.passOn(verdict ? text.slice(verdict.index + verdict[0].length) : text, entry);
  }

  private receivePacket(payload: string, entry: DecodedEntry): void {
    const { lastPacket, awaited, lastPayload } = this;
    const isEarly = lastPacket !== undefined && lastPacket.receipt === undefined && this.hasAcknowledged;
    if (isEarly && payload === lastPayload) {
      lastPacket.hasDuplicate = true;
      return;
    }
    this.lastPayload = payload;
    // Some stubs answer a resume with OK, even after its stop.
    if (isEarly && payload === 'OK' && isStopReply(lastPayload ?? '')) return;
    const isOutput = payload[0] === 'O' && fromHex(payload.slice(1)) !== undefined;
    const isStop = isStopReply(payload) || isCallRequest(payload);
    if (isOutput && awaited?.request.text.startsWith('qRcmd,')) awaited.output.push(payload);
    else if (isOutput || (isStop && this.isRunning)) {
      this.passOn(frame(payload).toString('latin1'), entry);
      if (isStop) this.stop(payload, entry);
    } else if (awaited) {
      if (!isStop || /^(?:query|command|reset)$/.test(awaited.request.kind)) this.answer(awaited, payload);
    } else if (lastPacket && this.isRunning && isResume(lastPacket.request) && /^(?:E..)?$/.test(payload)) {
      lastPacket.reply = payload;
      this.isRunning = false;
    }
  }

  private stop(payload: string, entry: DecodedEntry): void {
    this.isRunning = false;
    this.attempts = this.attempts.filter(({ request }) => !isResume(request));
    entry.isBoundary = true;
    entry.stopReply = payload;
  }

  /** What arrives during a fence, and cannot be its reply, is the late reply of the request before it. */
  private answer(awaited: Exchange, reply: string): void {
    const isFenced = this.fenceAttempts.length > 0;
    if (isFenced && !isFence(awaited.request.text) && reply === '') return;
    const isLate = isFenced && isFence(awaited.request.text) && reply !== '';
    const attempts = isFenced && !isLate ? this.fenceAttempts : this.attempts;
    const exchange = attempts.at(-1) ?? (isLate ? undefined : awaited);
    // Zephyr sends E01 along with its `-`.
    if (!exchange || isResume(exchange.request) || (exchange.receipt === 'rejected' && reply === 'E01')) return;
    for (const earlier of attempts.splice(0)) if (earlier !== exchange) earlier.retry = exchange;
    exchange.reply = reply;
    exchange.end = this.entries.length;
    if (this.lastRequest?.reply !== undefined) this.lastRequest.end = exchange.end;
    this.breakpoints.update(exchange.request, reply);
  }

  private passOn(text: string, entry: DecodedEntry): void {
    if (text !== '') entry.unasked = (entry.unasked ?? '') + text;
  }
}

export function decode(entries: readonly Entry[]): DecodedEntry[] {
  const decoder = new Decoder();
  for (const entry of entries) decoder.add({ ...entry });
  return decoder.entries;
}
