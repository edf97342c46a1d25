/* Kinds of work for the mock suite. The debugger puts one in `work`, and `done` is called with its result. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define APART __attribute__((noipa))

extern uint32_t stack_top;
uint32_t (*volatile work)(void);
volatile uint32_t rounds, never_written;
static volatile uint32_t ticks, switches;
static uint32_t seed = 1, words[4096];

static uint32_t next(void) { return (seed = seed * 1664525 + 1013904223) >> 8; }

APART uint32_t checksum(void) {
    uint32_t crc = next();
    for (uint32_t at = 0; at < 1024; at++) {
        crc ^= ((uint8_t *)words)[at] + at;
        for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xedb88320 : crc >> 1;
    }
    return crc;
}

static int by_value(const void *one, const void *other) { return *(const int *)one - *(const int *)other; }

APART uint32_t sorting(void) {
    for (int at = 0; at < 256; at++) words[at] = next();
    qsort(words, 256, sizeof *words, by_value);
    return words[100];
}

APART uint32_t text(void) {
    char line[80], *end;
    snprintf(line, sizeof line, "%lu sensor %-8s %#lx %5d", next(), "left", next(), (int)next() % 1000);
    return strtoul(line, &end, 10) + strlen(end) + (strstr(line, "left") - line);
}

APART uint32_t filter(void) {
    static float samples[256], state[4][2];
    float sum = 0;
    for (int at = 0; at < 256; at++) {
        float x = (int)(next() % 2001 - 1000) / 1000.0f;
        for (int stage = 0; stage < 4; stage++) {
            float y = 0.2929f * x + state[stage][0];
            state[stage][0] = 0.5858f * x - 0.013f * y + state[stage][1];
            state[stage][1] = 0.2929f * x - 0.1716f * y;
            x = y;
        }
        sum += (samples[at] = x) * x;
    }
    return 1000 * sqrtf(sum) + samples[9];
}

APART uint32_t maths(void) {
    double x = next() / 4e6;
    return 1e6 * fabs(sin(x) * exp(x) + log(x + 1));
}

APART uint32_t interpreter(void) {
    static const uint8_t program[] = {0, 7, 1, 2, 0, 3, 4, 5, 1, 6, 0, 9, 3, 7, 8, 2, 9};
    uint32_t stack[16] = {next()}, *top = stack;
    for (int left = 200, at = 0; left;) switch (program[at++]) {
        case 0: *++top = program[at++]; break;
        case 1: top[1] = top[0], top++; break;
        case 2: top--, *top += top[1]; break;
        case 3: top--, *top ^= top[1]; break;
        case 4: top--, *top *= top[1]; break;
        case 5: top--, *top -= top[1]; break;
        case 6: *top >>= 3; break;
        case 7: *top = ~*top; break;
        case 8: *top /= left; break;
        default: at = 0, left--;
    }
    return *stack;
}

APART static uint32_t fibonacci(uint32_t n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

APART uint32_t recursion(void) { return fibonacci(15 + next() % 2); }

APART uint32_t copying(void) {
    memset(words, next(), 8000);
    memcpy(words + 2048, (char *)words + next() % 4, 8000);
    return memcmp(words, words + 2048, 4000) + words[3000];
}

APART uint32_t interrupts(void) {
    REGISTER(0xe000ed04) = 1 << 28;
    __asm__ volatile("dsb; isb; cpsid i" ::: "memory");
    for (int at = 0; at < 16; at++) words[at] += next();
    __asm__ volatile("cpsie i" ::: "memory");
    return switches;
}

static void on_tick(void) { ticks++; }
static void on_switch(void) { switches++; }

/* QEMU is slow in a page that has a breakpoint. */
__attribute__((section(".apart"), noipa)) void done(uint32_t result) {}

APART static void run(void) {
    uint32_t result = 0;
    for (uint32_t left = rounds; left; left--) result = result * 31 + work();
    done(result);
}

void reset(void) {
    REGISTER(0xe000ed88) = 0xf00000;
    REGISTER(0xe000e014) = 124999;
    REGISTER(0xe000e010) = 7;
    run();
    for (;;) {}
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {&stack_top, reset, [14] = on_switch, on_tick};
