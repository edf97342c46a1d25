/*
 * A port of the kernel in examples/tasks, whose trap handler has labels and no size, and moves to a stack of its own.
 * The pc is in a frame's first word, and ra in word FIRST. With WITH_CURRENT_ARRAY, it is laid out as ESP-IDF's.
 */
#include "kernel.h"

#define TEXT(number) #number
#define NUMBER(macro) TEXT(macro)
#define WORDS 32

extern uint32_t bss_start[], bss_end[];
static uint32_t interrupt_stack[128] __attribute__((aligned(16)));
int main(void);

#ifdef WITH_CURRENT_ARRAY
uint32_t *xIsrStackTop[1];
#define HANDLER "_interrupt_handler"
#define LEAVE_TASK "call rtos_int_enter\n"
#else
uint32_t *xISRStackTop;
#define HANDLER "freertos_risc_v_trap_handler"
#define LEAVE_TASK "lw t0, pxCurrentTCB\n sw sp, 0(t0)\n lw sp, xISRStackTop\n"
#endif

__asm(
    ".macro each op\n .set at, " NUMBER(FIRST) "\n"
    ".irp n, 1,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n"
    "\\op x\\n, at * 4(sp)\n .set at, at + 1\n .endr\n .endm\n"
    ".pushsection .vectors, \"ax\"\n .global Reset_Handler\n"
    "Reset_Handler: la sp, stack_top\n la t0, " HANDLER "\n csrw mtvec, t0\n call start\n"
    ".balign 4\n" HANDLER ":\n"
    "addi sp, sp, -128\n each sw\n csrr a1, mepc\n addi a1, a1, 4\n sw a1, 0(sp)\n" LEAVE_TASK
    "csrr a0, mcause\n li t0, 11\n beq a0, t0, choose\n"
    "unexpected: call on_fault\n"
    "choose: call vTaskSwitchContext\n"
#ifdef WITH_CURRENT_ARRAY
    "call rtos_int_exit\n j restore\n"
    "rtos_int_enter: lw t0, pxCurrentTCBs\n sw sp, 0(t0)\n lw sp, xIsrStackTop\n ret\n"
    "rtos_int_exit: lw t0, pxCurrentTCBs\n lw sp, 0(t0)\n ret\n"
#else
    "lw t0, pxCurrentTCB\n lw sp, 0(t0)\n"
#endif
    "restore: lw t0, 0(sp)\n csrw mepc, t0\n each lw\n addi sp, sp, 128\n mret\n .popsection");

void on_fault(void) {
  for (;;) {
  }
}

void start(void) {
  for (uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
  main();
}

StackType_t *port_first_context(Task *task, StackType_t *top, void (*entry)(void)) {
  top[-WORDS] = (StackType_t)entry;
  top[-WORDS + FIRST] = 0;
  return top - WORDS;
}

void port_yield(void) { __asm volatile("ecall" ::: "memory"); }

void port_start(void) {
  static Task nobody;
  pxCurrentTCB = &nobody;
#ifdef WITH_CURRENT_ARRAY
  xIsrStackTop[0] = interrupt_stack + 128;
#else
  xISRStackTop = interrupt_stack + 128;
#endif
  port_yield();
}
