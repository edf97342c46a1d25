/* Waits, in several ways, for registers that no mock models. */
#include "../bare.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
volatile uint32_t rounds;

NOINLINE void failed(void) {
    for (;;) {}
}

NOINLINE void done(void) {
    for (;;) rounds++;
}

int main(void) {
    REGISTER(0x40010000) = 0x101;
    while (!(REGISTER(0x40010000) & 1 << 17)) {}
    REGISTER(0x40010000) &= ~1; /* This stores the bit that a hook gave. */
    while (REGISTER(0x40010000) & 1 << 8) REGISTER(0x40010004) = 0xaaaa;
    while ((*(volatile uint8_t *)0x40010009 & 0xc) != 0xc) {}
    while (REGISTER(0x4001000c) != 0x12345678) {}
    for (int tries = 0; !(REGISTER(0x40010010) & 0x12); tries++)
        if (tries == 30) failed();
    while (REGISTER(0x40010000) & 1 << 17) {}
    done();
}
