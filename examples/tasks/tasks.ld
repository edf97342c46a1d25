CODE = DEFINED(CODE) ? CODE : 0;
RAM = DEFINED(RAM) ? RAM : 0x20000000;

ENTRY(Reset_Handler)

SECTIONS {
  .text CODE : { KEEP(*(.vectors)) *(.text*) *(.rodata* .srodata*) }
  .bss RAM (NOLOAD) : { bss_start = .; *(.sbss* .bss*) . = ALIGN(4); bss_end = .; }
  stack_top = RAM + 16K;
}
