import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectedTo } from './debugger.js';
import { build } from './firmware.js';
import { ROOT } from './folders.js';

/** Builds a file of test/firmware/chips. */
export function buildForChip(folder, source, cpu, flash, ...flags) {
  const link = [`-Wl,--defsym=FLASH=${flash}`, '-T', join(ROOT, 'test/firmware/chips/board.ld')];
  return build(folder, 'arm-none-eabi-', `chips/${source}`, [`-mcpu=cortex-${cpu}`, '-nostdlib', ...link, ...flags]);
}

/**
 * A chip whose firmware does nothing, so that a test can work its registers. `w` writes pairs of an address and a word,
 * `r` reads words as numbers, `pass` lets milliseconds pass, and `pending` lists the pending interrupts.
 */
export async function idleChip(folder, spec) {
  const flash = spec.includes('nrf52') ? 0 : spec.includes('rp2040') ? 0x10000000 : 0x08000000;
  const image = join(folder, 'idle.bin');
  writeFileSync(image, Uint32Array.of(0x20001000, flash + 9, 0xe7fee7fe));
  const tcl = await connectedTo(spec);
  await tcl.run(`
    pmem 0 load {${image}} -at ${flash}
    proc w args {foreach {address word} $args {pmem 0 wr $address $word}}
    proc r args {lmap address $args {expr [pmem 0 rd $address]}}
    proc pass ms {mock 0 advance $ms}
    proc pending {} {
      set words [pmem 0 rd 0xe000e200 4]
      for {set irq 0; set all {}} {$irq < 128} {incr irq} {
        if {[lindex $words [expr {$irq / 32}]] >> $irq % 32 & 1} {lappend all $irq}
      }
      return $all
    }
    # Has the core store a value, as only it can to flash.
    proc store {address value {size 4}} {
      pmem 0 wr 0x20000000 [expr {$size == 4 ? 0x6001 : 0x8001}] -size 2
      foreach {name word} [list r0 $address r1 $value pc 0x20000000] {pmem 0 reg $name $word}
      pmem 0 cmd stp
      dict get [pmem 0 why] reason
    }`);
  return tcl;
}
