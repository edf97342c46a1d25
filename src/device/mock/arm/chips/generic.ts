import { DeviceError } from '../../../common/errors.js';
import type { Model } from '../cpu/model.js';
import { MODELS } from '../cpu/model.js';
import { holds, type Memory, type Range } from '../memory.js';
import type { Chip, Peripherals } from './chip.js';
import { flashOf, type Program, RAM_START, ramOf, vectorTablesOf } from './layout.js';
import { RegisterFile, type ResetValues } from './register-file.js';
import { DataRegister, Nrf51Uart } from './uarts.js';

const MIB = 2 ** 20;
const DEFAULT_FLASH = { start: 0, size: MIB };
/** Where STM32 firmware is linked. */
const DEFAULT_MIRROR = 0x08000000;
const DEFAULT_RAM = { start: RAM_START, size: MIB / 4 };
const PERIPHERAL_SPACE = { start: 0x40000000, size: 0x20000000 };
const SECTOR_SIZE = 1024;
const MAX_MEMORY = 256 * MIB;

export interface GenericSettings {
  readonly flash: Range | undefined;
  readonly ram: Range | undefined;
  readonly uart: number | undefined;
  readonly priobits: number | undefined;
  readonly mpu: number | undefined;
}

function memoriesOf(name: string, flash: readonly Range[], ram: readonly Range[]): Memory[] {
  const all = [...flash, ...ram];
  if (all.reduce((total, { size }) => total + size, 0) > MAX_MEMORY)
    throw new DeviceError(
      'USAGE',
      `${name} has at most ${MAX_MEMORY / MIB} MiB of memory; give less in flash= and ram=`,
    );
  if (all.some((one) => all.some((other) => one !== other && holds(one, other.start))))
    throw new DeviceError('USAGE', `the flash and the RAM of ${name} overlap; give both flash= and ram=, apart`);
  return [
    ...ram.map((range): Memory => ({ ...range, kind: 'ram' })),
    ...flash.map((range): Memory => ({ ...range, kind: 'flash', sectorSize: SECTOR_SIZE })),
  ];
}

/** No chip in particular: the memory that the settings or the firmware call for, and registers that keep their values. */
export function genericChip(
  name: string,
  model: Model,
  settings: GenericSettings,
  program: Program | undefined,
  resetValues: ResetValues,
): Chip {
  const tables = program ? vectorTablesOf(program) : [];
  const inferredRam = program ? ramOf(program, tables[0] ?? 0) : [];
  const ram = settings.ram ? [settings.ram] : inferredRam.length > 0 ? inferredRam : [DEFAULT_RAM];
  const inferredFlash = program ? flashOf(program, [...ram, ...inferredRam]) : [DEFAULT_FLASH];
  const flash = settings.flash ? [settings.flash] : inferredFlash;
  const memories = memoriesOf(name, flash, ram);
  if (flash[0] === DEFAULT_FLASH)
    memories.push({ ...(memories.at(-1) as Memory), start: DEFAULT_MIRROR, mirrorOf: DEFAULT_FLASH.start });
  const hasBitBands = model === MODELS.m3 || model === MODELS.m4;
  return {
    model,
    irqCount: model.v7 ? 240 : 32,
    priorityBits: settings.priobits ?? (model.v7 ? 8 : 2),
    mpuRegions: settings.mpu,
    hertz: 125e6,
    memories,
    image: program?.image ?? [],
    vectorTables: [...tables, ...[...flash, ...ram].map(({ start }) => start)],
    referencePeriod: 1,
    // Some chips have peripherals where others have the alias.
    isBitBand: (address) => hasBitBands && resetValues.get(address - (address % 4)) === undefined,
    newPeripherals(wiring): Peripherals {
      const registers = new RegisterFile(resetValues, (address) => holds(PERIPHERAL_SPACE, address));
      return settings.uart === undefined
        ? new Nrf51Uart(registers, wiring)
        : new DataRegister(registers, settings.uart, wiring.uart);
    },
  };
}
