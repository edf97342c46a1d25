/* QEMU loads RAM too, so nothing has to be copied there. */
ENTRY(reset)
PHDRS { code PT_LOAD; data PT_LOAD; }
SECTIONS {
  .text CODE : { KEEP(*(.vectors)) *(.text*) *(.rodata* .srodata* .data.rel.ro*) } :code
  .ramcode DATA : { *(.ramcode) } :data
  .data : { *(.data* .sdata*) } :data
  .bss : { *(.bss* .sbss*) } :data
  /DISCARD/ : { *(.ARM.exidx*) }
}
