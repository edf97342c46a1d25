/* FLASH is given on the command line. */
ENTRY(reset)

MEMORY {
    flash (rx) : ORIGIN = FLASH, LENGTH = 32K
    ram (rw)   : ORIGIN = 0x20000000, LENGTH = 8K
}

SECTIONS {
    .isr_vector : { KEEP(*(.vectors)) } > flash
    .text : { *(.text*) *(.rodata*) } > flash
    .bss : { *(.bss*) *(COMMON) } > ram
    stack_top = ORIGIN(ram) + LENGTH(ram);
}
