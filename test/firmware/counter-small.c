/* The loop of counter.c for AVR and MSP430. It has no start-up code, which would take thousands of steps. */
#include <stdint.h>

volatile uint8_t ticks;
volatile uint16_t mixed;
uint16_t scratch[512];
const char *text;

__attribute__((noinline)) uint16_t mix(uint16_t state, uint8_t tick) {
    return state + state + tick;
}

__attribute__((noinline)) void report(uint16_t state) {
    mixed = state;
}

void unused(void) {
    ticks = 0;
}

void loop(void) {
    uint16_t state = 5381;
    ticks = 0;
    for (;;) {
        uint8_t tick = ticks + 1;
        ticks = tick;
        state = mix(state, tick);
        report(state);
    }
}

#ifdef __AVR__
__asm__(".pushsection .vectors, \"ax\"\n"
        "clr r1\n ldi r28, 0xff\n ldi r29, 8\n out 0x3d, r28\n out 0x3e, r29\n jmp loop\n"
        ".popsection");
#else
__asm__(".global _start\n_start: mov #0x1000, r1\n br #loop\n"
        ".pushsection .reset, \"a\"\n .short _start\n .popsection");
#endif
