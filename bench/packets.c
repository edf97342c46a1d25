/* Firmware to step through: a loop with a call in it, three calls deep, among ordinary locals. */
#include <stdint.h>

extern uint32_t stack_top;

struct header {
    uint8_t kind, flags;
    uint16_t length;
};

static uint8_t payload[64];
volatile uint32_t sent;

static uint32_t rotate(uint32_t word) {
    return word << 1 | word >> 31;
}

static uint32_t checksum(const struct header *header, const uint8_t *bytes) {
    uint32_t sum = header->kind;
    uint32_t zeros = 0;
    for (uint32_t at = 0; at < header->length; at++) {
        uint8_t byte = bytes[at];
        sum = rotate(sum) + byte;
        if (byte == 0)
            zeros++;
    }
    return sum ^ zeros;
}

static void send(uint8_t kind) {
    struct header header = {kind, 0, sizeof payload};
    sent = checksum(&header, payload);
}

int main(void) {
    for (uint8_t kind = 1;; kind++)
        send(kind);
}

void reset(void) {
    main();
}

static void fault(void) {
    for (;;) {
    }
}

__attribute__((section(".vectors"), used)) static const void *const vectors[16] = {&stack_top, reset, fault, fault};
