/* A small cooperative kernel that keeps its tasks in the structures that FreeRTOS has, under the same names. */
#include <stddef.h>
#include <stdint.h>

typedef uintptr_t StackType_t;
typedef struct QueueDefinition *QueueHandle_t;
typedef QueueHandle_t SemaphoreHandle_t;

#define FOR_EVER UINT32_MAX
#ifdef __riscv
#define STACK_ALIGNMENT_MASK 15
#else
#define STACK_ALIGNMENT_MASK 7
#endif

typedef struct Item {
  uint32_t xItemValue;
  struct Item *pxNext, *pxPrevious;
  struct Task *pvOwner;
  struct List *pvContainer;
} Item;

typedef struct List {
  uint32_t uxNumberOfItems;
  Item *pxIndex;
  struct {
    uint32_t xItemValue;
    Item *pxNext, *pxPrevious;
  } xListEnd;
} List;

typedef struct Task {
  StackType_t *pxTopOfStack;
#ifdef WITH_MPU
  struct {
    uint32_t xRegion[8], ulContext[52];
  } xMPUSettings;
#endif
  Item xStateListItem, xEventListItem;
  uint32_t uxPriority;
  StackType_t *pxStack;
  char pcTaskName[12];
#ifndef WITHOUT_STACK_END
  StackType_t *pxEndOfStack;
#endif
  uint8_t ucNotifyState;
} Task;

/* A queue of words. With no memory for them, it is a mutex. */
struct QueueDefinition {
  uint32_t *pcHead, *pcWriteTo;
  union {
    struct {
      Task *xMutexHolder;
    } xSemaphore;
  } u;
  List xTasksWaitingToSend, xTasksWaitingToReceive;
  uint32_t uxMessagesWaiting, uxLength, uxItemSize;
};

#ifdef WITH_CURRENT_ARRAY
extern Task *volatile pxCurrentTCBs[1];
#define pxCurrentTCB pxCurrentTCBs[0]
#else
extern Task *volatile pxCurrentTCB;
#endif

void task_create(const char *name, void (*entry)(void), uint32_t priority, StackType_t *stack, size_t bytes);
void task_delay(uint32_t ticks);
void task_wait_for_notification(void);
QueueHandle_t queue_create(uint32_t *words, uint32_t length);
void queue_send(QueueHandle_t queue, uint32_t word);
uint32_t queue_receive(QueueHandle_t queue);
SemaphoreHandle_t mutex_create(void);
void mutex_take(SemaphoreHandle_t mutex);
void mutex_give(SemaphoreHandle_t mutex);
_Noreturn void vTaskStartScheduler(void);

/* What each processor does in its own way. */
StackType_t *port_first_context(Task *task, StackType_t *top, void (*entry)(void));
void port_start(void);
void port_yield(void);
