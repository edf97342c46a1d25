import { DeviceError, quote } from '../common/errors.js';
import { Notifier } from '../common/waiting.js';
import type { Link, LinkListener } from './link.js';
import { msPerByteAt, type SerialSettings } from './serial.js';
import { type Endpoint, openTcp } from './tcp.js';
import { escapeData, negotiation, subnegotiation, TelnetDecoder, Verb } from './telnet.js';

const Option = { binary: 0, noGoAhead: 3, comPort: 44 } as const;
const Command = { baud: 1, dataBits: 2, parity: 3, stopBits: 4, control: 5, suspend: 8, resume: 9 } as const;
/** The server's form of each command has this added. */
const FROM_SERVER = 100;
const PARITIES = { none: 1, odd: 2, even: 3 } as const;
const Control = { none: 1, xonxoff: 2, rtscts: 3, dtrOn: 8, dtrOff: 9, rtsOn: 11, rtsOff: 12 } as const;
/** A server may answer with the rate that its divider gives, and a UART bears about this much error. */
const BAUD_TOLERANCE = 0.03;

/** A serial port on another machine: Telnet, with the COM port option. */
class Rfc2217Link implements Link {
  readonly msPerByte: number;
  private readonly changes = new Notifier();
  /** Each option that we have offered or asked for, as `verb option`. One is never agreed to twice. */
  private readonly proposed = new Set<string>();
  private readonly answers = new Map<number, Buffer>();
  private hasComPort: boolean | undefined;
  private listener: LinkListener | undefined;
  private readonly early: Buffer[] = [];
  /** What waits to be sent while the server has no room. */
  private held: Buffer[] | undefined;
  private loss: DeviceError | undefined;

  constructor(
    private readonly socket: Link,
    private readonly name: string,
    baud: number,
  ) {
    this.msPerByte = msPerByteAt(baud);
    const decoder = new TelnetDecoder({
      data: (bytes) => (this.listener ? this.listener.receive(bytes) : this.early.push(bytes)),
      negotiate: (verb, option) => this.negotiate(verb, option),
      subnegotiate: (bytes) => this.takeAnswer(bytes),
    });
    socket.listen({
      receive: (bytes) => {
        decoder.push(bytes);
        this.changes.notify();
      },
      lose: (error) => {
        this.loss = error;
        this.listener?.lose(error);
        this.changes.notify();
      },
    });
  }

  async configure({ baud, parity, stopbits, flow, dtr, rts }: SerialSettings, timeoutMs: number): Promise<void> {
    for (const option of Object.values(Option)) this.propose(Verb.will, option);
    for (const option of [Option.binary, Option.noGoAhead]) this.propose(Verb.do, option);
    await this.until(() => this.hasComPort !== undefined, timeoutMs);
    if (!this.hasComPort)
      throw this.failure('the server does not speak RFC 2217; switch that on there, or use tcp: for a raw port');
    const rate = Buffer.alloc(4);
    rate.writeUint32BE(baud);
    this.command(Command.baud, ...rate);
    this.command(Command.dataBits, 8);
    this.command(Command.parity, PARITIES[parity]);
    this.command(Command.stopBits, stopbits);
    // These go unanswered where the port has no modem lines.
    this.command(Command.control, Control[flow]);
    this.command(Command.control, dtr ? Control.dtrOn : Control.dtrOff);
    this.command(Command.control, rts ? Control.rtsOn : Control.rtsOff);
    if (!(await this.until(() => this.answers.has(Command.baud) && this.answers.has(Command.stopBits), timeoutMs)))
      throw this.failure(
        `its settings were not confirmed within ${timeoutMs} ms; check the server's port, or raise timeout=`,
      );
    const answer = this.answers.get(Command.baud) as Buffer;
    const actual = answer.length >= 4 ? answer.readUint32BE() : baud;
    if (Math.abs(actual - baud) > baud * BAUD_TOLERANCE)
      throw this.failure(`the server set ${actual} baud, not ${baud}; choose a rate that its port has`);
  }

  listen(listener: LinkListener): void {
    this.listener = listener;
    for (const bytes of this.early.splice(0)) listener.receive(bytes);
    if (this.loss) listener.lose(this.loss);
  }

  send(bytes: Buffer): void {
    if (this.held) this.held.push(bytes);
    else this.socket.send(escapeData(bytes));
  }

  close(): Promise<void> {
    return this.socket.close();
  }

  private failure(why: string): DeviceError {
    return new DeviceError('LINK', `cannot open ${this.name}: ${why}`);
  }

  private async until(isDone: () => boolean, ms: number): Promise<boolean> {
    await this.changes.until(() => isDone() || this.loss, ms);
    if (!this.loss) return isDone();
    // A server gives its reason in words, such as that the port is in use.
    const said = Buffer.concat(this.early).toString('latin1').trim();
    throw this.failure(
      `the server hung up${said && `, saying ${quote(said)}`}; check that its serial port is there and free`,
    );
  }

  private command(code: number, ...value: number[]): void {
    this.socket.send(subnegotiation(Option.comPort, code, ...value));
  }

  private propose(verb: number, option: number): void {
    if (!this.proposed.has(`${verb} ${option}`)) this.socket.send(negotiation(verb, option));
    this.proposed.add(`${verb} ${option}`);
  }

  private negotiate(verb: number, option: number): void {
    if (option === Option.comPort && (verb === Verb.do || verb === Verb.dont)) this.hasComPort = verb === Verb.do;
    if (verb !== Verb.do && verb !== Verb.will) return;
    const [yes, no] = verb === Verb.do ? [Verb.will, Verb.wont] : [Verb.do, Verb.dont];
    this.propose(Object.values<number>(Option).includes(option) ? yes : no, option);
  }

  private takeAnswer(bytes: Buffer): void {
    if (bytes[0] !== Option.comPort) return;
    const code = (bytes[1] ?? 0) - FROM_SERVER;
    this.answers.set(code, bytes.subarray(2));
    if (code === Command.suspend) this.held ??= [];
    if (code !== Command.resume) return;
    const { held = [] } = this;
    this.held = undefined;
    for (const each of held) this.send(each);
  }
}

export async function openRfc2217(
  name: string,
  endpoint: Endpoint,
  settings: SerialSettings & { readonly timeout: number },
): Promise<Link> {
  const link = new Rfc2217Link(await openTcp(name, endpoint, settings.timeout), name, settings.baud);
  try {
    await link.configure(settings, settings.timeout);
    return link;
  } catch (error) {
    await link.close();
    throw error;
  }
}
