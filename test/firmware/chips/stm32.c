/* For the family F. It runs at 48 MHz, toggles PA5 every 100 ms, counts presses of PC13, and echoes each byte plus one. */
#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TIM3(offset) REGISTER(0x40000400 + (offset))
#define USART2(offset) REGISTER(0x40004400 + (offset))

#if F == 4
#define RCC(offset) REGISTER(0x40023800 + (offset))
enum { CFGR = 8, APB1ENR = 0x40, PORT_A = 0x40020000, ODR = 0x14, EXTI = 0x40013c00, SYSCFG = 0x40013800 };
#else
#define RCC(offset) REGISTER(0x40021000 + (offset))
enum { CFGR = 4, APB1ENR = 0x1c, PORT_A = F ? 0x40010800 : 0x48000000, ODR = F ? 0x0c : 0x14 };
enum { EXTI = 0x40010400, SYSCFG = 0x40010000 };
#endif

#if F == 0
enum { TIMER_IRQ = 16, UART_IRQ = 28, PIN_IRQ = 7, CR1 = 0, BRR = 0xc, SR = 0x1c, RDR = 0x24, TDR = 0x28, UE = 1 };
#else
enum { TIMER_IRQ = 29, UART_IRQ = 38, PIN_IRQ = 40, CR1 = 0xc, BRR = 8, SR = 0, RDR = 4, TDR = 4, UE = 1 << 13 };
#endif
enum { PORT_C = PORT_A + 0x800 };

extern uint32_t stack_top;
volatile uint32_t presses;

static void put(char byte) {
    while (!(USART2(SR) & 1 << 7)) {}
    USART2(TDR) = byte;
}

static void on_timer(void) {
    TIM3(0x10) = 0;
    REGISTER(PORT_A + ODR + 4) = REGISTER(PORT_A + ODR) & 1 << 5 ? 1 << 21 : 1 << 5;
}

static void on_uart(void) { put(USART2(RDR) + 1); }

static void on_pin(void) {
    REGISTER(EXTI + 0x14) = 1 << 13;
    presses++;
}

static void start_clocks(void) {
    RCC(0) |= 1 << 16;
    while (!(RCC(0) & 1 << 17)) {}
#if F == 4
    RCC(4) = 1 << 22 | 1 << 16 | 192 << 6 | 8;
#else
    RCC(CFGR) = 4 << 18 | 1 << 16;
#endif
    RCC(0) |= 1 << 24;
    while (!(RCC(0) & 1 << 25)) {}
    RCC(CFGR) |= 2;
    while ((RCC(CFGR) & 0xc) != 8) {}
    RCC(APB1ENR) = 1 << 17 | 1 << 1;
}

static void set_up_pins(void) {
#if F == 1
    RCC(0x18) = 0x15;
    REGISTER(PORT_A) = 0x44244444;
    REGISTER(PORT_C + 4) = 0x44844444;
    REGISTER(PORT_C + ODR) = 1 << 13;
#else
    RCC(F ? 0x30 : 0x14) |= 5 << (F ? 0 : 17);
    REGISTER(PORT_A) |= 1 << 10;
    REGISTER(PORT_C + 0xc) = 1 << 26;
#endif
    REGISTER(SYSCFG + 0x14) = 2 << 4;
    REGISTER(EXTI + 0xc) = REGISTER(EXTI) = 1 << 13;
}

static void enable(int irq) { REGISTER(0xe000e100 + irq / 32 * 4) = 1u << irq % 32; }

void reset(void) {
    start_clocks();
    set_up_pins();
    USART2(BRR) = 48000000 / 115200;
    USART2(CR1) = UE | 1 << 5 | 0xc;
    TIM3(0x28) = 4799;
    TIM3(0x2c) = 999;
    TIM3(0x14) = 1;
    TIM3(0x10) = 0;
    TIM3(0xc) = TIM3(0) = 1;
    for (const char *next = "ready\n"; *next; next++) put(*next);
    enable(TIMER_IRQ);
    enable(UART_IRQ);
    enable(PIN_IRQ);
    for (;;) __asm__ volatile("wfi");
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    &stack_top, reset, [16 + TIMER_IRQ] = on_timer, [16 + UART_IRQ] = on_uart, [16 + PIN_IRQ] = on_pin};
