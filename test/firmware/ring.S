/* For mps2-an385. r0 counts the additions, so a step that is lost or repeated shows in it. */
    .syntax unified
    .thumb
    .globl start, ring, buffer
    .word 0x20004000, start
    .thumb_func
start:
    movs r0, #0
ring:
    .rept 31
    adds r0, #1
    .endr
    b ring

    .bss
buffer:
    .space 512
