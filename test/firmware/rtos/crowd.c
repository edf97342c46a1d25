/* For the kernel in examples/tasks: WORKERS tasks of one name, and one that overflows its stack when it is told to. */
#include "kernel.h"

typedef struct A_BLOCK_LINK {
  struct A_BLOCK_LINK *pxNextFreeBlock;
  size_t xBlockSize;
} BlockLink;

/* Each stack follows a header, as in FreeRTOS's heap. */
static uint8_t heap[(WORKERS + 2) * (sizeof(BlockLink) + 512)] __attribute__((aligned(8)));
static size_t taken;
struct {
  int channel;
  SemaphoreHandle_t locks[2];
} radio;
volatile uint32_t beats, depth;

static void start(const char *name, void (*entry)(void), uint32_t priority) {
  BlockLink *block = (BlockLink *)(heap + taken);
  taken += sizeof *block + 512;
  block->xBlockSize = 0x80000000 | (sizeof *block + 512);
  task_create(name, entry, priority, (StackType_t *)(block + 1), 512);
}

static void worker(void) {
  mutex_take(radio.locks[1]);
  for (;;) task_delay(1000);
}

void at_bottom(void) {}

static void descend(uint32_t levels) {
  volatile uint32_t words[8];
  for (int at = 0; at < 8; at++) words[at] = levels;
  if (words[0]) descend(levels - 1);
  else at_bottom();
}

void heartbeat(void) { beats++; }

static void diver(void) {
  for (;;) {
    task_delay(2);
    heartbeat();
    descend(depth);
  }
}

int main(void) {
  radio.locks[1] = mutex_create();
  for (int each = 0; each < WORKERS; each++) start("worker", worker, 1);
  start("diver", diver, 2);
  vTaskStartScheduler();
}
