// Calls that compilers and linkers route through code of their own. Each statement has a line to itself.
#define CALLED __attribute__((noinline))

volatile int sink[4];

extern "C" CALLED int leaf(int a)
{
    sink[0] = a;
    return a + 1;
}

// Too far from flash for a direct branch on Arm.
extern "C" CALLED __attribute__((section(".ramcode"))) int distant(int a)
{
    sink[1] = a;
    return a + 2;
}

// The two share sequences that Clang's -Oz outlines.
extern "C" CALLED int first(int a)
{
    int total = leaf(a);
    sink[0] = sink[1] * 3 + sink[2] * 5 + sink[3];
    total += leaf(total);
    return total + a;
}

extern "C" CALLED int second(int a)
{
    int total = leaf(a);
    sink[0] = sink[1] * 3 + sink[2] * 5 + sink[3];
    total -= distant(total);
    return total + a;
}

struct Left {
    virtual int left() { return 0; }
};
struct Right {
    virtual int right() = 0;
};
struct Both : Left, Right {
    int value = 7;
    CALLED int right() override;
};

int Both::right()
{
    sink[2] = value;
    return value;
}

Both both;
Right *volatile base;

extern "C" CALLED void done()
{
    for (;;)
        sink[3] = 0;
}

extern "C" CALLED void work()
{
    base = &both;
    sink[3] = first(3);
    sink[3] = second(4);
    sink[3] = base->right();
    done();
    sink[3] = 1;
}

#ifdef __riscv
asm(".section .vectors, \"ax\"\n.globl reset\nreset: li sp, 0x80100000\ncall work\n1: j 1b\n.text");
#else
extern "C" void reset()
{
    work();
    sink[3] = 2;
}
__attribute__((section(".vectors"), used)) void *const vectors[2] = {(void *)0x20004000, (void *)reset};
#endif
