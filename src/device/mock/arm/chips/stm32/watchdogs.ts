import { Block, field } from '../parts/block.js';
import { Alarm, Ticker } from '../parts/ticker.js';
import type { Slot, Stm32 } from './family.js';

const Iwdg = { KR: 0x00, PR: 0x04, RLR: 0x08, SR: 0x0c, WINR: 0x10 } as const;
const Key = { unlock: 0x5555, reload: 0xaaaa, start: 0xcccc } as const;
const FULL_COUNT = 0xfff;

/** A new prescaler or reload value counts from the next reload. */
class IndependentWatchdog extends Block {
  private readonly alarm: Alarm;
  private isUnlocked = false;
  /** Before this, a reload is too early. */
  private windowOpens = 0;

  constructor(private readonly chip: Stm32) {
    super({ [Iwdg.RLR]: FULL_COUNT, [Iwdg.WINR]: FULL_COUNT });
    this.alarm = new Alarm(chip.wiring.clock, () => chip.wiring.reset('iwdg'));
  }

  override write(offset: number, value: number): void {
    if (offset === Iwdg.KR) this.takeKey(value & 0xffff);
    else if (this.isUnlocked && offset !== Iwdg.SR) {
      this.set(offset, value & (offset === Iwdg.PR ? 7 : FULL_COUNT));
      if (offset === Iwdg.WINR && this.alarm.isSet) this.reload();
    }
  }

  private takeKey(key: number): void {
    const { wiring } = this.chip;
    this.isUnlocked = key === Key.unlock;
    if (key === Key.reload && wiring.clock.nanos < this.windowOpens) wiring.reset('iwdg');
    else if (key === (this.alarm.isSet ? Key.reload : Key.start)) this.reload();
  }

  private reload(): void {
    const secondsPerCount = (4 << Math.min(this.get(Iwdg.PR), 6)) / this.chip.family.lsi;
    this.alarm.setAfter((this.get(Iwdg.RLR) + 1) * secondsPerCount);
    const hasWindow = this.get(Iwdg.WINR) < this.get(Iwdg.RLR);
    this.windowOpens = hasWindow ? this.alarm.due - (this.get(Iwdg.WINR) + 1) * secondsPerCount * 1e9 : 0;
  }
}

const WWDG_BASE = 0x40002c00;
const WWDG_IRQ = 0;
const Wwdg = { CR: 0, CFR: 4, SR: 8 } as const;
const ACTIVE = 1 << 7;
const EARLY_WAKEUP = 1 << 9;
const COUNTER_BITS = 0x7f;
/** The count that warns. The next one resets. */
const LAST_COUNT = 0x40;

class WindowWatchdog extends Block {
  /** Since CR was written. */
  private readonly elapsed: Ticker;
  private readonly alarm: Alarm;

  constructor(private readonly chip: Stm32) {
    super({ [Wwdg.CR]: COUNTER_BITS, [Wwdg.CFR]: COUNTER_BITS });
    this.elapsed = new Ticker(chip.wiring.clock);
    this.alarm = new Alarm(chip.wiring.clock, () => {
      this.set(Wwdg.SR, 1);
      this.refresh();
    });
  }

  private get count(): number {
    return (this.get(Wwdg.CR) & COUNTER_BITS) - this.elapsed.ticks;
  }

  override read(offset: number): number {
    return offset === Wwdg.CR ? (this.get(offset) & ACTIVE) | (this.count & COUNTER_BITS) : this.get(offset);
  }

  override steadyUntil(offset: number): number {
    return offset === Wwdg.CR ? this.elapsed.cycleAt(this.elapsed.ticks + 1) : Infinity;
  }

  override write(offset: number, value: number): void {
    const isActive = this.has(Wwdg.CR, ACTIVE);
    if (offset === Wwdg.CR) {
      if (isActive && this.count > (this.get(Wwdg.CFR) & COUNTER_BITS)) this.chip.wiring.reset('wwdg');
      this.set(offset, value | (isActive ? ACTIVE : 0));
      this.elapsed.restart(0);
    } else this.set(offset, offset === Wwdg.SR ? value & this.get(offset) : value);
    this.refresh();
  }

  override refresh(): void {
    const { chip, elapsed, count } = this;
    if (!this.has(Wwdg.CR, ACTIVE)) return;
    elapsed.setHertz(chip.busHertz(WWDG_BASE) / (4096 << field(this.get(Wwdg.CFR), 7, 2)));
    chip.setInterrupt(WWDG_IRQ, this, this.has(Wwdg.SR, 1) && this.has(Wwdg.CFR, EARLY_WAKEUP));
    if (count < LAST_COUNT) chip.wiring.reset('wwdg');
    else this.alarm.setAt(elapsed.nanosAt(elapsed.ticks + Math.max(count - LAST_COUNT, 1)));
  }

  override dispose(): void {
    this.alarm.cancel();
  }
}

export const WATCHDOGS: readonly Slot[] = [
  { base: 0x40003000, create: (chip) => new IndependentWatchdog(chip) },
  { base: WWDG_BASE, isGated: true, create: (chip) => new WindowWatchdog(chip) },
];
