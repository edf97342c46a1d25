/* A driver under two layers, and variables to watch. */
#include <stdint.h>

#define KEPT __attribute__((noinline, used))

struct settings { int16_t gain; uint8_t pins[3]; const char *name; };

struct settings settings = {2, {1, 2, 3}, "probe"};
int32_t readings, last, sum = 77;

KEPT int32_t bus_read(uint8_t address) {
    readings++;
    return address;
}

static inline __attribute__((always_inline)) int32_t corrected(uint8_t address) {
    int32_t raw = bus_read(address);
    return raw + 1;
}

KEPT int32_t measure(uint8_t channel) {
    int32_t offset = 100;
    int32_t value = corrected(channel);
    return value * settings.gain + offset;
}

KEPT void add_to(int32_t *total, int32_t amount) {
    *total += amount;
}

KEPT int32_t accumulate(int32_t depth) {
    int32_t sum = 1;
    add_to(&sum, 2);
    if (depth > 0)
        sum += accumulate(depth - 1);
    return sum;
}

KEPT int32_t unrelated(int32_t seed) {
    volatile int32_t scratch[8];
    for (int i = 0; i < 8; i++)
        scratch[i] = seed;
    return scratch[0];
}

int main(void) {
    for (uint8_t channel = 1; channel <= 6; channel++)
        last = measure(channel);
    settings.pins[1] = 9;
    accumulate(2);
    unrelated(99);
    return 0;
}
