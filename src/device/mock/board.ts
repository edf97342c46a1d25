import { MockBinding, type MockPortBinding } from '@serialport/binding-mock';
import { DeviceError, quote } from '../common/errors.js';
import type { Link, LinkListener } from '../link/link.js';
import { type Port, SerialLink } from '../link/serial.js';
import type { Dialect } from './dialects/dialect.js';
import { FaultyLine, type LineFaults } from './faulty-line.js';
import type { Level, MockCore, MockPin, SimulatedTime } from './mock-core.js';
import { MockStub } from './mock-stub.js';

const BAUD = 115200;
const MS_BETWEEN_PAUSES = 20;
let portsMade = 0;

/** A simulated board and its cable. It outlives a connection, so that it can be unplugged and plugged in again. */
export class MockBoard {
  readonly stub: MockStub;
  private readonly toStub = new FaultyLine((bytes) => this.stub.receive(bytes));
  private readonly toHost = new FaultyLine((bytes) => this.port?.isOpen && this.port.emitData(bytes));
  private readonly path = `mock${portsMade++}`;
  private port: MockPortBinding | undefined;
  private uartListener: LinkListener | undefined;
  private isPlugged = true;
  private lastPause = 0;

  constructor(
    private readonly name: string,
    readonly core: MockCore,
    dialect: Dialect,
  ) {
    this.stub = new MockStub(
      core,
      dialect,
      (bytes) => this.toHost.send(bytes),
      (bytes) => this.uartListener?.receive(bytes),
    );
    MockBinding.createPort(this.path, { maxReadSize: 16384 });
  }

  async open(): Promise<Link> {
    if (!this.isPlugged) throw new DeviceError('LINK', `${this.name} is unplugged; put it back with "mock CORE plug"`);
    const port = await MockBinding.open({ path: this.path, baudRate: BAUD });
    this.port = port;
    // The binding has no device side, so its writes are tapped.
    const tapped: Port = {
      read: (buffer, offset, length) => port.read(buffer, offset, length),
      drain: () => port.drain(),
      write: (bytes) => port.write(bytes).then(() => this.forward(bytes)),
      close: () => this.closePort(),
    };
    return Object.assign(new SerialLink(tapped, this.name, BAUD), { console: this.uartLine() });
  }

  /** From now on, and through resets, the set gains the address of each instruction executed. */
  recordExecution(): ReadonlySet<number> {
    this.core.executed ??= new Set();
    return this.core.executed;
  }

  raiseInterrupt(irq: number): void {
    const { interrupts } = this.core;
    if (!interrupts) throw new DeviceError('UNSUPPORTED', 'the demo core has no interrupts; try mock:m0');
    if (irq >= interrupts.count)
      throw new DeviceError(
        'USAGE',
        `${this.name} has no interrupt ${irq}; give one from 0 to ${interrupts.count - 1}`,
      );
    interrupts.raise(irq);
    this.stub.simulation.wake();
  }

  get time(): SimulatedTime {
    if (this.core.time) return this.core.time;
    throw new DeviceError('UNSUPPORTED', 'the demo core keeps no time; try mock:m0');
  }

  pin(name: string): MockPin {
    const { pins } = this.core;
    if (!pins) throw new DeviceError('UNSUPPORTED', `${this.name} has no pins; try a chip, such as mock:stm32f4`);
    const pin = pins.find(name);
    if (pin) return pin;
    const range = `${pins.names[0]} to ${pins.names.at(-1)}`;
    throw new DeviceError('USAGE', `${this.name} has no pin ${quote(name, 60)}; give one from ${range}`);
  }

  /** A halted core would hear of the change only when it resumes, so its listener is called here. */
  async drivePin(name: string, level: Level | undefined): Promise<void> {
    const { hooks } = this.core;
    const { simulation } = this.stub;
    this.pin(name).drive(level);
    if (simulation.isRunning) simulation.wake();
    else while (hooks.isBusy && !hooks.isServing && (await hooks.serve()));
  }

  setFaults(faults: LineFaults): void {
    this.toStub.configure(faults);
    this.toHost.configure({ ...faults, seed: ~faults.seed });
  }

  async unplug(): Promise<void> {
    this.isPlugged = false;
    await this.closePort();
  }

  plug(): void {
    this.isPlugged = true;
  }

  /** A cable of its own, which line faults leave alone. */
  private uartLine(): Link | undefined {
    const { uart } = this.core;
    return (
      uart && {
        msPerByte: 0,
        listen: (listener) => {
          this.uartListener = listener;
        },
        send: (bytes) => {
          uart.feed(bytes);
          this.stub.simulation.wake();
        },
        close: async () => undefined,
      }
    );
  }

  private async forward(bytes: Buffer): Promise<void> {
    // The binding never waits for real, so a long transfer would shut out timers and Ctrl-C.
    if (performance.now() - this.lastPause > MS_BETWEEN_PAUSES) {
      await new Promise(setImmediate);
      this.lastPause = performance.now();
    }
    if (this.port?.isOpen) this.toStub.send(bytes);
  }

  /** With nobody there to see it, the core stands still. */
  private async closePort(): Promise<void> {
    this.toStub.cut();
    this.toHost.cut();
    this.stub.simulation.freeze();
    if (this.port?.isOpen) await this.port.close();
  }
}
