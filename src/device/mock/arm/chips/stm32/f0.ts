import { MODELS } from '../../cpu/model.js';
import { field } from '../parts/block.js';
import { channelAdc } from './adc.js';
import { DMA_CHANNELS, dma } from './dma.js';
import { KIB } from './family.js';
import { PageFlash } from './flash.js';
import { Gpio, ModerPort } from './gpio.js';
import { CR, EARLY_RCC, earlyPll, USUAL_HSE } from './rcc.js';
import { calendarRtc } from './rtc.js';
import { spis } from './spi.js';
import { stm32 } from './stm32.js';
import { CRC, power, RemappingSyscfg } from './system.js';
import { timers } from './timer.js';
import { ISR_USART, usarts } from './usart.js';
import { WATCHDOGS } from './watchdogs.js';

const HSI = 8e6;
const HSI48 = 48e6;
const RCC_CR2 = 0x34;
const SYSCFG = 0x40010000;
const FLASH = 0x40022000;
const PORT_A = { [Gpio.MODER]: 0x28000000, [Gpio.OSPEEDR]: 0x0c000000, [Gpio.PUPDR]: 0x24000000 };

export const family = stm32({
  ...{ model: MODELS.m0, irqCount: 32, priorityBits: 2, hsi: HSI, lsi: 40e3 },
  parts: [
    { ram: 6, flash: 32 },
    { ram: 8, flash: 64 },
    { ram: 16, flash: 128 },
    { ram: 32, flash: 256 },
  ],
  otherRam: [],
  sectorSize: (_, flashSize) => (flashSize > 64 * KIB ? 2 * KIB : KIB),
  systemMemory: { start: 0x1fffc400, size: 0x3c00 },
  uniqueId: 0x1ffff7ac,
  flashSizeRegister: 0x1ffff7cc,
  // TS_CAL1 and VREFINT_CAL; TS_CAL2; the option bytes with no protection.
  calibration: { 536868792: 0x05f606ef, 536868800: 0x0544ffff, 536868864: 0x00ff55aa },
  rcc: {
    ...EARLY_RCC,
    dividerBits: [8, 8],
    ports: { enable: 0x14, reset: 0x28, bit: 17 },
    oscillators: { [CR]: 0x01010001, [EARLY_RCC.bdcr]: 1, [EARLY_RCC.csr]: 1, [RCC_CR2]: 0x10001 },
    sources(rcc, hse = USUAL_HSE): number[] {
      const { multiplier, divider } = earlyPll(rcc);
      const inputs = [HSI / 2, HSI / divider, hse / divider, HSI48 / divider];
      return [HSI, hse, (inputs[field(rcc.get(EARLY_RCC.cfgr), 15, 2)] as number) * multiplier, HSI48];
    },
    rtcDivider: () => 32,
  },
  ports: { base: 0x48000000, count: 6, create: (chip, index) => new ModerPort(chip, index, [PORT_A][index]) },
  exti: { base: 0x40010400, selector: SYSCFG, irqs: { ...[5, 5, 6, 6, ...Array(12).fill(7)], 17: 2, 20: 2 } },
  flashController: FLASH,
  slots: [
    { base: FLASH, create: (chip) => new PageFlash(chip, 3, {}) },
    { base: SYSCFG, create: (chip) => new RemappingSyscfg(chip) },
    ...[power(0, 1 << 3), calendarRtc(20), CRC, channelAdc(0x40012400, 12), ...WATCHDOGS],
    dma(DMA_CHANNELS, 0x40020000, [9, 10, 10, 11, 11, 11, 11]),
    dma(DMA_CHANNELS, 0x40020400, [10, 10, 11, 11, 11]),
    ...spis({ SPI1: [0x40013000, 25], SPI2: [0x40003800, 26] }),
    ...usarts(ISR_USART, {
      USART1: [0x40013800, 27],
      USART2: [0x40004400, 28],
      USART3: [0x40004800, 29],
      USART4: [0x40004c00, 29],
      USART5: [0x40005000, 29],
      USART6: [0x40011400, 29],
      USART7: [0x40011800, 29],
      USART8: [0x40011c00, 29],
    }),
    ...timers({
      TIM1: { base: 0x40012c00, irq: 13, compareIrq: 14, channels: 4 },
      TIM2: { base: 0x40000000, irq: 15, channels: 4, bits: 32 },
      TIM3: { base: 0x40000400, irq: 16, channels: 4 },
      TIM6: { base: 0x40001000, irq: 17, channels: 0 },
      TIM7: { base: 0x40001400, irq: 18, channels: 0 },
      TIM14: { base: 0x40002000, irq: 19, channels: 1 },
      TIM15: { base: 0x40014000, irq: 20, channels: 2 },
      TIM16: { base: 0x40014400, irq: 21, channels: 1 },
      TIM17: { base: 0x40014800, irq: 22, channels: 1 },
    }),
  ],
});
