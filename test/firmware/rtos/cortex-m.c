/*
 * Ports of the kernel in examples/tasks, which save a task's registers in the ways that FreeRTOS's ports do. WORDS is
 * how many lie below the hardware's frame, and EXC_RETURN is where that is among them.
 */
#include "kernel.h"

#define TOP_TO(register) "ldr " register ", =pxCurrentTCB\n ldr " register ", [" register "]\n"
#define IF_FLOATS(instruction) "tst lr, #16\n it eq\n" instruction "\n"

#if defined(M0_WITH_EXC_RETURN)
#define WORDS 9
#define EXC_RETURN 0
#define SAVE \
  "subs r0, #36\n str r0, [r2]\n mov r3, lr\n stmia r0!, {r3-r7}\n" \
  "mov r4, r8\n mov r5, r9\n mov r6, r10\n mov r7, r11\n stmia r0!, {r4-r7}\n"
#define LOAD \
  "mov r1, r0\n adds r0, #20\n ldmia r0!, {r4-r7}\n mov r8, r4\n mov r9, r5\n mov r10, r6\n mov r11, r7\n" \
  "ldmia r1!, {r3-r7}\n mov lr, r3\n"
#elif defined(M3)
#define WORDS 8
#define SAVE "stmdb r0!, {r4-r11}\n str r0, [r2]\n"
#define LOAD "ldmia r0!, {r4-r11}\n mvn lr, #2\n"
#elif defined(M3_WITH_CONTROL)
#define WORDS 9
#define SAVE "mrs r1, control\n stmdb r0!, {r1, r4-r11}\n str r0, [r2]\n"
#define LOAD "ldmia r0!, {r1, r4-r11}\n mvn lr, #2\n"
#elif defined(M4F)
#define WORDS 9
#define EXC_RETURN 8
#define SAVE IF_FLOATS("vstmdbeq r0!, {s16-s31}") "stmdb r0!, {r4-r11, lr}\n str r0, [r2]\n"
#define LOAD "ldmia r0!, {r4-r11, lr}\n" IF_FLOATS("vldmiaeq r0!, {s16-s31}")
#elif defined(M33)
#define WORDS 10
#define EXC_RETURN 1
#define SAVE IF_FLOATS("vstmdbeq r0!, {s16-s31}") "mov r1, r2\n mov r3, lr\n stmdb r0!, {r2-r11}\n str r0, [r1]\n"
#define LOAD "ldmia r0!, {r2-r11}\n mov lr, r3\n" IF_FLOATS("vldmiaeq r0!, {s16-s31}")
#elif defined(WITH_MPU)
/* The context is in the TCB, 36 bytes in: 33 floats if any, CONTROL, r4 to r11, EXC_RETURN, PSP, the hardware's frame. */
#define SAVE \
  "add r1, r2, #36\n" IF_FLOATS("vstmiaeq r1!, {s16-s31}") IF_FLOATS("addeq r1, #68") \
  "stmia r1!, {r3-r11, lr}\n ldmia r0, {r4-r11}\n stmia r1!, {r0, r4-r11}\n str r1, [r2]\n"
#define LOAD \
  "sub r1, r0, #36\n ldr r0, [r1]\n ldmdb r1!, {r3-r11, lr}\n sub r1, #68\n" IF_FLOATS("vldmdbeq r1!, {s16-s31}")
#endif

StackType_t *port_first_context(Task *task, StackType_t *top, void (*entry)(void)) {
  top[-1] = 1u << 24;
  top[-2] = (StackType_t)entry & ~1u;
  top[-3] = 0;
#ifdef WITH_MPU
  uint32_t *context = task->xMPUSettings.ulContext;
  context[9] = 0xfffffffd;
  context[10] = (uint32_t)(top - 8);
  return (StackType_t *)context + 19;
#else
#ifdef EXC_RETURN
  top[-8 - WORDS + EXC_RETURN] = 0xfffffffd;
#endif
  return top - 8 - WORDS;
#endif
}

void port_yield(void) {
#ifdef __ARM_FP
  /* Tasks of odd priority use the FPU, and so have the larger frame. */
  if (pxCurrentTCB->uxPriority % 2) __asm volatile("vmov.f32 s16, #1.5\n vmov.f32 s0, #2.5");
#endif
  *(volatile uint32_t *)0xe000ed04 = 1u << 28;
  __asm volatile("dsb\n isb" ::: "memory");
}

void port_start(void) {
#ifdef __ARM_FP
  *(volatile uint32_t *)0xe000ed88 = 15u << 20;
#endif
  __asm volatile("svc 0");
}

#define SWITCH_IN "bl vTaskSwitchContext\n cpsie i\n" TOP_TO("r0") "ldr r0, [r0]\n" LOAD "msr psp, r0\n bx lr\n .ltorg"

__attribute__((naked)) void SVC_Handler(void) { __asm volatile(".syntax unified\n" SWITCH_IN); }

__attribute__((naked)) void xPortPendSVHandler(void) {
  __asm volatile(".syntax unified\n mrs r0, psp\n" TOP_TO("r2") SAVE "cpsid i\n" SWITCH_IN);
}

/* As many projects join the kernel to their vector table. */
__attribute__((naked)) void PendSV_Handler(void) { __asm volatile("b xPortPendSVHandler"); }
