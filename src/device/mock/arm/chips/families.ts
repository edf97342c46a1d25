import type { ChipFamily } from './parts/settings.js';

/** The mocks that stand for a family of chips. Each is loaded when it is used. */
export const FAMILIES: Readonly<Record<string, () => Promise<ChipFamily>>> = {
  'mock:stm32f0': async () => (await import('./stm32/f0.js')).family,
  'mock:stm32f1': async () => (await import('./stm32/f1.js')).family,
  'mock:stm32f4': async () => (await import('./stm32/f4.js')).family,
  'mock:nrf52': async () => (await import('./nrf52/nrf52.js')).family,
};
