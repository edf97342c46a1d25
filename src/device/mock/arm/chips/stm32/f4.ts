import { MODELS } from '../../cpu/model.js';
import { field } from '../parts/block.js';
import { F4_START, sequenceAdc } from './adc.js';
import { DMA_STREAMS, dma } from './dma.js';
import { PIN_IRQS } from './exti.js';
import { KIB } from './family.js';
import { SectorFlash } from './flash.js';
import { Gpio, ModerPort } from './gpio.js';
import { CR, USUAL_HSE } from './rcc.js';
import { calendarRtc } from './rtc.js';
import { spis } from './spi.js';
import { stm32 } from './stm32.js';
import { CRC, plain, power, rng } from './system.js';
import { APB1_TIMERS, timers } from './timer.js';
import { SR_USART, usarts } from './usart.js';
import { WATCHDOGS } from './watchdogs.js';

const HSI = 16e6;
const Rcc = { PLLCFGR: 0x04, CFGR: 0x08, AHB1ENR: 0x30, BDCR: 0x70, CSR: 0x74, PLLI2SCFGR: 0x84 } as const;
const SYSCFG = 0x40013800;
const FLASH = 0x40023c00;
const BANK_SIZE = 1024 * KIB;
/** The debug port's pins. */
const PORTS = [
  { [Gpio.MODER]: 0xa8000000, [Gpio.OSPEEDR]: 0x0c000000, [Gpio.PUPDR]: 0x64000000 },
  { [Gpio.MODER]: 0x280, [Gpio.OSPEEDR]: 0xc0, [Gpio.PUPDR]: 0x100 },
];

export const family = stm32({
  ...{ model: MODELS.m4, irqCount: 102, priorityBits: 4, hsi: HSI, lsi: 32e3 },
  parts: [
    { ram: 96, flash: 512 },
    { ram: 128, flash: 1024 },
    { ram: 384, flash: 2048 },
  ],
  // Core-coupled memory, and the backup SRAM.
  otherRam: [
    { start: 0x10000000, size: 64 * KIB },
    { start: 0x40024000, size: 4 * KIB },
  ],
  sectorSize: (offset) => Math.min(offset % BANK_SIZE < 64 * KIB ? 16 * KIB : offset % BANK_SIZE, 128 * KIB),
  systemMemory: { start: 0x1fff0000, size: 64 * KIB },
  uniqueId: 0x1fff7a10,
  flashSizeRegister: 0x1fff7a22,
  // VREFINT_CAL; TS_CAL1 and TS_CAL2; the option bytes with no protection.
  calibration: { 536836648: 0x05deffff, 536836652: 0x04b703bf, 536854528: 0x5510aaef },
  rcc: {
    ...{ base: 0x40023800, cfgr: Rcc.CFGR, bdcr: Rcc.BDCR, csr: Rcc.CSR },
    ...{ resets: [0x20, 0x24], enables: [0x40, 0x44], dividerBits: [10, 13] },
    ports: { enable: Rcc.AHB1ENR, reset: 0x10, bit: 0 },
    resetValues: {
      [CR]: 0x83,
      [Rcc.PLLCFGR]: 0x24003010,
      [Rcc.AHB1ENR]: 0x100000,
      [Rcc.CSR]: 0x0e000000,
      [Rcc.PLLI2SCFGR]: 0x20003000,
    },
    oscillators: { [CR]: 0x15010001, [Rcc.BDCR]: 1, [Rcc.CSR]: 1 },
    sources(rcc, given): number[] {
      const pll = rcc.get(Rcc.PLLCFGR);
      const divider = field(pll, 0, 6);
      // The PLL needs at least 1 MHz, so a larger divider shows a faster crystal.
      const input = field(pll, 22, 1) ? (given ?? Math.max(USUAL_HSE, divider * 1e6)) : HSI;
      const vco = (input / divider) * field(pll, 6, 9);
      return [HSI, given ?? USUAL_HSE, vco / (2 * field(pll, 16, 2) + 2), vco / field(pll, 28, 3)];
    },
    rtcDivider: (rcc) => Math.max(field(rcc.get(Rcc.CFGR), 16, 5), 2),
  },
  ports: { base: 0x40020000, count: 11, create: (chip, index) => new ModerPort(chip, index, PORTS[index]) },
  exti: { base: 0x40013c00, selector: SYSCFG, irqs: { ...PIN_IRQS, 17: 41, 22: 3 } },
  flashController: FLASH,
  slots: [
    { base: FLASH, create: (chip) => new SectorFlash(chip, 4) },
    ...[plain(SYSCFG), power(0xc000, 1 << 14), calendarRtc(22), CRC, rng(0x50060800, 80), ...WATCHDOGS],
    sequenceAdc(0x40012000, 18, F4_START),
    dma(DMA_STREAMS, 0x40026000, [11, 12, 13, 14, 15, 16, 17, 47]),
    dma(DMA_STREAMS, 0x40026400, [56, 57, 58, 59, 60, 68, 69, 70]),
    ...spis({ SPI1: [0x40013000, 35], SPI2: [0x40003800, 36], SPI3: [0x40003c00, 51] }),
    ...spis({ SPI4: [0x40013400, 84], SPI5: [0x40015000, 85], SPI6: [0x40015400, 86] }),
    ...usarts(SR_USART, {
      USART1: [0x40011000, 37],
      USART2: [0x40004400, 38],
      USART3: [0x40004800, 39],
      UART4: [0x40004c00, 52],
      UART5: [0x40005000, 53],
      USART6: [0x40011400, 71],
      UART7: [0x40007800, 82],
      UART8: [0x40007c00, 83],
      UART9: [0x40011800, 88],
      UART10: [0x40011c00, 89],
    }),
    ...timers({
      ...APB1_TIMERS,
      TIM1: { base: 0x40010000, irq: 25, compareIrq: 27, channels: 4 },
      TIM2: { ...APB1_TIMERS.TIM2, bits: 32 },
      TIM5: { ...APB1_TIMERS.TIM5, bits: 32 },
      TIM8: { base: 0x40010400, irq: 44, compareIrq: 46, channels: 4 },
      TIM9: { base: 0x40014000, irq: 24, channels: 2 },
      TIM10: { base: 0x40014400, irq: 25, channels: 1 },
      TIM11: { base: 0x40014800, irq: 26, channels: 1 },
    }),
  ],
});
