/*
 * Runs the cases of cases.inc, and writes the state after each to the host. A case may change anything but r12, and ends
 * with a branch to `finish`. A row of `runs` has: the case, the APSR, FPSCR, where s0 to s31 come from, sp, r0 to r11, lr.
 */
    .syntax unified
    .thumb
    .equ CFSR, 0xe000ed28
    .equ WINDOW_WORDS, 80

    .section .vectors, "a"
    .word stack_top, reset
    .rept 5
    .word fault
    .endr

    .section .window, "aw"
    .space 8192 - 2 * WINDOW_WORDS
window: .space 4 * WINDOW_WORDS
    .space 4096

    .bss
next_run: .space 4
request: .space 12
/* r0 to r11, lr, sp, the APSR, CFSR, a hash of the window, FPSCR, s0 to s31. */
result: .space 4 * 50

    .text
    .global reset
    .thumb_func
reset:
#ifdef __ARM_FP
    ldr r0, =0xe000ed88
    mov r1, #0xf00000
    str r1, [r0]
    isb
#endif
    movs r0, #1
    adr r1, open_console
    bkpt 0xab
    ldr r1, =request
    ldr r2, =result
    movs r3, #4 * 50
    stm r1, {r0, r2, r3}
    ldr r0, =runs
    ldr r1, =next_run
    str r0, [r1]
    movs r0, #2
    msr control, r0
    isb
    bl hash_and_refill

start:
    ldr r1, =next_run
    ldr r0, [r1]
    add r2, r0, #4 * 18
    str r2, [r1]
    ldm r0!, {r1-r5}
    cbz r1, exit
#ifdef __ARM_FP
    vmsr fpscr, r3
    vldm r4, {s0-s31}
#endif
    mov r12, r1
    mov sp, r5
#ifdef __ARM_FEATURE_DSP
    msr apsr_nzcvqg, r2
#else
    msr apsr_nzcvq, r2
#endif
    clrex
    ldm r0, {r0-r11, lr}
    bx r12

exit:
    movs r0, #0x18
    ldr r1, =0x20026
    bkpt 0xab

finish:
    ldr r12, =result
    stm r12!, {r0-r11, lr}
    mov r4, sp
    mrs r5, apsr
    ldr r0, =CFSR
    ldr r6, [r0]
    str r6, [r0]
    bl hash_and_refill
    stm r12!, {r4-r7}
#ifdef __ARM_FP
    vmrs r0, fpscr
    stm r12!, {r0}
    vstm r12, {s0-s31}
#endif
    movs r0, #5
    ldr r1, =request
    bkpt 0xab
    b start

/* Into r7. */
hash_and_refill:
    ldr r0, =window
    add r1, r0, #4 * WINDOW_WORDS
    ldr r2, =0x9e3779b1
    movs r7, #0
1:  ldr r3, [r0]
#if __ARM_ARCH == 8
    /* QEMU's core has TrustZone, and so sets this bit in a stacked xPSR. */
    bic r3, #0x100000
#endif
    eor r7, r3, r7, ror #7
    mul r3, r0, r2
    str r3, [r0], #4
    cmp r0, r1
    bne 1b
    bx lr

/* It returns to `finish`, outside any IT block. */
    .thumb_func
fault:
    mrs r0, psp
    ldr r1, =finish
    str r1, [r0, #24]
    ldr r1, [r0, #28]
    bic r1, #0x06000000
    bic r1, #0xfc00
    orr r1, #0x01000000
    str r1, [r0, #28]
    bx lr

    .balign 4
open_console: .word console, 4, 3
console: .asciz ":tt"
    .ltorg
/* Loads of literals reach this far either way. */
    .space 4096
#include "cases.inc"
