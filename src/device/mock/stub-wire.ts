import { Deframer, frame } from '../backend/gdb/framing.js';
import type { Dialect } from './dialects/dialect.js';

interface PacketHandler {
  /** Whether the stub takes any notice of these bytes. */
  hears(bytes: Buffer): boolean;
  packet(payload: string): void;
  /** A byte that is no part of a packet, and no acknowledgement. */
  stray(character: string): void;
  die(): void;
}

/** Runs of 7 and 8 would have `#` and `$` for a count, and are cut to 6. */
function compressRuns(payload: string, { countsRunsWithDollar }: Dialect): string {
  return payload.replace(/([\da-f])\1{3,97}/g, (run, digit: string) => {
    const repeats = run.length === 7 || (run.length === 8 && !countsRunsWithDollar) ? 5 : run.length - 1;
    return `${digit}*${String.fromCharCode(repeats + 29)}${run.slice(repeats + 1)}`;
  });
}

/** The stub's end of the packet layer: checksums, acknowledgements and retransmission. */
export class StubWire {
  private readonly deframer = new Deframer();
  /** Each packet waits here until the one before it has been acknowledged. */
  private outbox: Buffer[] = [];

  constructor(
    private readonly dialect: Dialect,
    readonly transmit: (bytes: Buffer) => void,
    private readonly handler: PacketHandler,
  ) {}

  get isAwaitingAcknowledgement(): boolean {
    return this.outbox.length > 0;
  }

  send(payload: string): void {
    const packet = frame(this.dialect.compressesRuns ? compressRuns(payload, this.dialect) : payload);
    if (this.outbox.push(packet) === 1) this.transmit(packet);
  }

  receive(bytes: Buffer): void {
    if (!this.handler.hears(bytes)) return;
    for (const received of this.deframer.push(bytes)) {
      if (received.kind === 'loose') for (const character of received.text) this.control(character);
      else if (received.kind !== 'packet' || this.dialect.failsChecksum?.test(received.payload))
        this.transmit(Buffer.from(this.dialect.rejection));
      else if (received.payload.length <= this.dialect.maxPayload) {
        this.outbox = [];
        this.transmit(Buffer.from('+'));
        this.handler.packet(received.payload);
      }
    }
  }

  private control(character: string): void {
    if (character !== '+' && character !== '-') return void this.handler.stray(character);
    if (character === '-' && this.dialect.diesAtNak) return void this.handler.die();
    if (character === '+') this.outbox.shift();
    if (this.outbox[0]) this.transmit(this.outbox[0]);
  }
}
