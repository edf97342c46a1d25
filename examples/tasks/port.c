/* For a Cortex-M0. A task's saved registers are r4 to r11, below those that the hardware stacks. */
#include "kernel.h"

#define ICSR (*(volatile uint32_t *)0xe000ed04)
#define PENDSVSET (1u << 28)

StackType_t *port_first_context(Task *task, StackType_t *top, void (*entry)(void)) {
  (void)task;
  top[-1] = 1u << 24;
  top[-2] = (StackType_t)entry & ~1u;
  top[-3] = 0;
  return top - 16;
}

void port_yield(void) {
  ICSR = PENDSVSET;
  __asm volatile("dsb\n isb" ::: "memory");
}

void port_start(void) { __asm volatile("svc 0"); }

__attribute__((naked)) void SVC_Handler(void) {
  __asm volatile(
      ".syntax unified\n"
      "bl vTaskSwitchContext\n"
      "ldr r0, =pxCurrentTCB\n ldr r0, [r0]\n ldr r0, [r0]\n"
      "ldmia r0!, {r4-r7}\n adds r0, #16\n msr psp, r0\n"
      "ldr r0, =0xfffffffd\n bx r0\n .ltorg");
}

__attribute__((naked)) void PendSV_Handler(void) {
  __asm volatile(
      ".syntax unified\n"
      "mrs r0, psp\n subs r0, #32\n mov r1, r0\n"
      "stmia r1!, {r4-r7}\n"
      "mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n stmia r1!, {r4-r7}\n"
      "ldr r4, =pxCurrentTCB\n ldr r1, [r4]\n str r0, [r1]\n"
      "cpsid i\n mov r5, lr\n bl vTaskSwitchContext\n mov lr, r5\n cpsie i\n"
      "ldr r0, [r4]\n ldr r0, [r0]\n mov r1, r0\n adds r1, #16\n"
      "ldmia r1!, {r4-r7}\n mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n"
      "ldmia r0!, {r4-r7}\n msr psp, r1\n bx lr\n .ltorg");
}
