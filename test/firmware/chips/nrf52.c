/* As stm32.c, with P0.17 and P1.6. The LED is toggled by a timer through PPI, and the UART uses DMA. */
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define CLOCK(offset) REGISTER(0x40000000 + (offset))
#define UARTE(offset) REGISTER(0x40002000 + (offset))
#define GPIOTE(offset) REGISTER(0x40006000 + (offset))
#define TIMER(offset) REGISTER(0x40009000 + (offset))
#define PPI(offset) REGISTER(0x4001f000 + (offset))
enum { UART_IRQ = 2, PIN_IRQ = 6 };

extern uint32_t stack_top;
volatile uint32_t presses;
static volatile char sent, received;

static void put(char byte) {
    sent = byte;
    UARTE(0x120) = 0;
    UARTE(0x008) = 1;
    while (!UARTE(0x120)) {}
}

static void on_uart(void) {
    UARTE(0x110) = 0;
    put(received + 1);
    UARTE(0) = 1;
}

static void on_pin(void) {
    GPIOTE(0x104) = 0;
    presses++;
}

void reset(void) {
    CLOCK(0) = 1;
    while (!CLOCK(0x100)) {}
    REGISTER(0x50000a00 + 4 * 6) = 3 << 2;
    GPIOTE(0x510) = 3 | 17 << 8 | 3 << 16;
    GPIOTE(0x514) = 1 | (32 + 6) << 8 | 2 << 16;
    GPIOTE(0x304) = 2;

    PPI(0x510) = (uint32_t)&TIMER(0x140);
    PPI(0x514) = (uint32_t)&GPIOTE(0);
    PPI(0x504) = 1;
    TIMER(0x508) = 3;
    TIMER(0x540) = 100000;
    TIMER(0) = TIMER(0x200) = 1;

    UARTE(0x524) = 0x01d60000;
    UARTE(0x500) = 8;
    UARTE(0x534) = (uint32_t)&received;
    UARTE(0x544) = (uint32_t)&sent;
    UARTE(0x538) = UARTE(0x548) = 1;
    for (const char *next = "ready\n"; *next; next++) put(*next);
    UARTE(0x304) = 1 << 4;
    UARTE(0) = 1;
    REGISTER(0xe000e100) = 1 << UART_IRQ | 1 << PIN_IRQ;
    for (;;) __asm__ volatile("wfi");
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    &stack_top, reset, [16 + UART_IRQ] = on_uart, [16 + PIN_IRQ] = on_pin};
