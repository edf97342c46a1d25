/* Start-up code, handlers, and functions that go wrong. It is linked with ../tour/tour.ld. */
#include <stddef.h>
#include <stdint.h>

#define KEPT __attribute__((noinline, used))

extern uint32_t stack_top, handler_stack_top;
int main(void);

volatile uint32_t faults, interrupts, requests, hangs_in_handler, sink;

void *memcpy(void *to, const void *from, size_t size) {
    while (size--)
        ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

void *memset(void *start, int byte, size_t size) {
    for (volatile uint8_t *at = start; size--;)
        *at++ = byte;
    return start;
}

/* GDB needs it for a string that is an argument. */
KEPT void *malloc(size_t size) {
    static char heap[64];
    static size_t used;
    used += size;
    return heap + used - size;
}

KEPT void finished(void) {
    for (;;)
        sink++;
}

KEPT void serve(void) {
    while (hangs_in_handler)
        sink++;
    requests++;
}

KEPT int load(volatile int *from) {
    return *from;
}

KEPT int recurse(int depth) {
    volatile int room[32];
    room[0] = depth;
    return recurse(depth + 1) + room[0];
}

#ifdef __arm__

void *__aeabi_memcpy(void *to, const void *from, size_t size) __attribute__((alias("memcpy")));
void *__aeabi_memcpy4(void *to, const void *from, size_t size) __attribute__((alias("memcpy")));

void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xe000ed88 = 0xf << 20;
    __asm volatile("isb" ::: "memory");
#endif
    main();
    finished();
}

void fault_handler(void) {
    for (faults++;;)
        sink++;
}

void supervisor_handler(void) {
    serve();
    sink++;
}

void tick_handler(void) {
    interrupts++;
}

KEPT uint32_t request(void) {
    __asm volatile("svc 0" ::: "memory");
    return requests;
}

/* It returns only if interrupts still get through. */
KEPT uint32_t await_tick(void) {
    uint32_t before = interrupts;
    *(volatile uint32_t *)0xe000ed04 = 1 << 26;
    while (interrupts == before)
        ;
    return interrupts - before;
}

KEPT void hang_masked(void) {
    __asm volatile("cpsid i");
    finished();
}

KEPT void reboot(void) {
    *(volatile uint32_t *)0xe000ed0c = 0x05fa0004;
    finished();
}

KEPT void on_process_stack(void) {
    __asm volatile("mov r1, sp\n msr psp, r1\n msr control, %0\n isb\n msr msp, %1" ::"l"(2), "l"(&handler_stack_top)
                   : "r1", "memory");
    finished();
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    &stack_top, reset, [3] = fault_handler, [11] = supervisor_handler, [15] = tick_handler};

#else

__attribute__((interrupt, aligned(4))) void trap_handler(void) {
    unsigned long cause, pc;
    __asm volatile("csrr %0, mcause" : "=r"(cause));
    if (cause != 11)
        for (faults++;;)
            sink++;
    serve();
    __asm volatile("csrr %0, mepc\n addi %0, %0, 4\n csrw mepc, %0" : "=r"(pc));
}

KEPT uint32_t request(void) {
    __asm volatile("ecall" ::: "memory");
    return requests;
}

void start(void) {
    /* The float unit, and interrupts. */
    __asm volatile("csrs mstatus, %0" ::"r"(0x2008));
    __asm volatile("csrw mtvec, %0" ::"r"(trap_handler));
    main();
    finished();
}

__attribute__((naked, section(".vectors"))) void reset(void) {
    __asm volatile("la sp, stack_top\n li ra, 0\n j start");
}

#endif
