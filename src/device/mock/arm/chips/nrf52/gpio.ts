import { Block, field } from '../parts/block.js';
import { type Level, levelOf } from '../parts/pins.js';
import { FIRST_EVENT, type Nrf52, Peripheral } from './peripheral.js';

export const PIN_COUNT = 48;
const PINS_PER_PORT = 32;
/** P1's registers are this far after P0's. */
const PORT_STRIDE = 0x300;
const Port = {
  ...{ OUT: 0x504, OUTSET: 0x508, OUTCLR: 0x50c, IN: 0x510 },
  ...{ DIR: 0x514, DIRSET: 0x518, DIRCLR: 0x51c, LATCH: 0x520, DETECTMODE: 0x524, PIN_CNF: 0x700 },
} as const;
const INPUT_DISCONNECTED = 2;
const PULL_UP = 3;
const Sense = { high: 2, low: 3 } as const;
/** For each level, the values of DRIVE that let go of the pin. */
const UNDRIVEN = [
  [4, 5],
  [6, 7],
] as const;

const TaskGroup = { OUT: 0, SET: 1, CLR: 2 } as const;
const TASK_GROUP_SIZE = 0x30;
const EVENT_PORT = 0x17c;
const CONFIG = 0x510;
const CHANNELS = 8;
const Mode = { event: 1, task: 3 } as const;
const Polarity = { rising: 1, falling: 2 } as const;

/** GPIOTE: events from pins, and tasks that drive them. */
export class PinEvents extends Peripheral {
  /** A bit for each channel. */
  private outputs = 0;

  constructor(
    chip: Nrf52,
    base: number,
    private readonly onOutput: () => void,
  ) {
    super(chip, base);
  }

  /** Undefined unless a channel has taken the pin over. */
  outputOf(pin: number): Level | undefined {
    for (let channel = 0; channel < CHANNELS; channel++)
      if (this.serves(channel, Mode.task, pin)) return levelOf(this.outputs, channel);
    return undefined;
  }

  edge(pin: number, level: Level): void {
    for (let channel = 0; channel < CHANNELS; channel++)
      if (
        this.serves(channel, Mode.event, pin) &&
        this.polarityOf(channel) & (level ? Polarity.rising : Polarity.falling)
      )
        this.fire(FIRST_EVENT + 4 * channel);
  }

  detect(): void {
    this.fire(EVENT_PORT);
  }

  protected override configure(offset: number, value: number): void {
    const channel = (offset - CONFIG) / 4;
    this.set(offset, value);
    if (channel >= 0 && channel < CHANNELS) this.setOutput(channel, field(value, 20, 1));
  }

  protected trigger(task: number): void {
    const channel = (task % TASK_GROUP_SIZE) / 4;
    const group = Math.floor(task / TASK_GROUP_SIZE);
    const level = levelOf(this.outputs, channel);
    const byPolarity = [level, 1, 0, 1 - level][this.polarityOf(channel)] as number;
    if (channel < CHANNELS && group <= TaskGroup.CLR)
      this.setOutput(channel, group === TaskGroup.OUT ? byPolarity : Number(group === TaskGroup.SET));
  }

  private setOutput(channel: number, level: number): void {
    this.outputs = (this.outputs & ~(1 << channel)) | (level << channel);
    this.onOutput();
  }

  private serves(channel: number, mode: number, pin: number): boolean {
    const config = this.get(CONFIG + 4 * channel);
    return (config & 3) === mode && field(config, 8, 6) === pin;
  }

  private polarityOf(channel: number): number {
    return field(this.get(CONFIG + 4 * channel), 16, 2);
  }
}

/** Both ports, which lie in one block. */
export class Gpio extends Block {
  /** For each port, the pins that are at the level which they sense. */
  private readonly sensed = [0, 0];
  private isDetecting = false;

  constructor(
    private readonly chip: Nrf52,
    private readonly events: PinEvents,
  ) {
    super();
    for (let pin = 0; pin < PIN_COUNT; pin++) this.set(Gpio.configurationOf(pin), INPUT_DISCONNECTED);
  }

  private static configurationOf(pin: number): number {
    return Port.PIN_CNF + (pin >> 5) * PORT_STRIDE + 4 * (pin % PINS_PER_PORT);
  }

  /** The port of a register, how far that port's registers are shifted, and the register's offset in P0. */
  private static locate(offset: number): { port: number; shift: number; register: number } {
    const port = offset >= Port.OUT + PORT_STRIDE ? 1 : 0;
    return { port, shift: port * PORT_STRIDE, register: offset - port * PORT_STRIDE };
  }

  override read(offset: number): number {
    const { shift, register } = Gpio.locate(offset);
    if (register === Port.OUTSET || register === Port.OUTCLR) return this.get(shift + Port.OUT);
    if (register === Port.DIRSET || register === Port.DIRCLR) return this.get(shift + Port.DIR);
    const isOutput = register >= Port.PIN_CNF && levelOf(this.get(shift + Port.DIR), (register - Port.PIN_CNF) / 4);
    return this.get(offset) | Number(isOutput);
  }

  override write(offset: number, value: number, mask: number): void {
    const { port, shift, register } = Gpio.locate(offset);
    const [out, dir] = [shift + Port.OUT, shift + Port.DIR];
    const [outBefore, dirBefore] = [this.get(out), this.get(dir)];
    let changed = 0;
    if (register === Port.OUTSET || register === Port.OUTCLR) this.setBits(out, value, register === Port.OUTSET);
    else if (register === Port.DIRSET || register === Port.DIRCLR) this.setBits(dir, value, register === Port.DIRSET);
    else if (register === Port.LATCH) {
      this.set(offset, (this.get(offset) & ~(value & mask)) | (this.sensed[port] as number));
      // Bits that stay latched give a new edge.
      this.isDetecting &&= !this.has(shift + Port.DETECTMODE, 1);
    } else if (register >= Port.PIN_CNF && register < Port.PIN_CNF + 4 * PINS_PER_PORT) {
      changed = 1 << ((register - Port.PIN_CNF) / 4);
      this.set(offset, value & ~1);
      this.setBits(dir, changed, (value & 1) === 1);
    } else if (register !== Port.IN) this.set(offset, value);
    this.settle(port, changed | (outBefore ^ this.get(out)) | (dirBefore ^ this.get(dir)));
  }

  override refresh(): void {
    for (const port of this.sensed.keys()) this.settle(port, -1);
  }

  private settle(port: number, mask: number): void {
    for (let bit = 0; bit < PINS_PER_PORT; bit++)
      if (levelOf(mask, bit) && port * PINS_PER_PORT + bit < PIN_COUNT) this.settlePin(port, bit);
    const wasDetecting = this.isDetecting;
    this.isDetecting = this.sensed.some((sensed, each) => {
      const shift = each * PORT_STRIDE;
      return this.has(shift + Port.DETECTMODE, 1) ? this.has(shift + Port.LATCH, -1) : sensed !== 0;
    });
    if (this.isDetecting && !wasDetecting) this.events.detect();
  }

  private settlePin(port: number, bit: number): void {
    const { pins } = this.chip;
    const [pin, shift, mask] = [port * PINS_PER_PORT + bit, port * PORT_STRIDE, 1 << bit];
    const config = this.get(Gpio.configurationOf(pin));
    const own = this.has(shift + Port.DIR, mask) ? levelOf(this.get(shift + Port.OUT), bit) : undefined;
    const output = this.events.outputOf(pin) ?? own;
    const isDriven = output !== undefined && !UNDRIVEN[output].some((drive) => drive === field(config, 8, 3));
    const hasChanged = pins.settle(pin, isDriven ? output : undefined, field(config, 2, 2) === PULL_UP);
    const level = pins.level(pin);
    const isConnected = !(config & INPUT_DISCONNECTED);
    const isSensed = isConnected && field(config, 16, 2) === (level ? Sense.high : Sense.low);
    this.setBits(shift + Port.IN, mask, isConnected && level === 1);
    this.sensed[port] = ((this.sensed[port] as number) & ~mask) | (isSensed ? mask : 0);
    if (isSensed) this.setBits(shift + Port.LATCH, mask);
    if (hasChanged) this.events.edge(pin, level);
  }
}
