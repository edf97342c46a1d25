/* QEMU's MPS2 boards. CODE and RAM are given to the linker. */
ENTRY(reset)

SECTIONS {
    .text CODE : { KEEP(*(.vectors)) *(.text*) *(.rodata*) *(.ARM.exidx*) }
    .data RAM : { KEEP(*(.window)) *(.data*) *(.bss*) *(COMMON) }
    end = .;
    stack_top = RAM + 256K;
}
