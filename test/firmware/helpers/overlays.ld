ENTRY(reset)
SECTIONS {
  .text 0 : { KEEP(*(.vectors)) *(.text*) }
  .bss 0x20000000 (NOLOAD) : { *(.bss*) }
  OVERLAY 0x20002000 : AT(0x8000) { one { *(.one) } two { *(.two) } }
}
