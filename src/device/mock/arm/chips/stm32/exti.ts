import { Block, field, type Words } from '../parts/block.js';
import type { Stm32 } from './family.js';

const IMR = 0x00;
const RTSR = 0x08;
const FTSR = 0x0c;
const SWIER = 0x10;
const PR = 0x14;
/** In SYSCFG, or the F1's AFIO. */
const EXTICR = 0x08;

/** The interrupts of the pins' 16 lines, on the Cortex-M3 and M4 families. */
export const PIN_IRQS: Words = { ...[6, 7, 8, 9, 10, 23, 23, 23, 23, 23, 40, 40, 40, 40, 40, 40] };

/** The external interrupt controller. */
export class Exti extends Block {
  constructor(private readonly chip: Stm32) {
    super();
  }

  edge(line: number, isRising: boolean, port: number | undefined): void {
    if (!this.has(isRising ? RTSR : FTSR, this.get(IMR) & (1 << line))) return;
    const selection = this.chip.blockAt(this.chip.family.exti.selector)?.get(EXTICR + (line & ~3)) ?? 0;
    if (port !== undefined && port !== field(selection, 4 * (line & 3), 4)) return;
    this.setBits(PR, 1 << line);
    this.refresh();
  }

  override write(offset: number, value: number, mask: number): void {
    if (offset === SWIER) this.setBits(PR, value & ~this.get(SWIER) & this.get(IMR));
    if (offset === PR) for (const register of [PR, SWIER]) this.setBits(register, value & mask, false);
    else this.set(offset, value);
    this.refresh();
  }

  override refresh(): void {
    const lines = Object.entries(this.chip.family.exti.irqs);
    const pending = this.get(PR) & this.get(IMR);
    const raised = lines.filter(([line]) => pending & (1 << Number(line))).map(([, irq]) => irq);
    for (const [, irq] of lines) this.chip.setInterrupt(irq, this, raised.includes(irq));
  }
}
