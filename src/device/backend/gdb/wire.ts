import { DeviceError, printable } from '../../common/errors.js';
import { Notifier } from '../../common/waiting.js';
import type { Link } from '../../link/link.js';
import { Deframer, expandRuns, type Frame, frame, fromHex, MAX_PACKET_BYTES } from './framing.js';
import { isStopReply } from './stop-reply.js';

/** Is told of each packet: `->` to the target, `<-` from it. */
export type Tracer = (direction: '->' | '<-', packet: string) => void;

interface WireListener {
  /** An intact packet, with its runs expanded. */
  packet(payload: string): void;
  /** The text of an `O` packet. */
  output(bytes: Buffer): void;
  /** Bytes that are no part of the protocol. */
  text(bytes: Buffer): void;
  lost(error: DeviceError): void;
  /** Whether a reply is due. If none is, anything odd on the line is more likely console text than damage. */
  expectsReply(): boolean;
}

export class LinkCounters {
  packetsSent = 0;
  packetsReceived = 0;
  bytesSent = 0;
  bytesReceived = 0;
  retransmissions = 0;
  damagedPackets = 0;
  duplicatePackets = 0;
  timeouts = 0;

  get hasSeenFaults(): boolean {
    return this.retransmissions + this.damagedPackets + this.duplicatePackets + this.timeouts > 0;
  }
}

const ACK = Buffer.from('+');
const NAK = Buffer.from('-');
const INTERRUPT = Buffer.from([0x03]);
/** A stub that cannot get one packet through in so many tries never will. */
const MAX_NAKS_IN_A_ROW = 16;
/** A packet that pauses for this long has lost its end. */
const STALL_MS = 250;
/** A packet that has lost its `$`. ESP-IDF sends a checksum with nothing before it, which is none. */
const HEADLESS_REPLY = /.#[\da-f]{2}$|^#00$/is;
const HEADLESS_EVENT = /[STWXO][\da-f]{2}[\w:;*.,!-/ ]*#[\da-f]{2}$/;
const MAX_HEADLESS_BYTES = 512;
/** NULs, which Black Magic sends between packets, and notifications, which OpenOCD sends to keep the line alive. */
const NOT_TEXT = /\0|%\w+:[^#]*#[\da-f]{2}/g;

/** Whether text from a `$` on is a stop or an `O` packet with a byte lost or changed, and not the firmware's own. */
function isMangledEvent(text: string): boolean {
  const strange = text.replace(/\*./gs, '').match(/[^\w:;.#$]/g) ?? [];
  return strange.length <= 1 && /^\$(?:[STWXO].?[\da-f]|.?[\da-f]{2}.*[#;])/s.test(text);
}

/** Packets over a link, with their checksums and acknowledgements. It knows nothing of requests and replies. */
export class Wire {
  /** Notified whenever bytes arrive or the link is lost. */
  readonly changes: Notifier;
  /** What the stub made of the last packet sent. */
  receipt: 'awaited' | 'accepted' | 'rejected' = 'accepted';
  /** Some simple stubs never do. */
  hasAcknowledged = false;
  /** Counts what was sent that the stub was not waiting for. Some stubs halt at any such byte. */
  unexpectedSends = 0;
  mayAskForRepeat = true;
  loss: DeviceError | undefined;

  private readonly deframer = new Deframer();
  private lastPayload: string | undefined;
  private looseTail = '';
  private naksInARow = 0;
  private cancelStall: (() => void) | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    readonly link: Link,
    readonly counters: LinkCounters,
    private readonly listener: WireListener,
    private readonly trace: Tracer | undefined,
  ) {
    this.changes = new Notifier(link.clock);
  }

  start(): void {
    this.link.listen({ receive: (bytes) => this.receive(bytes), lose: (error) => this.fail(error) });
  }

  get isInsidePacket(): boolean {
    return this.deframer.isInsidePacket;
  }

  throwIfLost(): void {
    if (this.loss) throw this.loss;
  }

  send(payload: string): void {
    this.throwIfLost();
    const packet = frame(payload);
    this.trace?.('->', printable(packet.toString('latin1')));
    this.counters.packetsSent++;
    this.receipt = 'awaited';
    this.looseTail = '';
    this.sendUnexpected(packet);
  }

  /** Console input for the firmware: by its own line if it has one, else by the stub's. */
  sendText(bytes: Buffer): void {
    this.throwIfLost();
    if (this.link.console) this.link.console.send(bytes);
    else this.write(bytes);
  }

  interrupt(): void {
    this.trace?.('->', '^C');
    this.sendUnexpected(INTERRUPT);
  }

  /** A request most often follows at once, and one write for both makes stepping faster. */
  acknowledge(): void {
    if (this.loss || !this.link.sendWithNext) return void this.write(ACK);
    this.counters.bytesSent += ACK.length;
    this.link.sendWithNext(ACK);
  }

  /** A stub answers this with the last packet that it has seen no acknowledgement of, if there is one. */
  askForRepeat(): void {
    this.deframer.abandon();
    this.looseTail = '';
    if (!this.mayAskForRepeat) return;
    this.trace?.('->', '-');
    this.sendUnexpected(NAK);
  }

  fail(error: DeviceError): void {
    if (this.loss) return;
    void this.close(error);
    this.listener.lost(error);
  }

  close(reason: DeviceError): Promise<void> {
    this.loss ??= reason;
    this.cancelStall?.();
    this.changes.notify();
    this.closing ??= this.link.close();
    return this.closing;
  }

  private sendUnexpected(bytes: Buffer): void {
    this.unexpectedSends++;
    this.write(bytes);
  }

  private write(bytes: Buffer): void {
    if (this.loss) return;
    this.counters.bytesSent += bytes.length;
    this.link.send(bytes);
  }

  private receive(bytes: Buffer): void {
    this.cancelStall?.();
    this.counters.bytesReceived += bytes.length;
    for (const each of this.deframer.push(bytes)) if (!this.loss) this.handle(each);
    if (this.isInsidePacket && !this.loss) this.watchForStall();
    this.changes.notify();
  }

  private watchForStall(): void {
    const { bytesReceived } = this.counters;
    const giveUp = (): void => {
      if (this.counters.bytesReceived === bytesReceived && this.isInsidePacket)
        this.handleDamage(this.deframer.abandon());
    };
    this.cancelStall = this.changes.clock.after(STALL_MS + this.link.msPerByte * 10, giveUp);
  }

  private handle(received: Frame): void {
    if (received.kind === 'loose') this.handleLoose(received.text);
    else if (received.kind === 'packet') this.handlePacket(received.payload);
    else if (received.kind === 'damaged') this.handleDamage(received.text);
    else
      this.fail(
        new DeviceError(
          'LINK',
          `the target sent a packet of over ${MAX_PACKET_BYTES} bytes; check that it is a GDB stub`,
        ),
      );
  }

  private handleLoose(all: string): void {
    let text = all.replace(NOT_TEXT, '');
    // A `-` within other text is no verdict.
    const verdict = this.receipt === 'awaited' ? /^[+-]+|\+/.exec(text) : undefined;
    if (verdict) {
      this.receipt = verdict[0].includes('+') ? 'accepted' : 'rejected';
      this.hasAcknowledged = true;
      if (this.receipt === 'rejected') this.trace?.('<-', '-');
      this.looseTail = '';
      // What came before it was sent by a halted stub, and is not the firmware's.
      text = text.slice(verdict.index + verdict[0].length);
    }
    this.looseTail = (this.looseTail + text).slice(-MAX_HEADLESS_BYTES);
    const headless = this.listener.expectsReply() ? HEADLESS_REPLY : HEADLESS_EVENT;
    if (this.receipt === 'accepted' && headless.test(this.looseTail)) this.reject();
    else if (text !== '') this.listener.text(Buffer.from(text, 'latin1'));
  }

  private handlePacket(raw: string): void {
    const payload = expandRuns(raw);
    if (payload === undefined) return void this.reject();
    this.trace?.('<-', printable(frame(raw).toString('latin1')));
    this.naksInARow = 0;
    this.looseTail = '';
    // The stub has not yet taken our packet, and is repeating its own for want of an acknowledgement.
    if (this.receipt === 'awaited' && this.hasAcknowledged && payload === this.lastPayload) {
      this.counters.duplicatePackets++;
      return void this.sendUnexpected(ACK);
    }
    // Some stubs answer a resume with OK, which may even follow the stop and cross our next request.
    const isEarly = this.receipt === 'awaited' && this.hasAcknowledged && !this.counters.hasSeenFaults;
    const isForResume = isEarly && payload === 'OK' && isStopReply(this.lastPayload ?? '');
    this.counters.packetsReceived++;
    this.lastPayload = payload;
    this.acknowledge();
    if (isForResume) return;
    const output = payload.startsWith('O') ? fromHex(payload.slice(1)) : undefined;
    if (output) this.listener.output(output);
    else this.listener.packet(payload);
  }

  private handleDamage(text: string): void {
    if (this.listener.expectsReply() || isMangledEvent(text)) this.reject();
    else this.listener.text(Buffer.from(text, 'latin1'));
  }

  private reject(): void {
    this.trace?.('<-', '(damaged packet)');
    this.counters.damagedPackets++;
    if (++this.naksInARow <= MAX_NAKS_IN_A_ROW) this.askForRepeat();
  }
}
