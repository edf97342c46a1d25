extern char stack_top[];
int main(void);

void reset(void) {
#ifdef __ARM_FP
    *(volatile unsigned *)0xe000ed88 = 0xf << 20;
#endif
    main();
    for (;;) {
    }
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {stack_top, reset};
