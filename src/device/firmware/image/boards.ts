// What a file with several images calls the board or chip that each is for.
import { hex } from '../../common/words.js';

/** `Cortex-M0` includes the M0+. */
export type Processor = `Cortex-M${0 | 3 | 4 | 7 | 33}` | 'RISC-V' | 'Xtensa' | 'AVR';

export interface Board {
  /** Unique in its file. */
  readonly name: string;
  /** As the file has it. */
  readonly id?: number | undefined;
  /** Undefined if we do not know the board. */
  readonly processor?: Processor | undefined;
}

/** For the data of such a file that it gives no board for. */
export const UNNAMED: Board = { name: 'unnamed' };

export const Rp2Family = {
  absolute: 0xe48bff57,
  data: 0xe48bff58,
  secure: 0xe48bff59,
  riscv: 0xe48bff5a,
  nonSecure: 0xe48bff5b,
} as const;

/** The common ones of the UF2 specification's list, by its names. Any other goes by its number. */
const UF2_FAMILIES: Readonly<Record<Processor, Readonly<Record<string, number>>>> = {
  'Cortex-M0': {
    KL32L2: 0x7f83e793,
    RP2040: 0xe48bff56,
    SAMD21: 0x68ed2b88,
    SAML21: 0x1851780a,
    STM32F0: 0x647824b6,
    STM32G0: 0x300f5633,
    STM32L0: 0x202e3a91,
  },
  'Cortex-M3': { STM32F1: 0x5ee21072, STM32F2: 0x5d1a0a2e, STM32L1: 0x1e1f432d },
  'Cortex-M4': {
    NRF52: 0x1b57745f,
    NRF52820: 0x820d9a5f,
    NRF52832xxAA: 0x72721d4e,
    NRF52832xxAB: 0x6f752678,
    NRF52833: 0x621e937a,
    NRF52840: 0xada52840,
    RA4M1: 0x7be8976d,
    SAMD51: 0x55114460,
    STM32F3: 0x6b846188,
    STM32F4: 0x57755a57,
    STM32F407: 0x6d0922fa,
    STM32F407VG: 0x8fb060fe,
    STM32F411xC: 0x06d1097b,
    STM32F411xE: 0x2dc309c5,
    STM32G4: 0x4c71240a,
    STM32L4: 0x00ff6919,
    STM32WB: 0x70d16653,
    STM32WL: 0x21460ff0,
  },
  'Cortex-M7': { MIMXRT10XX: 0x4fb2d5bd, STM32F7: 0x53b80f00, STM32H7: 0x6db66082 },
  'Cortex-M33': {
    LPC55: 0x2abc77ec,
    RP2350_ARM_NS: Rp2Family.nonSecure,
    RP2350_ARM_S: Rp2Family.secure,
    STM32H5: 0x4e8f1c5d,
    STM32L5: 0x04240bdf,
  },
  'RISC-V': {
    CH32V: 0x699b62ec,
    ESP32C2: 0x2b88d29c,
    ESP32C3: 0xd42ba06c,
    ESP32C6: 0x540ddf62,
    ESP32H2: 0x332726f6,
    ESP32P4: 0x3d308e94,
    GD32VF103: 0x9af03e33,
    RP2350_RISCV: Rp2Family.riscv,
  },
  Xtensa: { ESP32: 0x1c5f21b0, ESP32S2: 0xbfdd4eee, ESP32S3: 0xc47e5767, ESP8266: 0x7eab61ed },
  AVR: { ATMEGA32: 0x16573617 },
};

const FAMILIES_BY_ID = new Map<number, Board>([
  ...Object.entries(UF2_FAMILIES).flatMap(([processor, families]) =>
    Object.entries(families).map(([name, id]) => [id, { name, id, processor: processor as Processor }] as const),
  ),
  [Rp2Family.absolute, { name: 'RP2XXX_ABSOLUTE', id: Rp2Family.absolute }],
  [Rp2Family.data, { name: 'RP2XXX_DATA', id: Rp2Family.data }],
]);

export function uf2Family(id: number): Board {
  return FAMILIES_BY_ID.get(id) ?? { name: hex(id, 4), id };
}

/** By the type of a block of Universal Hex. */
export function microbitBoard(id: number): Board {
  if (id === 0x9900 || id === 0x9901) return { name: 'microbit-v1', id, processor: 'Cortex-M0' };
  return id === 0x9903 ? { name: 'microbit-v2', id, processor: 'Cortex-M4' } : { name: hex(id, 2), id };
}
