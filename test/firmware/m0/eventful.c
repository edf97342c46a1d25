/* Computes, waits and sleeps, among ticks, interrupts, a sensor, a UART's data register, calls to itself in RAM, and resets. */
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SENSOR REGISTER(0x40000100)
#define LAMP REGISTER(0x30000000)
#define UART REGISTER(0x40000200)

extern uint32_t stack_top;
volatile uint32_t ticks, presses, rounds, boots, total;
volatile float level;
static uint32_t table[1024];
static volatile uint16_t code[2];

static void on_tick(void) {
    ticks++;
#ifdef __ARM_FP
    level = level * 0.9f + total % 100;
#endif
}

static void on_press(void) { presses += SENSOR; }

__attribute__((noinline)) static uint32_t now(void) { return ticks; }

__attribute__((noinline)) void end_round(void) { rounds++; }

__attribute__((noinline)) static void work(void) {
    for (uint32_t at = 0; at < 1500; at++) {
        uint32_t *entry = &table[(total * 31 + at) & 1023];
        total += *entry & 1 ? *entry >> 3 : ticks;
        *entry ^= total;
    }
    if (rounds % 16 == 0) {
        code[0] = 0x3000 | (total & 0xff);
        code[1] = 0x4770;
    }
    total = ((uint32_t(*)(uint32_t))((uint32_t)code | 1))(total) + SENSOR;
    LAMP = total;
    uint32_t byte = UART;
    if (byte) UART = byte + 1;
    for (uint32_t start = now(); now() - start < 3;) {}
    __asm__ volatile("wfi; cpsid i; wfi; cpsie i");
    total += REGISTER(0xe000e018);
    end_round();
    if (rounds % 7 == 0) REGISTER(0xe000ed0c) = 0x05fa0004;
}

void reset(void) {
    boots++;
    REGISTER(0xe000ed88) = 0xf00000;
    REGISTER(0xe000e100) = 1;
    REGISTER(0xe000e014) = 4321;
    REGISTER(0xe000e010) = 7;
    for (;;) work();
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {&stack_top, reset, [15] = on_tick, on_press};
