/* Two functions that run at one address, and one that the linker discards. */
#define OVERLAY(name) __attribute__((section(name), noinline, long_call))

volatile int sink;
extern char __load_start_one[], __load_stop_one[], __load_start_two[], __load_stop_two[];

OVERLAY(".one") int small(int given)
{
    sink = given;
    return given + 1;
}

OVERLAY(".two") int large(int other)
{
    volatile int padding[8];
    padding[1] = other;
    sink = padding[1];
    return other + 2;
}

void unused(void)
{
    sink = 1;
}

static void bring(const char *from, const char *end)
{
    for (volatile char *to = (char *)0x20002000; from < end;)
        *to++ = *from++;
}

/* A comment between two functions. */
void reset(void)
{
    for (;;) {
        bring(__load_start_one, __load_stop_one);
        small(1);
        bring(__load_start_two, __load_stop_two);
        large(2);
    }
}

__attribute__((section(".vectors"), used)) void *const vectors[2] = {(void *)0x20004000, reset};
