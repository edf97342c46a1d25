/* Each form of RV32 store to `written`, and then the same form of load from `read`. */
    .globl _start
_start:
    li t0, 0x2000           /* The floating-point unit is off until this is in mstatus. */
    csrs mstatus, t0
    la s0, area
    mv sp, s0
    la s2, idle
    la s3, written
    la s4, read
round:
    addi a0, a0, 1
store:
    sw a0, -88(s2)
    lw a1, -64(s2)
    sb a0, 3(s3)
    lhu a1, 2(s4)
    c.sw a0, 84(s0)
    c.lw a1, 108(s0)
    c.swsp a0, 84(sp)
    c.lwsp a1, 108(sp)
    fsw ft0, 0(s3)
    flw ft0, 0(s4)
    amoadd.w a1, a0, (s3)
    lr.w a1, (s4)
last:
    j round

    .data
    .balign 4096
area:
    .space 84
written:
    .space 24
read:
    .space 64
idle:
    .space 4
