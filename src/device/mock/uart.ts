/** Bytes past this many unread ones are lost, as in an overrun. */
const MAX_UNREAD = 1 << 20;

/** The wires of a mock's UART. A chip's registers work one end, and the board the other. */
export class Uart {
  /** Set by the chip, to hear that there is something to read. */
  onInput: () => void = () => undefined;
  private printed: number[] = [];
  private unread: Buffer = Buffer.alloc(0);

  /** What is fed goes through `record`, which is told its size. */
  constructor(private readonly record: (change: () => void, size: number) => void = (change) => change()) {}

  get hasInput(): boolean {
    return this.unread.length > 0;
  }

  transmit(byte: number): void {
    this.printed.push(byte);
  }

  /** The next byte for the firmware. */
  receive(): number | undefined {
    const byte = this.unread[0];
    this.unread = this.unread.subarray(1);
    return byte;
  }

  feed(bytes: Buffer): void {
    this.record(() => {
      this.unread = Buffer.concat([this.unread, bytes], Math.min(this.unread.length + bytes.length, MAX_UNREAD));
      this.onInput();
    }, bytes.length);
  }

  /** What the firmware has printed since the last call, if anything. */
  takeOutput(): Buffer | undefined {
    return this.printed.length > 0 ? Buffer.from(this.printed.splice(0)) : undefined;
  }

  clear(): void {
    this.printed = [];
    this.unread = Buffer.alloc(0);
  }
}
