/* RTT with three channels up and two down. It greets on 0, writes each byte value to 2, and then echoes channel 1. */
#include "bare.h"

struct ring {
    const char *name;
    volatile unsigned char *start;
    unsigned size, write, read, flags;
};

volatile struct {
    char signature[16];
    int channels_up, channels_down;
    struct ring up[3], down[2];
} _SEGGER_RTT;

static unsigned char text[16], echoed[97], values[300], to_echo[61];

static void put(volatile struct ring *ring, unsigned char byte) {
    unsigned next = ring->write + 1 == ring->size ? 0 : ring->write + 1;
    while (next == ring->read) {}
    ring->start[ring->write] = byte;
    ring->write = next;
}

static unsigned char get(volatile struct ring *ring) {
    while (ring->read == ring->write) {}
    unsigned char byte = ring->start[ring->read];
    ring->read = ring->read + 1 == ring->size ? 0 : ring->read + 1;
    return byte;
}

NOINLINE void written(void) {
    __asm volatile("");
}

#define GIVE(ring, buffer) (_SEGGER_RTT.ring.start = buffer, _SEGGER_RTT.ring.size = sizeof buffer)

int main(void) {
    _SEGGER_RTT.channels_up = 3;
    _SEGGER_RTT.channels_down = 2;
    GIVE(up[0], text);
    GIVE(up[1], echoed);
    GIVE(up[2], values);
    GIVE(down[1], to_echo);
    for (int at = 9; at >= 0; at--)
        _SEGGER_RTT.signature[at] = "TTR REGGES"[9 - at];
    for (const char *at = "hello\n"; *at; at++)
        put(&_SEGGER_RTT.up[0], *at);
    for (int value = 0; value < 256; value++)
        put(&_SEGGER_RTT.up[2], value);
    written();
    for (;;)
        put(&_SEGGER_RTT.up[1], get(&_SEGGER_RTT.down[1]));
}
