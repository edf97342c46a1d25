import { MODELS } from '../../cpu/model.js';
import { field } from '../parts/block.js';
import { F1_START, sequenceAdc } from './adc.js';
import { DMA_CHANNELS, dma } from './dma.js';
import { PIN_IRQS } from './exti.js';
import { KIB } from './family.js';
import { PageFlash } from './flash.js';
import { F1Port } from './gpio.js';
import { CR, EARLY_RCC, earlyPll, USUAL_HSE } from './rcc.js';
import { COUNTER_RTC } from './rtc.js';
import { spis } from './spi.js';
import { stm32 } from './stm32.js';
import { CRC, plain, power } from './system.js';
import { APB1_TIMERS, timers } from './timer.js';
import { SR_USART, usarts } from './usart.js';
import { WATCHDOGS } from './watchdogs.js';

const HSI = 8e6;
/** The crystal that an F105 or F107 usually has, if it needs PLL2. */
const ETHERNET_HSE = 25e6;
const RCC_CFGR2 = 0x2c;
const AFIO = 0x40010000;
const FLASH = 0x40022000;

export const family = stm32({
  ...{ model: MODELS.m3, irqCount: 68, priorityBits: 4, hsi: HSI, lsi: 40e3 },
  parts: [
    { ram: 20, flash: 128 },
    { ram: 64, flash: 512 },
    { ram: 96, flash: 1024 },
  ],
  otherRam: [],
  sectorSize: (_, flashSize) => (flashSize > 128 * KIB ? 2 * KIB : KIB),
  systemMemory: { start: 0x1fffb000, size: 0x5000 },
  uniqueId: 0x1ffff7e8,
  flashSizeRegister: 0x1ffff7e0,
  // The option bytes with no protection.
  calibration: { 536868864: 0x00ff5aa5 },
  rcc: {
    ...EARLY_RCC,
    dividerBits: [8, 11],
    ports: { enable: 0x18, reset: 0x0c, bit: 2 },
    oscillators: { [CR]: 0x15010001, [EARLY_RCC.bdcr]: 1, [EARLY_RCC.csr]: 1 },
    sources(rcc, given): number[] {
      const { multiplier, divider } = earlyPll(rcc);
      const cfgr2 = rcc.get(RCC_CFGR2);
      const hasPll2 = field(cfgr2, 16, 1) === 1;
      const hse = given ?? (hasPll2 ? ETHERNET_HSE : USUAL_HSE);
      const pll2Multiplier = field(cfgr2, 8, 4) === 15 ? 20 : field(cfgr2, 8, 4) + 2;
      const input = hasPll2 ? (hse / (field(cfgr2, 4, 4) + 1)) * pll2Multiplier : hse;
      return [HSI, hse, (rcc.has(EARLY_RCC.cfgr, 1 << 16) ? input / divider : HSI / 2) * multiplier];
    },
    rtcDivider: () => 128,
  },
  ports: { base: 0x40010800, count: 7, create: (chip, index) => new F1Port(chip, index) },
  exti: { base: 0x40010400, selector: AFIO, irqs: { ...PIN_IRQS, 17: 41 } },
  flashController: FLASH,
  slots: [
    { base: FLASH, create: (chip) => new PageFlash(chip, 4, { 28: 0x03fffffc }) },
    // The backup registers.
    { ...plain(0x40006c00), isRetained: true },
    ...[plain(AFIO), power(0, 0), COUNTER_RTC, CRC, ...WATCHDOGS],
    sequenceAdc(0x40012400, 18, F1_START),
    sequenceAdc(0x40012800, 18, F1_START),
    sequenceAdc(0x40013c00, 47, F1_START),
    dma(DMA_CHANNELS, 0x40020000, [11, 12, 13, 14, 15, 16, 17]),
    dma(DMA_CHANNELS, 0x40020400, [56, 57, 58, 59, 59]),
    ...spis({ SPI1: [0x40013000, 35], SPI2: [0x40003800, 36], SPI3: [0x40003c00, 51] }),
    ...usarts(SR_USART, {
      USART1: [0x40013800, 37],
      USART2: [0x40004400, 38],
      USART3: [0x40004800, 39],
      UART4: [0x40004c00, 52],
      UART5: [0x40005000, 53],
    }),
    ...timers({
      ...APB1_TIMERS,
      TIM1: { base: 0x40012c00, irq: 25, compareIrq: 27, channels: 4 },
      TIM8: { base: 0x40013400, irq: 44, compareIrq: 46, channels: 4 },
      TIM9: { base: 0x40014c00, irq: 24, channels: 2 },
      TIM10: { base: 0x40015000, irq: 25, channels: 1 },
      TIM11: { base: 0x40015400, irq: 26, channels: 1 },
      TIM15: { base: 0x40014000, irq: 24, channels: 2 },
      TIM16: { base: 0x40014400, irq: 25, channels: 1 },
      TIM17: { base: 0x40014800, irq: 26, channels: 1 },
    }),
  ],
});
