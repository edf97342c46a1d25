import { DeviceError, quote } from '../../common/errors.js';
import { Lock } from '../../common/lock.js';
import type { Link } from '../../link/link.js';
import { isCallRequest, isStopReply } from './stop-reply.js';
import { LinkCounters, type Tracer, Wire } from './wire.js';

interface ChannelListener {
  /** A packet that answers no request: a stop, or a call to the host. */
  event(payload: string): void;
  /** What the firmware printed, through its stub, straight to the stub's line, or to a line of its own. */
  text(bytes: Buffer, source: 'packet' | 'line' | 'uart'): void;
  lost(error: DeviceError): void;
}

export interface RequestOptions {
  /** Doing it twice does no harm, so it may be sent again when it may or may not have arrived. */
  readonly isRepeatable?: boolean;
  /** Added to the deadline, for work that takes the target long. */
  readonly extraMs?: number;
  /** The reply may look like a stop, which is otherwise an event. */
  readonly mayReplyWithStop?: boolean;
  /** Takes the `O` packets that come before the reply, in place of the console. */
  readonly onOutput?: (bytes: Buffer) => void;
}

const MAX_TRIES = 5;
const MAX_REJECTIONS = 10;
/** Arriving bytes extend a deadline only this often, or a noisy line would extend it for ever. */
const MAX_EXTENSIONS = 30;
/** How many fences may go unanswered: on a line that has gone silent, and on one that is only bad. */
const MAX_SILENT_MISSES = 4;
const MAX_MISSES = 12;
/** Two harmless requests whose replies cannot be taken for each other's. */
const FENCES = [
  { request: 'vMustReplyEmpty', isAnswer: (reply: string) => reply === '' },
  { request: 'g', isAnswer: (reply: string) => reply !== '' },
] as const;

/**
 * Requests and their replies: one at a time, each with a deadline. A reply is never paired with the wrong request, and
 * a request that may have been carried out is not sent again unless that is harmless.
 */
export class Channel {
  readonly counters = new LinkCounters();
  wire: Wire;
  private readonly lock = new Lock();
  /** Of the request in flight. */
  private options: RequestOptions | undefined;
  private replies: string[] = [];
  /** A reply to an earlier request may still come. */
  private isOutOfStep = false;

  constructor(
    link: Link,
    private readonly name: string,
    readonly timeoutMs: number,
    private readonly listener: ChannelListener,
    private readonly trace?: Tracer,
  ) {
    this.wire = this.attach(link);
  }

  /** Goes on over another link, after the last one was lost. */
  attach(link: Link): Wire {
    const { listener } = this;
    this.isOutOfStep = false;
    this.wire = new Wire(
      link,
      this.counters,
      {
        packet: (payload) => this.route(payload),
        output: (bytes) => (this.options?.onOutput ? this.options.onOutput(bytes) : listener.text(bytes, 'packet')),
        text: (bytes) => listener.text(bytes, 'line'),
        lost: listener.lost,
        expectsReply: () => this.options !== undefined,
      },
      this.trace,
    );
    this.wire.start();
    link.console?.listen({ receive: (bytes) => listener.text(bytes, 'uart'), lose: () => undefined });
    return this.wire;
  }

  /**
   * The first request, to a stub in any state: waiting for an acknowledgement, running, or with replies to an earlier
   * client still on the line. `isAnswer` tells its reply from those.
   */
  greet(payload: string, isAnswer: (reply: string) => boolean): Promise<string> {
    return this.exchange({}, async () => {
      const { bytesReceived, packetsReceived } = this.counters;
      const isHeard = (): boolean => this.counters.bytesReceived > bytesReceived;
      const isStub = (): boolean => this.wire.hasAcknowledged || this.counters.packetsReceived > packetsReceived;
      this.wire.acknowledge();
      for (let misses = 0, tries = 0; misses < (isStub() ? MAX_TRIES : 2) && tries < MAX_REJECTIONS; tries++) {
        const reply = await this.attempt(payload, this.timeoutMs, isAnswer);
        if (reply !== undefined) return reply;
        if (this.wire.receipt === 'rejected' || misses++ > 0) continue;
        this.wire.interrupt();
        // ESP-IDF throws away what arrives between Ctrl-C and its stop reply.
        await this.await(isStub, this.timeoutMs / 8);
      }
      const advice = isHeard()
        ? 'it sends bytes, but no GDB packets; check the baud rate, and that this is the port of the GDB stub'
        : 'it is silent; check the power, the wiring and the baud rate, and that the firmware runs a GDB stub';
      throw new DeviceError('LINK', `no reply from ${this.name} within ${this.timeoutMs} ms: ${advice}`);
    });
  }

  request(payload: string, options: RequestOptions = {}): Promise<string> {
    const ms = this.timeoutMs + (options.extraMs ?? 0);
    return this.exchange(options, async () => {
      for (let misses = 0, rejections = 0; ; this.counters.retransmissions++) {
        if (this.isOutOfStep) await this.getInStep();
        this.replies = [];
        const { duplicatePackets } = this.counters;
        const reply = await this.attempt(payload, ms, () => true);
        if (reply !== undefined) return reply;
        // A `-` can be a damaged `+`, so even a rejection is believed only once no reply has followed it.
        const wasRejected = this.wire.receipt === 'rejected';
        if (!wasRejected) await this.askAgain();
        const late = await this.getInStep();
        // Zephyr sends E01 along with its `-`.
        if (late !== undefined && !(wasRejected && late === 'E01')) return late;
        if (wasRejected && (options.isRepeatable || duplicatePackets === this.counters.duplicatePackets))
          this.countRejection(++rejections);
        else if (!options.isRepeatable || ++misses === MAX_TRIES) {
          const fate = options.isRepeatable ? '' : ', and it may or may not have been carried out';
          throw new DeviceError(
            'TIMEOUT',
            `no reply to ${quote(payload, 40)} within ${ms} ms${fate}; check the cable, or raise timeout=`,
          );
        }
      }
    });
  }

  /**
   * Sends a packet that has no reply of its own, such as a resume. Resolves to whether the stub is known to have it.
   * `onSent` is called at each sending, and `hasActed` tells whether the stub has shown that it got the packet.
   */
  post(payload: string, onSent?: () => void, hasActed: () => boolean = () => false): Promise<boolean> {
    return this.lock.run(async () => {
      for (let rejections = 1; ; rejections++) {
        const { wire, counters } = this;
        if (this.isOutOfStep) await this.whileListening({}, () => this.getInStep());
        const { duplicatePackets } = counters;
        wire.send(payload);
        onSent?.();
        if (wire.hasAcknowledged) await this.await(() => wire.receipt !== 'awaited' || hasActed(), this.timeoutMs);
        if (hasActed() || !wire.hasAcknowledged) wire.receipt = 'accepted';
        if (wire.receipt === 'accepted') return true;
        if (wire.receipt === 'awaited') {
          counters.timeouts++;
          return false;
        }
        await this.whileListening({}, () => this.getInStep());
        if (hasActed() || duplicatePackets !== counters.duplicatePackets) return hasActed();
        this.countRejection(rejections);
        counters.retransmissions++;
      }
    });
  }

  /** A request after which the stub may be gone, and which a fence would only call back. Undefined for no reply. */
  lastRequest(payload: string): Promise<string | undefined> {
    return this.exchange({}, async () => {
      if (this.isOutOfStep) await this.getInStep();
      for (let tries = 1; ; tries++) {
        const reply = await this.attempt(payload, this.timeoutMs, () => true).catch(() => undefined);
        if (this.wire.receipt !== 'rejected' || this.wire.loss || tries === MAX_TRIES) return reply;
      }
    });
  }

  /** Resolves if the stub answers requests, and loses the link if not. */
  async confirmAlive(): Promise<void> {
    await this.exchange({}, () => this.getInStep());
  }

  close(): Promise<void> {
    return this.wire.close(new DeviceError('LINK', `${this.name} is disconnected; connect to it again`));
  }

  private exchange<T>(options: RequestOptions, work: () => Promise<T>): Promise<T> {
    return this.lock.run(() => this.whileListening(options, work));
  }

  private async whileListening<T>(options: RequestOptions, work: () => Promise<T>): Promise<T> {
    this.options = options;
    this.replies = [];
    try {
      return await work();
    } finally {
      this.options = undefined;
    }
  }

  private route(payload: string): void {
    const isReply = isStopReply(payload) ? this.options?.mayReplyWithStop : this.options && !isCallRequest(payload);
    if (isReply) this.replies.push(payload);
    else this.listener.event(payload);
  }

  /** Like `Notifier.until`, but a reply that is still arriving, or output before it, extends the deadline. */
  private async await<T>(look: () => T | undefined | false, ms: number): Promise<T | undefined> {
    const { wire, counters } = this;
    for (let extensions = 0; ; extensions++) {
      const { bytesReceived, packetsReceived } = counters;
      const found = await wire.changes.until(() => {
        const result = look();
        if (result === undefined || result === false) wire.throwIfLost();
        return result;
      }, ms);
      const isArriving = wire.isInsidePacket && counters.bytesReceived > bytesReceived;
      const isReporting = this.options?.onOutput && counters.packetsReceived > packetsReceived;
      if (found !== undefined || !(isArriving || isReporting) || extensions === MAX_EXTENSIONS) return found;
    }
  }

  /** Sends a packet once. Undefined if it is rejected or time runs out, which leaves the channel out of step. */
  private async attempt(
    payload: string,
    ms: number,
    isAnswer: (reply: string) => boolean,
  ): Promise<string | undefined> {
    const { wire, replies } = this;
    const earlier = replies.length;
    const answer = (): string | undefined => replies.slice(earlier).find(isAnswer);
    const isRejected = (): boolean => wire.receipt === 'rejected';
    wire.send(payload);
    await this.await(() => isRejected() || answer() !== undefined, ms + payload.length * wire.link.msPerByte);
    if (!isRejected() && answer() !== undefined) return answer();
    if (!isRejected()) this.counters.timeouts++;
    this.isOutOfStep = true;
    return undefined;
  }

  /** The reply may have been lost on its way, and then the stub still has it. */
  private async askAgain(): Promise<void> {
    this.wire.askForRepeat();
    await this.await(() => this.replies.length > 0, this.timeoutMs / 4);
  }

  /**
   * Drains late replies, and returns the first, unless it is empty. Once a fence has been answered, all that can still
   * come are answers of its kind, and the other fence skips those. So the line is clear as soon as a fence after the
   * first is answered at the first try.
   */
  private async getInStep(): Promise<string | undefined> {
    let late: string | undefined;
    let silentMisses = 0;
    for (let fence = 0, misses = 0, isFirstTry = true; misses < MAX_MISSES && silentMisses < MAX_SILENT_MISSES; ) {
      const { request, isAnswer } = FENCES[fence % 2] as (typeof FENCES)[number];
      const { bytesReceived } = this.counters;
      if ((await this.attempt(request, fence === 0 ? this.timeoutMs / 2 : this.timeoutMs, isAnswer)) === undefined) {
        misses++;
        silentMisses = this.counters.bytesReceived > bytesReceived ? 0 : silentMisses + 1;
        isFirstTry = false;
        continue;
      }
      if (fence++ === 0) late = this.replies[0] || undefined;
      else if (isFirstTry) {
        this.isOutOfStep = false;
        return late;
      }
      isFirstTry = true;
    }
    return this.lose(`${this.name} has stopped answering; check the cable and the board's power`);
  }

  private countRejection(rejections: number): void {
    if (rejections === MAX_REJECTIONS)
      this.lose(`${this.name} rejected a packet ${rejections} times; check the cable and the baud rate`);
  }

  private lose(message: string): never {
    const error = new DeviceError('LINK', message);
    this.wire.fail(error);
    throw error;
  }
}
