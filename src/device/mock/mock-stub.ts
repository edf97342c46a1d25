import { fromHex, toHex } from '../backend/gdb/framing.js';
import { Signal } from '../backend/stop-event.js';
import { type Dialect, plain, printed, type StubParts } from './dialects/dialect.js';
import { describeCore, describeMemory } from './documents.js';
import { flashRoutes } from './flash.js';
import type { Halt, MockCore } from './mock-core.js';
import { documentPiece, memoryRoutes, PASS, pcField, type Route, registerRoutes, runRoutes } from './routes.js';
import { Simulation } from './simulation.js';
import { StubWire } from './stub-wire.js';

const WATCH_FIELDS = { write: 'watch', read: 'rwatch', access: 'awatch' } as const;
const CTRL_C = '\x03';

/** A GDB stub in front of a simulated core. It behaves as its dialect says, faults and all. */
export class MockStub implements StubParts {
  readonly simulation: Simulation;
  readonly wire: StubWire;
  hasLateInterrupt = false;
  private readonly routes: readonly Route[];
  private isDead = false;

  /** Without `printToUart`, the core's UART shares the stub's line: `O` packets go out, and loose bytes come in. */
  constructor(
    readonly core: MockCore,
    private readonly dialect: Dialect,
    transmit: (bytes: Buffer) => void,
    private readonly printToUart?: (bytes: Buffer) => void,
  ) {
    this.simulation = new Simulation(core, {
      printed: printToUart ?? ((bytes) => this.print(bytes)),
      isBehind: () => this.wire.isAwaitingAcknowledgement && !printToUart && core.uart !== undefined,
      halted: (halt, wasStep) => {
        if (wasStep && dialect.repeatsStepStop) this.wire.send('S05');
        const usual = this.stopReply(halt);
        for (const packet of dialect.reportStop?.(halt, usual, this) ?? [usual]) this.wire.send(packet);
      },
    });
    this.wire = new StubWire(dialect, transmit, {
      hears: (bytes) => this.hears(bytes),
      packet: (payload) => this.handle(payload),
      die: () => this.die(),
      stray: (character) => (character === CTRL_C ? this.interrupt() : this.type(Buffer.from(character, 'latin1'))),
    });
    const documents = describeCore(core);
    // A client cannot do without the description of a core that has no built-in layout.
    const isDescribed = dialect.describesCore || core.standardRegisters === undefined;
    const addsMap = core.regions && dialect === plain;
    const reverses = core.reversal && dialect === plain;
    const offers = [
      dialect.greeting,
      isDescribed && 'qXfer:features:read+',
      addsMap && 'qXfer:memory-map:read+',
      reverses && 'ReverseStep+;ReverseContinue+',
    ]
      .filter(Boolean)
      .join(';');
    this.routes = [
      ...(dialect.quirks?.(this) ?? []),
      [/^qSupported\b/, () => offers],
      [
        /^qXfer:features:read:([^:]*):(\w+),(\w+)$/,
        (name, at, length) => (isDescribed ? documentPiece(documents.get(name), at, length) : ''),
      ],
      [
        /^qXfer:memory-map:read::(\w+),(\w+)$/,
        (at, length) => (offers.includes('memory-map') ? documentPiece(describeMemory(core), at, length) : ''),
      ],
      [/^b[cs]$/, () => (reverses ? PASS : '')],
      [dialect.lacks, () => ''],
      [/^qRcmd,(.*)$/, (line) => dialect.monitor(fromHex(line)?.toString().trim() ?? '', this)],
      [/^\?$/, () => this.stopReply(this.simulation.lastHalt)],
      [/^D$/, () => 'OK'],
      ...registerRoutes(core, isDescribed ? undefined : core.standardRegisters),
      ...memoryRoutes(core, dialect.maxRead),
      ...flashRoutes(core, dialect),
      ...runRoutes(this.simulation, dialect.trapSizeRadix),
    ];
  }

  receive(bytes: Buffer): void {
    this.wire.receive(bytes);
    this.simulation.wake();
  }

  /** It answers nothing from now on. */
  die(): undefined {
    this.isDead = true;
    this.simulation.freeze();
  }

  private hears(bytes: Buffer): boolean {
    const { simulation, dialect } = this;
    if (this.isDead) return false;
    if (!simulation.isRunning || this.wire.isAwaitingAcknowledgement || dialect.whileRunning === 'serves packets')
      return true;
    // A hook may read and write memory while the core waits for it.
    if (this.core.hooks.isBusy) return true;
    const isInterrupt = dialect.whileRunning === 'hears Ctrl-C' && bytes.includes(CTRL_C);
    if (isInterrupt || dialect.whileRunning === 'halts at any byte') simulation.interrupt();
    else this.type(bytes);
    return false;
  }

  private interrupt(): void {
    if (this.simulation.isRunning) this.simulation.interrupt();
    else if (this.dialect.alwaysAnswersInterrupt) this.wire.send('T02');
    else this.hasLateInterrupt = true;
  }

  private print(bytes: Buffer): void {
    const { maxRead } = this.dialect;
    for (let at = 0; at < bytes.length; at += maxRead) this.wire.send(printed(bytes.subarray(at, at + maxRead)));
  }

  private type(bytes: Buffer): void {
    if (!this.printToUart) this.core.uart?.feed(bytes);
  }

  private handle(payload: string): void {
    for (const [pattern, handler] of this.routes) {
      const groups = pattern.exec(payload);
      const replies = groups ? handler(...groups.slice(1)) : PASS;
      if (replies === PASS) continue;
      for (const reply of [replies ?? []].flat()) this.wire.send(reply);
      return;
    }
    this.wire.send('');
  }

  private stopReply(halt: Halt): string {
    const { stopFields } = this.dialect;
    const signal = toHex(Uint8Array.of(halt.kind === 'signal' ? halt.signal : Signal.trap));
    const watch =
      halt.kind === 'watchpoint'
        ? `${WATCH_FIELDS[halt.watchpoint.type]}:${halt.watchpoint.address.toString(16)};`
        : '';
    const history = `${halt.kind === 'start' ? 'replaylog:begin;' : ''}${this.core.reversal?.isInPast ? 'inpast:1;' : ''}`;
    return `T${signal}${watch}${history}${stopFields.includes('pc') ? pcField(this.core) : ''}${stopFields.includes('thread') ? 'thread:1;' : ''}`;
  }
}
