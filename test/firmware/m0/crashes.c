/* Set `mode` at main: 1 exits with code 7, 2 faults, 3 exits with code 0, 4 resets the chip. */
#include <stdint.h>

volatile uint32_t mode, ticks;

static __attribute__((noinline)) void host(int operation, const void *argument)
{
    register int r0 __asm("r0") = operation;
    register const void *r1 __asm("r1") = argument;
    __asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

__attribute__((noinline)) int main(void)
{
    uint32_t chosen = mode;
    mode = 0;
    host(4, "ok\n");
    if (chosen == 1 || chosen == 3)
        host(0x20, (uint32_t[]){0x20026, chosen == 1 ? 7 : 0});
    if (chosen == 2)
        ticks = *(volatile uint32_t *)0x70000000;
    if (chosen == 4)
        *(volatile uint32_t *)0xe000ed0c = 0x05fa0004;
    for (;;)
        ticks++;
}

__attribute__((noinline)) void panic(void)
{
    host(4, "panic\n");
    for (;;)
        ;
}

void reset(void)
{
    main();
    __asm volatile("");
}

void hard_fault(void)
{
    panic();
}

__attribute__((section(".vectors"), used)) void *const vectors[16] = {(void *)0x20004000, reset, 0, hard_fault};
