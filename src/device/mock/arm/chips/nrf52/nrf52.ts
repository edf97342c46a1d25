import { MODELS } from '../../cpu/model.js';
import type { Range } from '../../memory.js';
import type { Chip, Wiring } from '../chip.js';
import { RAM_START, vectorTablesOf } from '../layout.js';
import type { Block } from '../parts/block.js';
import { BlockBus, type BusOptions } from '../parts/block-bus.js';
import { UNIQUE_ID, wordsAt } from '../parts/factory-data.js';
import { Pins, pinNames } from '../parts/pins.js';
import { type ChipFamily, type ChipRequest, consoleGiven, sizeGiven } from '../parts/settings.js';
import { Rtc, Timer } from './counters.js';
import { Gpio, PIN_COUNT, PinEvents } from './gpio.js';
import { BLOCK_SIZE, type Nrf52 } from './peripheral.js';
import {
  ClockAndPower,
  EventGenerator,
  FlashController,
  Interconnect,
  PAGE_SIZE,
  RandomNumbers,
  Thermometer,
  UICR,
  Watchdog,
} from './system.js';
import { Uart } from './uart.js';

const KIB = 1024;
const LARGEST_FLASH = { start: 0, size: 1024 * KIB };
const LARGEST_RAM = { start: RAM_START, size: 256 * KIB };
/** The same RAM, on the code bus. */
const CODE_RAM = 0x00800000;
const FICR = { start: 0x10000000, size: PAGE_SIZE };
/** The peripherals, and the ROM table in which start-up code looks for the chip's revision. */
const MAPPED = [
  { start: 0x40000000, size: 0x20000000 },
  { start: 0xf0000000, size: 0x1000 },
];
const Base = { CLOCK: 0x40000000, GPIOTE: 0x40006000, NVMC: 0x4001e000, PPI: 0x4001f000, GPIO: 0x50000000 } as const;
const UARTS = new Map([
  ['UART0', 0x40002000],
  ['UARTE0', 0x40002000],
  ['UARTE1', 0x40028000],
]);
/** The other peripherals, with the bases of each kind. */
const KINDS: readonly (readonly [new (chip: Nrf52, base: number) => Block, ...number[]])[] = [
  [Uart, ...UARTS.values()],
  [Timer, 0x40008000, 0x40009000, 0x4000a000, 0x4001a000, 0x4001b000],
  [Rtc, 0x4000b000, 0x40011000, 0x40024000],
  [EventGenerator, 0x40014000, 0x40015000, 0x40016000, 0x40017000, 0x40018000, 0x40019000],
  [Thermometer, 0x4000c000],
  [RandomNumbers, 0x4000d000],
  [Watchdog, 0x40010000],
];
const KIND_AT = new Map(KINDS.flatMap(([kind, ...bases]) => bases.map((base) => [base, kind])));

class Nrf52Bus extends BlockBus implements Nrf52 {
  private readonly ppi: Interconnect;
  private readonly nvmc: FlashController;

  constructor(
    wiring: Wiring,
    options: BusOptions,
    flash: Range,
    readonly pins: Pins,
    retained: Map<number, number>,
  ) {
    super(wiring, options);
    this.ppi = new Interconnect(wiring.bus);
    this.nvmc = new FlashController(wiring.bus, flash);
    const events = new PinEvents(this, Base.GPIOTE, () => gpio.refresh());
    const gpio: Gpio = new Gpio(this, events);
    this.blocks.set(Base.PPI, this.ppi).set(Base.NVMC, this.nvmc).set(Base.GPIOTE, events).set(Base.GPIO, gpio);
    this.blocks.set(Base.CLOCK, new ClockAndPower(this, Base.CLOCK, retained));
    pins.connect(wiring, () => gpio.refresh());
    gpio.refresh();
  }

  publish(event: number): void {
    this.ppi.publish(event);
  }

  protected newBlock(base: number): Block | undefined {
    const Kind = KIND_AT.get(base);
    return Kind && new Kind(this, base);
  }

  protected writeFlash(address: number, size: number, value: number): boolean {
    return this.nvmc.program(address, size, value);
  }
}

/** The FICR of an nRF52840, with the sizes of this one. */
function factoryData(flashSize: number, ramSize: number): Chip['image'] {
  const [first, second, third] = UNIQUE_ID;
  return [
    { address: FICR.start, bytes: Buffer.alloc(FICR.size, 0xff) },
    // CODEPAGESIZE and CODESIZE; DEVICEID; DEVICEADDRTYPE and DEVICEADDR; INFO.
    wordsAt(FICR.start + 0x010, [PAGE_SIZE, flashSize / PAGE_SIZE]),
    wordsAt(FICR.start + 0x060, [first, second]),
    wordsAt(FICR.start + 0x0a0, [1, third, first]),
    wordsAt(FICR.start + 0x100, [0x52840, 0x41414430, 0x2004, ramSize / KIB, flashSize / KIB]),
    // The kind and revision by which Nordic's code chooses its workarounds.
    wordsAt(FICR.start + 0x130, [8, 3]),
  ];
}

function newChip(request: ChipRequest): Chip & { readonly retained: object } {
  const { program, resetValues } = request;
  const flashSize = sizeGiven(request, 'flash', LARGEST_FLASH) ?? LARGEST_FLASH.size;
  const flash = { start: 0, size: Math.ceil(flashSize / PAGE_SIZE) * PAGE_SIZE };
  const ramSize = sizeGiven(request, 'ram', LARGEST_RAM) ?? LARGEST_RAM.size;
  const options = Object.freeze({
    blockSize: BLOCK_SIZE,
    mapped: MAPPED,
    resetValues,
    console: consoleGiven(request, UARTS),
  });
  const pins = new Pins([...pinNames('P0.', 32), ...pinNames('P1.', PIN_COUNT - 32)]);
  const retained = new Map<number, number>();
  return {
    ...{ model: MODELS.m4, irqCount: 48, priorityBits: 3, hertz: 64e6, referencePeriod: 1, pins, retained },
    memories: [
      { kind: 'ram', start: RAM_START, size: ramSize },
      { kind: 'flash', ...flash, sectorSize: PAGE_SIZE },
      { kind: 'flash', ...UICR, sectorSize: PAGE_SIZE },
      { kind: 'rom', ...FICR },
      { kind: 'ram', start: CODE_RAM, size: ramSize, mirrorOf: RAM_START },
    ],
    image: [...factoryData(flash.size, ramSize), ...(program?.image ?? [])],
    vectorTables: [...(program ? vectorTablesOf(program) : []), 0],
    newPeripherals: (wiring) => new Nrf52Bus(wiring, options, flash, pins, retained),
  };
}

export const family: ChipFamily = { model: MODELS.m4, newChip };
