import { DeviceError, isDeviceError, quote } from '../../common/errors.js';
import type { BackendBreakpoint } from '../backend.js';
import { Refusal } from '../refusal.js';
import type { Channel, RequestOptions } from './channel.js';
import { escapeBinary, fromHex, toHex, unescapeBinary } from './framing.js';
import type { Profile, StubRequests } from './profiles/profile.js';
import { generic } from './profiles/profile.js';
import { isStopReply, normalThread, parseStopReply, type StopReply } from './stop-reply.js';

/** The number after `Z`. */
export const BreakpointType = { software: 0, hardware: 1, write: 2, read: 3, access: 4 } as const;

/** `xmlRegisters` is what makes gdbserver describe x86 in full. A bare `qSupported` is fatal to some stubs. */
const GREETING = 'qSupported:swbreak+;hwbreak+;xmlRegisters=i386';
/** Fits the smallest buffer of the stubs that do not state theirs. */
const DEFAULT_PACKET_SIZE = 200;
const MAX_PACKET_SIZE = 0x4000;
/** Room for framing, a command, an address and a length. */
const PACKET_OVERHEAD = 32;
const MAX_INSERTIONS = 5;
const MAX_THREADS = 256;
/** For less, `X` saves too little to be worth finding out whether the stub has it. */
const MIN_BINARY_WRITE = 32;
const MAX_DOCUMENT_BYTES = 1 << 21;
/** A monitor command may erase a chip or scan a bus. */
const MONITOR_EXTRA_MS = 10_000;
/** A probe may have to read it all over a slow debug port. */
const CRC_MS_PER_KIB = 100;
const HARMLESS: RequestOptions = { isRepeatable: true };

/** Hex data may begin with `E` too, but has an even length. */
function refusalIn(reply: string): Refusal | undefined {
  return /^(?:E[\da-fA-F]{2}|E\..*|)$/s.test(reply) ? new Refusal(reply) : undefined;
}

function parseFeatures(reply: string): Map<string, string> {
  const fields = reply.split(';').map((field) => /^([^=]+)(?:=(.*)|\+)$/s.exec(field));
  return new Map(fields.flatMap((field) => (field ? [[field[1] as string, field[2] ?? '']] : [])));
}

/** What the stub's threads share. */
interface SharedState {
  /** What `qSupported` offers, with its value where it has one. */
  features: ReadonlyMap<string, string>;
  profile: Profile;
  /** The thread that register and memory requests reach, where we know it. */
  selected: string | undefined;
  hasBinaryWrites: boolean | undefined;
  lacksCrc: boolean;
}

/** The requests of the protocol, typed. Each method is one packet, unless it says otherwise. */
export class Stub implements StubRequests {
  constructor(
    readonly channel: Channel,
    private readonly shared: SharedState = {
      features: new Map(),
      profile: generic,
      selected: undefined,
      hasBinaryWrites: undefined,
      lacksCrc: false,
    },
    /** Whose registers and memory it reaches; undefined where there is only one core. */
    readonly thread?: string,
  ) {}

  forThread(thread: string): Stub {
    return new Stub(this.channel, this.shared, thread);
  }

  get features(): ReadonlyMap<string, string> {
    return this.shared.features;
  }

  get profile(): Profile {
    return this.shared.profile;
  }

  set profile(profile: Profile) {
    this.shared.profile = profile;
  }

  /** The most data bytes that one request or reply should carry as hex. A multiple of 8, so no word is split. */
  get maxTransfer(): number {
    const stated = Number.parseInt(this.features.get('PacketSize') ?? '', 16) || DEFAULT_PACKET_SIZE;
    return Math.max(8, ((Math.min(stated, MAX_PACKET_SIZE) - PACKET_OVERHEAD) >> 1) & ~7);
  }

  async greet(): Promise<void> {
    // Our own greeting comes back from a line that echoes.
    const isAnswer = (reply: string): boolean =>
      reply !== GREETING && (/[=+;-]/.test(reply) || refusalIn(reply) !== undefined);
    this.shared.features = parseFeatures(await this.channel.greet(GREETING, isAnswer));
    this.forgetSelection();
  }

  /** A stop, a reset or a raw packet may select another thread. */
  forgetSelection(): void {
    this.shared.selected = undefined;
  }

  async threads(): Promise<string[]> {
    const threads: string[] = [];
    // Asking for more moves a cursor in the stub, so it cannot be repeated.
    for (let reply = await this.query('qfThreadInfo'); /^m[\da-f,]+$/i.test(reply) && threads.length <= MAX_THREADS; ) {
      threads.push(...reply.slice(1).split(',').map(normalThread));
      reply = await this.channel.request('qsThreadInfo');
    }
    return [...new Set(threads)].slice(0, MAX_THREADS);
  }

  private async select(): Promise<void> {
    const { thread, shared } = this;
    if (thread === undefined || shared.selected === thread) return;
    shared.selected = undefined;
    const refusal = await this.command(`Hg${thread}`, HARMLESS);
    if (refusal) throw new DeviceError('STATE', `cannot select this core: ${refusal}; check that it has power`);
    shared.selected = thread;
  }

  /** A request with no side effect. */
  query(request: string): Promise<string> {
    return this.request(request, HARMLESS);
  }

  private async request(request: string, options?: RequestOptions): Promise<string> {
    const reply = await this.channel.request(request, options);
    const loss = this.noticeLostTarget(request, reply);
    if (loss) throw loss;
    return reply;
  }

  /** If the reply says that the probe has lost its target, loses the link too: reconnecting then attaches again. */
  noticeLostTarget(request: string, reply: string): DeviceError | undefined {
    if (!this.profile.hasLostTarget?.(request, reply)) return undefined;
    const loss = new DeviceError('LINK', "the probe has lost its target; check the target's power and the debug wires");
    this.channel.wire.fail(loss);
    return loss;
  }

  /** Binary data as this stub takes it. */
  escape(bytes: Buffer): string {
    return escapeBinary(bytes.toString('latin1'), this.profile.escapesFlowControl);
  }

  private unexpected(request: string, reply: string): DeviceError {
    return new DeviceError(
      'LINK',
      `the stub answered ${quote(request, 40)} with ${quote(reply, 40)}; see the packets with --trace`,
    );
  }

  /** A request that is answered with `OK`. */
  async command(request: string, options?: RequestOptions): Promise<Refusal | undefined> {
    const reply = await this.request(request, options);
    const refusal = refusalIn(reply);
    if (!refusal && reply !== 'OK') throw this.unexpected(request, reply);
    return refusal;
  }

  /** Halts a target that was running. Some stubs also forget their breakpoints, so this is for connecting only. */
  async haltReason(): Promise<StopReply | undefined> {
    const reply = await this.channel.request('?', { isRepeatable: true, mayReplyWithStop: true });
    return isStopReply(reply) ? parseStopReply(reply) : undefined;
  }

  /** Many stubs hang up or go silent as soon as they have let the target go, so no answer is no failure. */
  async detach(): Promise<Refusal | undefined> {
    return refusalIn((await this.channel.lastRequest('D')) ?? 'OK');
  }

  /** A whole `qXfer` document, in as many packets as it takes. */
  async readDocument(object: string, annex: string): Promise<string | Refusal> {
    for (let data = ''; data.length <= MAX_DOCUMENT_BYTES; ) {
      const range = `${data.length.toString(16)},${(this.maxTransfer * 2).toString(16)}`;
      const request = `qXfer:${object}:read:${escapeBinary(annex)}:${range}`;
      const reply = await this.query(request);
      const refusal = refusalIn(reply);
      if (refusal) return refusal;
      if (!/^(?:l|m.)/s.test(reply)) throw this.unexpected(request, reply);
      data += unescapeBinary(reply.slice(1));
      if (reply[0] === 'l') return Buffer.from(data, 'latin1').toString();
    }
    throw new DeviceError(
      'UNSUPPORTED',
      `the stub's ${quote(annex || object)} is over ${MAX_DOCUMENT_BYTES} bytes long; mend the stub`,
    );
  }

  /** One register, or with no number all that `g` holds, as hex. `xx` stands for a byte that is unavailable. */
  async readRegisters(number?: number): Promise<string | Refusal> {
    const request = number === undefined ? 'g' : `p${number.toString(16)}`;
    await this.select();
    const reply = await this.query(request);
    const refusal = refusalIn(reply);
    if (!refusal && (reply.length % 2 !== 0 || /[^\da-fx]/i.test(reply))) throw this.unexpected(request, reply);
    return refusal ?? reply;
  }

  async writeRegister(number: number, bytes: Uint8Array): Promise<Refusal | undefined> {
    await this.select();
    return this.command(`P${number.toString(16)}=${toHex(bytes)}`, HARMLESS);
  }

  async writeRegisters(digits: string): Promise<Refusal | undefined> {
    await this.select();
    return this.command(`G${digits}`, HARMLESS);
  }

  /** May give fewer bytes than were asked for. */
  async readMemory(address: bigint, length: number): Promise<Buffer | Refusal> {
    const request = `m${address.toString(16)},${length.toString(16)}`;
    await this.select();
    const reply = await this.query(request);
    const refusal = refusalIn(reply);
    if (refusal) return refusal;
    const bytes = fromHex(reply);
    // One in 256 packets that lose bytes on the line still has the right checksum.
    const isSuspect = reply.length < length * 2 && this.channel.counters.hasSeenFaults;
    if (!bytes || bytes.length > length || (isSuspect && (await this.query(request)) !== reply))
      throw this.unexpected(request, reply);
    return bytes;
  }

  /** Undefined if the stub has no `qCRC`, or cannot reach the range. */
  async crc(address: bigint, length: number): Promise<number | undefined> {
    if (this.shared.lacksCrc) return undefined;
    await this.select();
    const reply = await this.channel.request(`qCRC:${address.toString(16)},${length.toString(16)}`, {
      ...HARMLESS,
      extraMs: Math.ceil(length / 1024) * CRC_MS_PER_KIB,
    });
    this.shared.lacksCrc = reply === '';
    return /^C[\da-f]{1,8}$/i.test(reply) ? Number.parseInt(reply.slice(1), 16) : undefined;
  }

  /** At most `maxTransfer` bytes. */
  async writeMemory(address: bigint, bytes: Buffer): Promise<Refusal | undefined> {
    const range = `${address.toString(16)},${bytes.length.toString(16)}`;
    await this.select();
    // A NUL that is lost or doubled does not change the checksum, so a bad line gets hex.
    if (this.profile.mayWriteBinary && bytes.length >= MIN_BINARY_WRITE && !this.channel.counters.hasSeenFaults) {
      // An empty write finds out whether the stub has `X`, without sending the data twice.
      this.shared.hasBinaryWrites ??= (await this.query(`X${address.toString(16)},0:`)) !== '';
      if (this.shared.hasBinaryWrites) return this.command(`X${range}:${this.escape(bytes)}`);
    }
    return this.command(`M${range}:${toHex(bytes)}`);
  }

  /** Several packets on a bad line: some stubs keep a breakpoint twice if it is sent twice, so an unconfirmed one is removed. */
  async insertBreakpoint(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.command(`Z${this.breakpointFields(breakpoint)}`);
      } catch (error) {
        if (!isDeviceError(error, 'TIMEOUT')) throw error;
        await this.removeBreakpoint(breakpoint);
        if (tries === MAX_INSERTIONS) throw error;
      }
    }
  }

  removeBreakpoint(breakpoint: BackendBreakpoint): Promise<Refusal | undefined> {
    return this.command(`z${this.breakpointFields(breakpoint)}`, HARMLESS);
  }

  private breakpointFields({ type, address, size }: BackendBreakpoint): string {
    return `${BreakpointType[type]},${address.toString(16)},${size.toString(this.profile.breakpointSizeRadix)}`;
  }

  /** Runs one of the stub's own commands. What it prints comes as `O` packets, or as the reply, or both. */
  async monitor(line: string): Promise<{ output: string; refusal: Refusal | undefined }> {
    const pieces: Buffer[] = [];
    this.forgetSelection();
    const request = `qRcmd,${toHex(line)}`;
    const reply = await this.channel.request(request, {
      extraMs: MONITOR_EXTRA_MS,
      onOutput: (bytes) => pieces.push(bytes),
    });
    const refusal = refusalIn(reply);
    const last = refusal || reply === 'OK' ? Buffer.alloc(0) : fromHex(reply);
    if (!last) throw this.unexpected(request, reply);
    return { output: Buffer.concat([...pieces, last]).toString(), refusal };
  }
}
