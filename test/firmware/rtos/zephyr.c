/* A cooperative kernel for a Cortex-M0 that keeps its threads as Zephyr does. WITH_INFO is CONFIG_DEBUG_THREAD_INFO. */
#include <stdint.h>

enum { PENDING = 2, SLEEPING = 4, SUSPENDED = 16 };

typedef struct {
  struct {
    void *head, *tail;
  } waitq;
} _wait_q_t;

struct k_thread {
  struct {
    void *qnode[2];
    _wait_q_t *pended_on;
    uint8_t user_options, thread_state;
    union {
      struct {
        int8_t prio;
        uint8_t sched_locked;
      };
      uint16_t preempt;
    };
    struct {
      struct {
        void *next, *prev;
      } node;
    } timeout;
  } base;
  struct {
    uint32_t v1, v2, v3, v4, v5, v6, v7, v8, psp;
  } callee_saved;
  _wait_q_t join_queue;
#ifdef WITH_INFO
  struct k_thread *next_thread;
  char name[16];
  struct {
    uintptr_t start;
    uint32_t size;
  } stack_info;
#endif
};

struct k_mutex {
  _wait_q_t wait_q;
  struct k_thread *owner;
};

struct k_sem {
  _wait_q_t wait_q;
  uint32_t count;
};

struct {
  struct {
    uint32_t nested;
    struct k_thread *current;
  } cpus[1];
  struct k_thread *next;
#ifdef WITH_INFO
  struct k_thread *threads;
#endif
} _kernel;

#define current _kernel.cpus[0].current

struct k_thread z_main_thread, _k_thread_obj_left, _k_thread_obj_right, helpers[5];
struct k_mutex first_lock;
struct {
  int id;
  struct k_mutex lock;
  struct k_sem ready;
} radio;
static struct k_thread *all[8];
static uint32_t count, stacks[8][96] __attribute__((aligned(8)));

__attribute__((naked)) void PendSV_Handler(void) {
  __asm volatile(
      ".syntax unified\n"
      "ldr r1, =_kernel\n ldr r0, [r1, #4]\n adds r0, #24\n stmia r0!, {r4-r7}\n"
      "mov r3, r8\n mov r4, r9\n mov r5, r10\n mov r6, r11\n mrs r7, psp\n stmia r0!, {r3-r7}\n"
      "cpsid i\n ldr r2, [r1, #8]\n str r2, [r1, #4]\n cpsie i\n"
      "adds r2, #40\n ldmia r2!, {r3-r7}\n mov r8, r3\n mov r9, r4\n mov r10, r5\n mov r11, r6\n mov r0, r7\n"
      "subs r2, #36\n ldmia r2!, {r4-r7}\n msr psp, r0\n ldr r0, =0xfffffffd\n bx r0\n .ltorg");
}

/* To the next thread in turn that is ready. */
void port_yield(void) {
  static uint32_t turn;
  do turn = turn + 1 == count ? 0 : turn + 1;
  while (all[turn]->base.thread_state);
  _kernel.next = all[turn];
  *(volatile uint32_t *)0xe000ed04 = 1u << 28;
  __asm volatile("dsb\n isb" ::: "memory");
}

static void stop(uint8_t state, _wait_q_t *queue) {
  current->base.thread_state = state;
  current->base.pended_on = queue;
  port_yield();
}

static void lock(struct k_mutex *mutex) {
  if (mutex->owner) stop(PENDING, &mutex->wait_q);
  mutex->owner = current;
}

static void lock_both(struct k_mutex *one, struct k_mutex *other) {
  lock(one);
  port_yield();
  lock(other);
}

static void left(void) { lock_both(&first_lock, &radio.lock); }
static void right(void) { lock_both(&radio.lock, &first_lock); }
static void listener(void) { stop(PENDING, &radio.ready.wait_q); }
static void paused(void) { stop(SUSPENDED, 0); }
static void joiner(void) { stop(PENDING, &_k_thread_obj_left.join_queue); }

static void sleeper(void) {
  current->base.timeout.node.next = &_kernel;
  stop(SLEEPING, 0);
}

void heartbeat(void) {}

static void supervise(void) {
  for (;;) {
    for (int round = 0; round < 3; round++) port_yield();
    heartbeat();
  }
}

void z_thread_entry(void (*entry)(void)) { entry(); }

static void create(struct k_thread *thread, const char *name, void (*entry)(void), int8_t priority) {
  uint32_t *stack = stacks[count], *frame = stack + 96 - 8;
  for (int at = 0; at < 96; at++) stack[at] = 0xaaaaaaaa;
  all[count++] = thread;
  frame[0] = (uint32_t)entry;
  frame[6] = (uint32_t)z_thread_entry & ~1u;
  frame[7] = 1u << 24;
  thread->callee_saved.psp = (uint32_t)frame;
  thread->base.prio = priority;
  thread->join_queue.waitq.head = &thread->join_queue;
#ifdef WITH_INFO
  stack[0] = 0xf0f0f0f0;
  for (int at = 0; name[at]; at++) thread->name[at] = name[at];
  thread->stack_info.start = (uintptr_t)stack;
  thread->stack_info.size = sizeof stacks[0];
  thread->next_thread = _kernel.threads;
  _kernel.threads = thread;
#endif
}

int main(void) {
  struct k_thread dummy;
  dummy.base.thread_state = 1;
  current = &dummy;
  create(&z_main_thread, "main", supervise, -1);
  create(&_k_thread_obj_left, "left", left, 3);
  create(&_k_thread_obj_right, "right", right, 3);
  create(&helpers[0], "listener", listener, 4);
  create(&helpers[1], "paused", paused, 5);
  create(&helpers[2], "joiner", joiner, 6);
  create(&helpers[3], "sleeper", sleeper, 7);
  port_yield();
}
