#include "kernel.h"

#define PRIORITIES 4
#ifndef MAX_TASKS
#define MAX_TASKS 10
#endif

#ifdef WITH_CURRENT_ARRAY
Task *volatile pxCurrentTCBs[1];
#else
Task *volatile pxCurrentTCB;
#endif
static List pxReadyTasksLists[PRIORITIES], xDelayedTaskList1, xSuspendedTaskList;
static volatile uint32_t uxCurrentNumberOfTasks, xTickCount, xSchedulerRunning;

static Task tasks[MAX_TASKS];
static StackType_t idle_stack[64] __attribute__((aligned(16)));
/* In place of a heap. */
static uintptr_t pool[4 * sizeof(struct QueueDefinition) / sizeof(uintptr_t)];
static uint32_t queue_count;

static Item *end_of(List *list) { return (Item *)&list->xListEnd; }

static void list_init(List *list) {
  list->xListEnd.xItemValue = FOR_EVER;
  list->pxIndex = list->xListEnd.pxNext = list->xListEnd.pxPrevious = end_of(list);
}

static void list_append(List *list, Item *item) {
  item->pxNext = end_of(list);
  item->pxPrevious = list->xListEnd.pxPrevious;
  item->pxPrevious->pxNext = item;
  list->xListEnd.pxPrevious = item;
  item->pvContainer = list;
  list->uxNumberOfItems++;
}

static void list_remove(Item *item) {
  if (!item->pvContainer) return;
  item->pxNext->pxPrevious = item->pxPrevious;
  item->pxPrevious->pxNext = item->pxNext;
  item->pvContainer->uxNumberOfItems--;
  item->pvContainer = NULL;
}

static void make_ready(Task *task) {
  list_remove(&task->xEventListItem);
  list_remove(&task->xStateListItem);
  list_append(&pxReadyTasksLists[task->uxPriority], &task->xStateListItem);
}

static void wake_first(List *waiters) {
  if (waiters->uxNumberOfItems) make_ready(waiters->xListEnd.pxNext->pvOwner);
}

static void block(List *waiters, uint32_t ticks) {
  Task *task = pxCurrentTCB;
  list_remove(&task->xStateListItem);
  task->xStateListItem.xItemValue = xTickCount + ticks;
  list_append(ticks == FOR_EVER ? &xSuspendedTaskList : &xDelayedTaskList1, &task->xStateListItem);
  if (waiters) list_append(waiters, &task->xEventListItem);
  port_yield();
}

void vTaskSwitchContext(void) {
  List *list = &pxReadyTasksLists[PRIORITIES - 1];
  while (list->uxNumberOfItems == 0) list--;
  pxCurrentTCB = list->xListEnd.pxNext->pvOwner;
  xSchedulerRunning = 1;
}

/* Time passes only while no other task is ready, so every run is the same. */
static void idle(void) {
  for (;;) {
    xTickCount++;
    for (Task *task = tasks; task < tasks + uxCurrentNumberOfTasks; task++)
      if (task->xStateListItem.pvContainer == &xDelayedTaskList1 && task->xStateListItem.xItemValue == xTickCount)
        make_ready(task);
    port_yield();
  }
}

void task_create(const char *name, void (*entry)(void), uint32_t priority, StackType_t *stack, size_t bytes) {
  if (uxCurrentNumberOfTasks == 0) {
    for (int each = 0; each < PRIORITIES; each++) list_init(&pxReadyTasksLists[each]);
    list_init(&xDelayedTaskList1);
    list_init(&xSuspendedTaskList);
  }
  Task *task = &tasks[uxCurrentNumberOfTasks++];
  StackType_t *top = stack + bytes / sizeof *stack;
  for (size_t at = 0; at < sizeof task->pcTaskName - 1 && name[at]; at++) task->pcTaskName[at] = name[at];
#ifndef WITHOUT_FILL
  for (size_t at = 0; at < bytes; at++) ((uint8_t *)stack)[at] = 0xa5;
#endif
#ifndef WITHOUT_STACK_END
  task->pxEndOfStack = (StackType_t *)((uintptr_t)(top - 1) & ~(uintptr_t)STACK_ALIGNMENT_MASK);
#endif
  task->pxStack = stack;
  task->uxPriority = priority;
  task->xStateListItem.pvOwner = task->xEventListItem.pvOwner = task;
  task->pxTopOfStack = port_first_context(task, top, entry);
  make_ready(task);
}

void task_delay(uint32_t ticks) { block(NULL, ticks); }

void task_wait_for_notification(void) {
  pxCurrentTCB->ucNotifyState = 1;
  block(NULL, FOR_EVER);
}

QueueHandle_t queue_create(uint32_t *words, uint32_t length) {
  QueueHandle_t queue = (QueueHandle_t)pool + queue_count++;
  list_init(&queue->xTasksWaitingToSend);
  list_init(&queue->xTasksWaitingToReceive);
  queue->pcHead = queue->pcWriteTo = words;
  queue->uxLength = length;
  queue->uxItemSize = words ? sizeof *words : 0;
  return queue;
}

void queue_send(QueueHandle_t queue, uint32_t word) {
  while (queue->uxMessagesWaiting == queue->uxLength) block(&queue->xTasksWaitingToSend, FOR_EVER);
  queue->pcHead[queue->uxMessagesWaiting++] = word;
  wake_first(&queue->xTasksWaitingToReceive);
}

uint32_t queue_receive(QueueHandle_t queue) {
  while (queue->uxMessagesWaiting == 0) block(&queue->xTasksWaitingToReceive, FOR_EVER);
  uint32_t word = queue->pcHead[0];
  for (uint32_t at = 1; at < queue->uxMessagesWaiting; at++) queue->pcHead[at - 1] = queue->pcHead[at];
  queue->uxMessagesWaiting--;
  wake_first(&queue->xTasksWaitingToSend);
  return word;
}

SemaphoreHandle_t mutex_create(void) { return queue_create(NULL, 1); }

void mutex_take(SemaphoreHandle_t mutex) {
  while (mutex->u.xSemaphore.xMutexHolder) block(&mutex->xTasksWaitingToReceive, FOR_EVER);
  mutex->u.xSemaphore.xMutexHolder = pxCurrentTCB;
}

void mutex_give(SemaphoreHandle_t mutex) {
  mutex->u.xSemaphore.xMutexHolder = NULL;
  wake_first(&mutex->xTasksWaitingToReceive);
}

void vTaskStartScheduler(void) {
  task_create("IDLE", idle, 0, idle_stack, sizeof idle_stack);
  port_start();
  for (;;) {
  }
}
