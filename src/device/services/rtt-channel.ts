import { Notifier } from '../common/waiting.js';
import type { Core } from '../target/core.js';
import { Rtt, type RttEnd, type RttPlace } from './rtt.js';

/** With more than this unread, the rest is left in the target's ring, so that we never drop any of it. */
const MAX_UNREAD_BYTES = 1 << 24;
const MAX_UNSENT_BYTES = 1 << 20;

/** Bytes in order, kept as they came. */
class Queue {
  length = 0;
  private readonly parts: Buffer[] = [];

  add(bytes: Buffer): void {
    this.parts.push(bytes);
    this.length += bytes.length;
  }

  take(count: number): Buffer {
    const taken: Buffer[] = [];
    for (let left = count; left > 0 && this.parts.length > 0; ) {
      const part = this.parts.shift() as Buffer;
      if (part.length > left) this.parts.unshift(part.subarray(left));
      taken.push(part.subarray(0, left));
      left -= part.length;
    }
    const bytes = Buffer.concat(taken);
    this.length -= bytes.length;
    return bytes;
  }
}

/** An RTT channel as a stream of bytes in each direction. */
export class RttChannel implements RttEnd {
  readonly rtt: Rtt;
  /** Notified after each poll. */
  readonly changes: Notifier;
  /** For a reader that waits with no deadline. */
  onChange: (() => void) | undefined;
  readonly unread = new Queue();
  readonly unsent = new Queue();

  constructor(
    readonly core: Core,
    place: RttPlace,
  ) {
    this.changes = new Notifier(core.target.clock);
    this.rtt = new Rtt(core, this, place);
  }

  get hasRoom(): boolean {
    return this.unread.length < MAX_UNREAD_BYTES;
  }

  get hasInput(): boolean {
    return this.unsent.length > 0;
  }

  /** How many more bytes may wait to be sent. */
  get roomToSend(): number {
    return MAX_UNSENT_BYTES - this.unsent.length;
  }

  /** Nothing more will come, unless the target is reset or comes back. */
  get hasEnded(): boolean {
    const { state, isHalted } = this.core.control;
    return this.rtt.isStopped || state === 'OFFLINE' || (state === 'EXITED' && (!isHalted || this.rtt.isDrained));
  }

  receive(bytes: Buffer): void {
    this.unread.add(bytes);
  }

  takeInput(count: number): Buffer {
    return this.unsent.take(count);
  }

  changed(): void {
    this.changes.notify();
    this.onChange?.();
  }
}
