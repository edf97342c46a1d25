#include <stdint.h>

extern uint32_t bss_start[], bss_end[], stack_top[];
int main(void);
void SVC_Handler(void) __attribute__((weak));
void PendSV_Handler(void);

void Reset_Handler(void) {
  for (uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
  main();
}

void HardFault_Handler(void) {
  for (;;) {
  }
}

__attribute__((section(".vectors"), used)) static void *const vectors[16] = {
    stack_top, Reset_Handler, [3] = HardFault_Handler, [11] = SVC_Handler, [14] = PendSV_Handler,
};
