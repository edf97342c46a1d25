import { Block, field } from '../parts/block.js';
import { Alarm } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

const CR1 = 0x00;
const CR2 = 0x04;
const SR = 0x08;
const DR = 0x0c;
const ENABLE = 1 << 6;
const Cr2 = { RXDMAEN: 1, TXDMAEN: 2, RXNEIE: 1 << 6, TXEIE: 1 << 7 } as const;
const Sr = { RXNE: 1, TXE: 2, BSY: 1 << 7 } as const;

/** A master with nothing on its bus: each frame takes the time of eight bits, and zero comes back. */
class Spi extends Block {
  private readonly sent: Alarm;

  constructor(
    private readonly chip: Stm32,
    private readonly base: number,
    private readonly irq: number,
  ) {
    super({ [SR]: Sr.TXE });
    this.sent = new Alarm(chip.wiring.clock, () => {
      this.set(SR, Sr.TXE | Sr.RXNE);
      this.refresh();
    });
  }

  override read(offset: number): number {
    if (offset === DR) {
      this.setBits(SR, Sr.RXNE, false);
      this.refresh();
    }
    return this.get(offset);
  }

  override steadyUntil(offset: number): number {
    return offset === DR && this.has(SR, Sr.RXNE) ? 0 : Infinity;
  }

  override write(offset: number, value: number): void {
    if (offset === DR && this.has(CR1, ENABLE)) {
      this.set(SR, Sr.BSY | (this.get(SR) & Sr.RXNE));
      this.sent.setAfter((8 * (2 << field(this.get(CR1), 3, 3))) / this.chip.busHertz(this.base));
    } else if (offset !== DR && offset !== SR) this.set(offset, value);
    this.refresh();
  }

  override refresh(): void {
    const { chip, base } = this;
    const isDue = (flag: number, enable: number): boolean => this.has(SR, flag) && this.has(CR2, enable);
    if (isDue(Sr.RXNE, Cr2.RXDMAEN)) chip.requestDma(base + DR, 'read');
    if (isDue(Sr.TXE, Cr2.TXDMAEN) && this.has(CR1, ENABLE)) chip.requestDma(base + DR, 'write');
    chip.setInterrupt(this.irq, this, isDue(Sr.RXNE, Cr2.RXNEIE) || isDue(Sr.TXE, Cr2.TXEIE));
  }

  override dispose(): void {
    this.sent.cancel();
  }
}

/** From each one's base and interrupt. */
export function spis(places: Readonly<Record<string, readonly [number, number]>>): Slot[] {
  return Object.values(places).map(([base, irq]) => ({
    base,
    isGated: true,
    create: (chip) => new Spi(chip, base, irq),
  }));
}
