import { Block, field } from '../parts/block.js';
import { APB1, APB2, BLOCK_SIZE, type RccLayout, type Stm32 } from './family.js';

/** The crystal of ST's own boards, and of most others. */
export const USUAL_HSE = 8e6;
export const CR = 0;
const LSE = 32768;
const MAX_HERTZ = 1e9;
const AHB_DIVIDERS = [2, 4, 8, 16, 64, 128, 256, 512];
const Bdcr = { RTCEN: 1 << 15, BDRST: 1 << 16 } as const;
const REMOVE_FLAGS = 1 << 24;
const PIN_RESET = 1 << 26;
/** The flag in CSR for each cause of a reset. Every reset also pulls the pin low. */
const RESET_FLAGS: Readonly<Record<string, number>> = {
  software: 1 << 28,
  debugger: 1 << 28,
  iwdg: 1 << 29,
  wwdg: 1 << 30,
};

export interface RetainedClocks {
  bdcr: number;
  resetFlags: number;
}

interface RccListener {
  clocksChanged(): void;
  resetBackupDomain(): void;
}

/** Reset and clock control. An oscillator or a PLL is ready as soon as it is on. */
export class Rcc extends Block {
  private readonly layout: RccLayout;

  constructor(
    private readonly chip: Stm32,
    private readonly retained: RetainedClocks,
    private readonly hse: number | undefined,
    private readonly listener: RccListener,
  ) {
    const layout = chip.family.rcc;
    super({ ...layout.resetValues, [layout.bdcr]: retained.bdcr, [layout.csr]: 0 });
    this.layout = Object.freeze(layout);
    const { resetCause } = chip.wiring;
    retained.resetFlags |= PIN_RESET | (RESET_FLAGS[resetCause] ?? layout.resetValues[layout.csr] ?? 0);
  }

  get rtcHertz(): number {
    const { layout } = this;
    const crystal = (this.hse ?? USUAL_HSE) / layout.rtcDivider(this);
    const sources = [
      0,
      this.has(layout.bdcr, 1) ? LSE : 0,
      this.has(layout.csr, 1) ? this.chip.family.lsi : 0,
      crystal,
    ];
    return this.has(layout.bdcr, Bdcr.RTCEN) ? (sources[field(this.get(layout.bdcr), 8, 2)] as number) : 0;
  }

  busHertz(base: number): number {
    const { hertz } = this.chip.wiring.clock;
    const { ports, enables } = this.layout;
    const port = (base - this.chip.family.ports.base) / BLOCK_SIZE;
    if (port >= 0 && port < this.chip.family.ports.count)
      return this.has(ports.enable, 1 << (ports.bit + port)) ? hertz : 0;
    const isOn = this.has(enables[base < APB2 ? 0 : 1], 1 << ((base % (APB2 - APB1)) / BLOCK_SIZE));
    return isOn ? hertz / this.dividerOf(base) : 0;
  }

  timerHertz(base: number): number {
    return this.busHertz(base) * Math.min(this.dividerOf(base), 2);
  }

  override read(offset: number): number {
    const { oscillators, csr } = this.layout;
    const switches = oscillators[offset] ?? 0;
    const value = (this.get(offset) & ~(switches << 1)) | ((this.get(offset) & switches) << 1);
    return offset === csr ? value | this.retained.resetFlags : value;
  }

  override write(offset: number, value: number): void {
    const { layout, retained } = this;
    const raised = value & ~this.get(offset);
    if (offset === layout.csr && value & REMOVE_FLAGS) retained.resetFlags = 0;
    // SWS follows SW.
    if (offset === layout.cfgr) this.set(offset, (value & ~0xc) | ((value & 3) << 2));
    else if (offset === layout.csr) this.set(offset, value & (REMOVE_FLAGS - 1));
    else if (offset === layout.bdcr) this.writeBdcr(value);
    else this.set(offset, value);
    this.resetBlocks(offset, raised);
    const hpre = field(this.get(layout.cfgr), 4, 4);
    const source = layout.sources(this, this.hse)[this.get(layout.cfgr) & 3] ?? 0;
    // A PLL with a forbidden factor would stop the chip, or run it at no sensible speed.
    if (source > 0 && source < MAX_HERTZ) this.chip.wiring.clock.hertz = source / (AHB_DIVIDERS[hpre - 8] ?? 1);
    this.listener.clocksChanged();
  }

  private writeBdcr(value: number): void {
    if (value & Bdcr.BDRST) this.listener.resetBackupDomain();
    this.retained.bdcr = value & Bdcr.BDRST ? Bdcr.BDRST : value;
    this.set(this.layout.bdcr, this.retained.bdcr);
  }

  private resetBlocks(offset: number, raised: number): void {
    const { chip } = this;
    const { resets, ports } = this.layout;
    const bus = [APB1, APB2][resets.indexOf(offset)];
    for (let bit = 0; bit < 32; bit++) {
      if (!(raised & (1 << bit))) continue;
      const port = bit - ports.bit;
      const isPort = offset === ports.reset && port >= 0 && port < chip.family.ports.count;
      const base = isPort ? chip.family.ports.base + port * BLOCK_SIZE : bus && bus + bit * BLOCK_SIZE;
      if (base) chip.resetBlock(base);
      if (base && isPort) chip.blockAt(base);
    }
  }

  private dividerOf(base: number): number {
    const bits = field(this.get(this.layout.cfgr), this.layout.dividerBits[base < APB2 ? 0 : 1], 3);
    return 2 ** Math.max(bits - 3, 0);
  }
}

/** The registers that the F0 and the F1 have in the same places. */
export const EARLY_RCC = {
  base: 0x40021000,
  cfgr: 0x04,
  bdcr: 0x20,
  csr: 0x24,
  resets: [0x10, 0x0c],
  enables: [0x1c, 0x18],
  resetValues: { [CR]: 0x83, 20: 0x14, 36: 0x0c000000 },
} as const;

/** What their PLL makes of its input, and of an input that goes through the divider in CFGR2 first. */
export function earlyPll(rcc: Block): { multiplier: number; divider: number } {
  const cfgr = rcc.get(EARLY_RCC.cfgr);
  return {
    multiplier: Math.min(field(cfgr, 18, 4) + 2, 16),
    divider: (field(rcc.get(0x2c), 0, 4) | field(cfgr, 17, 1)) + 1,
  };
}
