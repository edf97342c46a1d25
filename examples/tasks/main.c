/* A data logger with a bug: two of its tasks take the same two locks in opposite orders. */
#include "kernel.h"

SemaphoreHandle_t bus_lock, flash_lock;
QueueHandle_t samples;
static uint32_t sample_words[4];
volatile uint32_t beats, last_stored;

static void store(uint32_t sample) {
  mutex_take(flash_lock);
  task_delay(2); /* The page is erased. */
  mutex_take(bus_lock);
  last_stored = sample;
  mutex_give(bus_lock);
  mutex_give(flash_lock);
}

static void logger(void) {
  for (;;) store(queue_receive(samples));
}

static void check_for_update(void) {
  mutex_take(bus_lock);
  mutex_take(flash_lock);
  mutex_give(flash_lock);
  mutex_give(bus_lock);
}

static void updater(void) {
  for (;;) {
    task_delay(5);
    check_for_update();
  }
}

static void sensor(void) {
  for (uint32_t sample = 20;; sample++) {
    queue_send(samples, sample);
    task_delay(4);
  }
}

static void button(void) {
  for (;;) task_wait_for_notification();
}

__attribute__((noinline)) void heartbeat(void) { beats++; }

static void watchdog(void) {
  for (;;) {
    task_delay(50);
    heartbeat();
  }
}

#define START(entry, priority)                                          \
  static StackType_t entry##_stack[128] __attribute__((aligned(16))); \
  task_create(#entry, entry, priority, entry##_stack, sizeof entry##_stack)

int main(void) {
  bus_lock = mutex_create();
  flash_lock = mutex_create();
  samples = queue_create(sample_words, 4);
  START(sensor, 2);
  START(logger, 1);
  START(updater, 1);
  START(button, 2);
  START(watchdog, 3);
  vTaskStartScheduler();
}
