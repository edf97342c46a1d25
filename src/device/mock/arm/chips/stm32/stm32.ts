import { holds, type Memory, type Range } from '../../memory.js';
import type { Chip, Wiring } from '../chip.js';
import { RAM_START, ramUsedBy, vectorTablesOf } from '../layout.js';
import type { Block } from '../parts/block.js';
import { BlockBus, type BusOptions } from '../parts/block-bus.js';
import { UNIQUE_ID, wordsAt } from '../parts/factory-data.js';
import { Pins, pinNames } from '../parts/pins.js';
import { type ChipFamily, type ChipRequest, consoleGiven, sizeGiven } from '../parts/settings.js';
import { Dma } from './dma.js';
import { Exti } from './exti.js';
import { BLOCK_SIZE, type Family, FLASH_START, KIB, type Slot, type Stm32 } from './family.js';
import type { FlashController } from './flash.js';
import { PINS_PER_PORT } from './gpio.js';
import { Rcc, type RetainedClocks } from './rcc.js';
import { Rtc } from './rtc.js';

/** The peripherals, and the external memory controller's registers. */
const MAPPED = [
  { start: 0x40000000, size: 0x20000000 },
  { start: 0xa0000000, size: 0x2000 },
];
const SYSTICK_DIVIDER = 8;

/** What is settled before power-on. */
interface Design extends BusOptions {
  readonly family: Family;
  readonly slots: ReadonlyMap<number, Slot>;
  readonly sectors: readonly Range[];
  readonly hse: number | undefined;
}

/** What outlasts a reset. */
interface Retained extends RetainedClocks {
  readonly pins: Pins;
  readonly backupDomain: Map<number, Block>;
}

class Stm32Bus extends BlockBus implements Stm32 {
  readonly family: Family;
  readonly pins: Pins;
  readonly sectors: readonly Range[];
  private readonly rcc: Rcc;
  private readonly exti: Exti;

  constructor(
    wiring: Wiring,
    private readonly design: Design,
    private readonly retained: Retained,
  ) {
    super(wiring, design);
    const { family } = design;
    this.family = family;
    this.pins = retained.pins;
    this.sectors = design.sectors;
    this.exti = new Exti(this);
    this.rcc = new Rcc(this, retained, design.hse, {
      clocksChanged: () => this.refreshAll(),
      resetBackupDomain: () => this.resetBackupDomain(),
    });
    this.blocks.set(family.rcc.base, this.rcc).set(family.exti.base, this.exti);
    for (const [base, block] of retained.backupDomain) this.blocks.set(base, block);
    this.pins.connect(wiring, (pin) => this.port(Math.floor(pin / PINS_PER_PORT))?.refresh());
    for (let index = 0; index < family.ports.count; index++) this.port(index);
  }

  get rtcHertz(): number {
    return this.rcc.rtcHertz;
  }

  busHertz(base: number): number {
    return this.rcc.busHertz(base);
  }

  timerHertz(base: number): number {
    return this.rcc.timerHertz(base);
  }

  edge(line: number, isRising: boolean, port?: number): void {
    this.exti.edge(line, isRising, port);
  }

  requestDma(address: number, access: 'read' | 'write'): void {
    for (const block of this.blocks.values()) if (block instanceof Dma && block.serve(address, access)) return;
  }

  override write(address: number, size: number, value: number): boolean {
    const slot = this.design.slots.get(address - (address % BLOCK_SIZE));
    return (slot?.isGated && this.busHertz(slot.base) === 0) || super.write(address, size, value);
  }

  refreshAll(): void {
    for (const block of this.blocks.values()) block.refresh();
  }

  protected newBlock(base: number): Block | undefined {
    const slot = this.design.slots.get(base);
    if (!slot?.isRetained) return slot?.create(this);
    const block = slot.create(this);
    this.retained.backupDomain.set(base, block);
    return block;
  }

  protected writeFlash(address: number, size: number, value: number): boolean {
    const isFlash = this.sectors.some((sector) => holds(sector, address));
    return (this.blockAt(this.family.flashController) as FlashController).program(isFlash, address, size, value);
  }

  private port(index: number): Block | undefined {
    return this.blockAt(this.family.ports.base + index * BLOCK_SIZE);
  }

  private resetBackupDomain(): void {
    for (const base of this.retained.backupDomain.keys()) this.resetBlock(base);
    this.retained.backupDomain.clear();
  }
}

/** Of the smallest part that the firmware fits, in bytes. With no firmware, of the largest. */
function likelyFlashSize({ parts }: Family, { program }: ChipRequest, largest: Range): number {
  if (!program) return largest.size;
  const stored = program.image.filter(({ address }) => holds(largest, address));
  const flashUsed = Math.max(0, ...stored.map(({ address, bytes }) => address + bytes.length - FLASH_START));
  const ramUsed = ramUsedBy(program);
  const part = parts.find(({ ram, flash }) => ram * KIB >= ramUsed && flash * KIB >= flashUsed);
  return part ? part.flash * KIB : largest.size;
}

function sectorsOf(family: Family, size: number, partSize: number): Range[] {
  const sectors: Range[] = [];
  for (let offset = 0; offset < size; offset += family.sectorSize(offset, partSize))
    sectors.push({ start: FLASH_START + offset, size: family.sectorSize(offset, partSize) });
  return sectors;
}

/** One memory for each run of sectors of the same size. */
function flashMemories(sectors: readonly Range[]): Memory[] {
  const memories: Memory[] = [];
  for (const { start, size } of sectors) {
    const run = memories.at(-1)?.sectorSize === size ? memories.pop() : undefined;
    memories.push({ kind: 'flash', start: run?.start ?? start, size: (run?.size ?? 0) + size, sectorSize: size });
  }
  return memories;
}

function factoryData(family: Family, flashSize: number): Chip['image'] {
  const sizeInKib = Buffer.alloc(2);
  sizeInKib.writeUInt16LE(flashSize / KIB);
  return [
    wordsAt(family.uniqueId, UNIQUE_ID),
    { address: family.flashSizeRegister, bytes: sizeInKib },
    ...Object.entries(family.calibration).map(([address, word]) => wordsAt(Number(address), [word])),
  ];
}

function slotsOf({ slots, ports }: Family): Slot[] {
  const portSlot = (_: unknown, index: number): Slot => ({
    base: ports.base + index * BLOCK_SIZE,
    isGated: true,
    create: (chip) => ports.create(chip, index),
  });
  return [...slots, ...Array.from({ length: ports.count }, portSlot)];
}

function newChip(family: Family, request: ChipRequest): Chip & { readonly retained: Retained } {
  const { program, settings, resetValues } = request;
  const { model, irqCount, priorityBits, parts, ports } = family;
  const largestFlash = { start: FLASH_START, size: Math.max(...parts.map(({ flash }) => flash)) * KIB };
  const largestRam = { start: RAM_START, size: Math.max(...parts.map(({ ram }) => ram)) * KIB };
  const flashGiven = sizeGiven(request, 'flash', largestFlash);
  const partSize = flashGiven ?? likelyFlashSize(family, request, largestFlash);
  const sectors = Object.freeze(sectorsOf(family, flashGiven ?? largestFlash.size, partSize));
  const flashSize = sectors.reduce((total, { size }) => total + size, 0);
  const slots = slotsOf(family);
  const uarts = new Map(slots.flatMap(({ name, base }) => (name ? [[name, base]] : [])));
  const design: Design = Object.freeze({
    ...{ family, sectors, resetValues, hse: settings.hse, blockSize: BLOCK_SIZE, mapped: MAPPED },
    slots: new Map(slots.map((slot) => [slot.base, slot])),
    console: consoleGiven(request, uarts),
  });
  const letters = [...'ABCDEFGHIJK'.slice(0, ports.count)];
  const pins = new Pins(letters.flatMap((letter) => pinNames(`P${letter}`, PINS_PER_PORT)));
  const retained: Retained = { pins, backupDomain: new Map(), bdcr: 0, resetFlags: 0 };
  return {
    ...{ model, irqCount, priorityBits, pins, retained },
    hertz: family.hsi,
    referencePeriod: SYSTICK_DIVIDER,
    memories: [
      { kind: 'ram', start: RAM_START, size: sizeGiven(request, 'ram', largestRam) ?? largestRam.size },
      ...flashMemories(sectors),
      ...family.otherRam.map((range): Memory => ({ kind: 'ram', ...range })),
      { kind: 'rom', ...family.systemMemory },
      { kind: 'rom', start: 0, size: flashSize, mirrorOf: FLASH_START },
    ],
    image: [...factoryData(family, partSize), ...(program?.image ?? [])],
    vectorTables: [...(program ? vectorTablesOf(program) : []), FLASH_START],
    isBitBand: () => model.v7 === true,
    newPeripherals(wiring): Stm32Bus {
      const bus = new Stm32Bus(wiring, design, retained);
      for (const block of retained.backupDomain.values()) if (block instanceof Rtc) block.chip = bus;
      bus.refreshAll();
      return bus;
    },
  };
}

export function stm32(family: Family): ChipFamily {
  return { model: family.model, newChip: (request) => newChip(Object.freeze(family), request) };
}
