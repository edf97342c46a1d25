/* Provokes interrupts and every fault, and writes what the handlers saw to the host. Nothing in that depends on time. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SCS(offset) (*(volatile uint32_t *)(0xe000e000 + (offset)))
#define SCS_BYTE(offset) (*(volatile uint8_t *)(0xe000e000 + (offset)))
#define ASM __asm__ volatile
#define GET(name) ({ uint32_t value; ASM("mrs %0, " #name : "=r"(value)); value; })
#define SET(name, value) ASM("msr " #name ", %0; isb" : : "r"(value) : "memory")
#define SYNC() ASM("dsb; isb" ::: "memory")
#define NOWHERE 0x70000000
#define IS_V8 (__ARM_ARCH == 8)
enum { SYST_CSR = 0x10, SYST_RVR = 0x14, ISER = 0x100, ICER = 0x180, ISPR = 0x200, ICPR = 0x280, IABR = 0x300, IPR = 0x400 };
enum { ICSR = 0xd04, AIRCR = 0xd0c, CCR = 0xd14, SHPR = 0xd18, SHCSR = 0xd24, CFSR = 0xd28, HFSR = 0xd2c, MMFAR = 0xd34 };
enum { BFAR = 0xd38, CPACR = 0xd88, MPU_CTRL = 0xd94, RNR = 0xd98, RBAR = 0xd9c, RASR = 0xda0, STIR = 0xf00 };
enum { FPCCR = 0xf34, FPCAR = 0xf38, FPDSCR = 0xf3c };
/* Of the xPSR, CONTROL and FPCCR: without what only a core with TrustZone has. */
enum { XPSR_BITS = ~(1 << 20), CONTROL_BITS = 7, FPCCR_BITS = 0xc000007b };

extern uint32_t stack_top;
static uint32_t console, seed = SEED;
static jmp_buf after_fault;
static void (*volatile in_handler)(uint32_t *frame);
static uint32_t other_stack[512] __attribute__((aligned(2048)));
static volatile uint32_t arena[1024] __attribute__((aligned(4096)));
static volatile int nested_pends, ticks;

static uint32_t host(uint32_t call, const void *argument) {
    register uint32_t r0 __asm__("r0") = call;
    register const void *r1 __asm__("r1") = argument;
    ASM("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

/* It must not touch the floating-point unit, as the C library's might. */
__attribute__((target("general-regs-only"))) static void say(const char *format, ...) {
    char line[200], *end = line;
    va_list values;
    va_start(values, format);
    for (; *format; format++) {
        if (*format != '%') *end++ = *format;
        else for (uint32_t value = va_arg(values, uint32_t), digit = 0; digit < 8; digit++, value <<= 4)
            *end++ = "0123456789abcdef"[value >> 28];
    }
    va_end(values);
    *end++ = '\n';
    host(5, (uint32_t[]){console, (uint32_t)line, end - line});
}

static uint32_t chance(uint32_t limit) {
    seed = seed * 1664525 + 1013904223;
    return (seed >> 8) % limit;
}

static void recover(void) { longjmp(after_fault, 1); }

/* Reports the fault, puts the core in order, and returns to `recover` on a new frame. */
__attribute__((used)) static void on_fault(uint32_t *frame, uint32_t code) {
    uint32_t cfsr = SCS(CFSR);
    SCS(MPU_CTRL) = 0;
    SYNC();
    /* These have no frame, or one of which the manual says little. */
    int has_frame = !(cfsr & 0x141818);
    say("  exception % return % cfsr % hfsr % shcsr % mmfar % bfar % frame % pc % xpsr %", GET(ipsr), code, cfsr, SCS(HFSR),
        SCS(SHCSR) & 0x7fffb, cfsr & 0x80 ? SCS(MMFAR) : 0, cfsr & 0x8000 ? SCS(BFAR) : 0, cfsr & 0x40000 ? 0 : frame,
        has_frame ? frame[6] : 0, has_frame ? frame[7] & 0x0700ffff : 0);
    SCS(CFSR) = cfsr;
    SCS(HFSR) = SCS(HFSR);
    SCS(SHCSR) &= 0x70004 | (GET(ipsr) == 4 ? 1 : GET(ipsr) == 5 ? 2 : GET(ipsr) == 6 ? 8 : 0);
    SCS(CCR) &= ~0x18;
#ifdef __ARM_FP
    SCS(CPACR) = 0xf00000;
    SCS(FPCCR) &= ~1;
#endif
#if IS_V8
    SET(msplim, 0);
    SET(psplim, 0);
#endif
    SET(primask, 0);
    SET(basepri, 0);
    SET(control, 0);
    static uint32_t fresh[64] __attribute__((aligned(8)));
    fresh[62] = (uint32_t)recover & ~1;
    fresh[63] = 1 << 24;
    ASM("msr msp, %0; bx %1" : : "r"(fresh + 56), "r"(0xfffffff9) : "memory");
}

__attribute__((used)) static void on_interrupt(uint32_t *frame, uint32_t code) {
    say("  exception % return % frame % xpsr % control % icsr % active % pending %", GET(ipsr), code, frame,
        frame[7] & 0x0700ffff, GET(control) & CONTROL_BITS, SCS(ICSR) & 0x945ff9ff, SCS(IABR), SCS(ISPR));
    if (in_handler) in_handler(frame);
    say("  leaving %", GET(ipsr));
}

#define WITH_FRAME "tst lr, #4; ite eq; mrseq r0, msp; mrsne r0, psp; mov r1, lr;"
__attribute__((naked)) static void fault_entry(void) {
#if IS_V8
    ASM("mov r0, #0; msr msplim, r0");
#endif
    ASM(WITH_FRAME "ldr r2, =stack_top - 0x8000; mov sp, r2; b on_fault; .ltorg");
}
__attribute__((naked)) static void interrupt_entry(void) { ASM(WITH_FRAME "b on_interrupt"); }

#define TRY(name, ...) do { say(name); if (!setjmp(after_fault)) { __VA_ARGS__; SYNC(); say("  no fault"); } } while (0)
/* Runs the instructions on the process stack, with that value of CONTROL. They must end in a fault. */
#define ON_STACK(top, control, code) ASM("msr psp, %0; msr control, %1; isb;" code : : "r"(top), "r"(control) : "r0", "r1", "memory")

static void pend_more(uint32_t *frame) {
    if (nested_pends-- <= 0) return;
    if (!chance(4)) SET(basepri_max, chance(256));
    /* QEMU lets the NMI handler set FAULTMASK. */
    if (!chance(8) && GET(ipsr) != 2) ASM("cpsid f");
    if (chance(2)) SCS(STIR) = chance(8);
    else SCS(ICSR) = 1u << (uint8_t[]){26, 28, 28, 31}[chance(4)];
    SYNC();
}

static void priorities(void) {
    in_handler = pend_more;
    for (int round = 0; round < 150; round++) {
        SCS(AIRCR) = 0x05fa0000 | chance(8) << 8;
        for (int irq = 0; irq < 8; irq++) SCS_BYTE(IPR + irq) = chance(8) << 5 | chance(2) << 2;
        SCS_BYTE(SHPR + 10) = chance(256);
        SCS_BYTE(SHPR + 11) = chance(256);
        nested_pends = chance(5);
        say("priorities % % % %", SCS(AIRCR), SCS(IPR), SCS(IPR + 4), SCS(SHPR + 8));
        ASM("cpsid i");
        SCS(ICER) = 0xff;
        SCS(ISER) = chance(256) | chance(256);
        SCS(ISPR) = chance(256);
        SET(basepri, chance(2) ? chance(256) : 0);
        /* With the stack off by a word half of the time, for the padding. */
        ASM("sub sp, sp, %0; cpsie i; isb; add sp, sp, %0" : : "r"(4 * chance(2)) : "memory");
        say("  faultmask % basepri % pending %", GET(faultmask), GET(basepri), SCS(ISPR));
        nested_pends = 0;
        SET(faultmask, 0);
        SET(basepri, 0);
        SCS(ICPR) = 0xff;
    }
    SCS(AIRCR) = 0x05fa0000;
    in_handler = 0;
}

static void call_again(uint32_t *frame) { ASM("svc 0"); }
static void return_badly(uint32_t *frame) { ASM("bx %0" : : "r"(0xfffffff3)); }
static void spoil_xpsr(uint32_t *frame) { frame[7] |= 5; }
static void spoil_thumb_bit(uint32_t *frame) { frame[7] &= ~(1 << 24); }
static void lose_stack(uint32_t *frame) { SET(psp, NOWHERE); }

static void faults(void) {
    TRY("undefined", ASM("udf 0"));
    TRY("undefined in an IT block", ASM("cmp r0, r0; itte eq; nopeq; .inst.n 0xde00; nopne" ::: "cc"));
    TRY("masked", ASM("cpsid i; udf 0"));
    TRY("below BASEPRI", SCS_BYTE(SHPR + 2) = 0x80; SET(basepri, 0x40); ASM("udf 0"));
    TRY("coprocessor", ASM(".inst.w 0xee100510"));
    TRY("even address", ASM("bx %0" : : "r"((uint32_t)faults & ~3)));
    TRY("division", ASM("udiv r0, %0, %0" : : "r"(0) : "r0"));
    TRY("trapped division", SCS(CCR) |= 0x10; SYNC(); ASM("sdiv r0, %0, %0" : : "r"(0) : "r0"));
    TRY("unaligned", ASM("ldr r0, [%0, #1]" : : "r"(arena) : "r0"));
    TRY("trapped unaligned", SCS(CCR) |= 8; SYNC(); ASM("strh r0, [%0, #1]" : : "r"(arena)));
    TRY("unaligned pair", ASM("ldrd r0, r1, [%0]" : : "r"((char *)arena + 2) : "r0", "r1"));
    TRY("read of nothing", (void)*(volatile uint16_t *)(NOWHERE + 6));
    TRY("write to nothing", *(volatile uint32_t *)NOWHERE = 1);
    TRY("code in nothing", ((void (*)(void))(NOWHERE + 1))());
    TRY("code in a peripheral", ((void (*)(void))0x40000001)());
    TRY("system registers without privilege", ON_STACK(other_stack + 512, 3, "ldr r0, =0xe000ed00; ldr r0, [r0]; .ltorg"));
    TRY("masks without privilege", ON_STACK(other_stack + 511, 3, "cpsid i; mov r0, #0; msr control, r0; svc 0; udf 0"));
    TRY("stacking", ON_STACK(NOWHERE + 0x100, 2, "svc 0"));
    TRY("masked call", ASM("cpsid i; svc 0"));
    TRY("call in a call", in_handler = call_again; ASM("svc 0"));
    TRY("return with a reserved code", in_handler = return_badly; ASM("svc 0"));
    TRY("return with an exception number", in_handler = spoil_xpsr; ON_STACK(other_stack + 512, 2, "svc 0"));
    TRY("return without the Thumb bit", in_handler = spoil_thumb_bit; ASM(".balign 4; nop; svc 0"));
    TRY("unstacking", in_handler = lose_stack; ON_STACK(other_stack + 512, 2, "svc 0"));
    in_handler = 0;
#if IS_V8
#define NEAR_LIMIT(code) SET(psplim, other_stack + 256); ON_STACK(other_stack + 268, 2, code "; udf 0")
    TRY("limit kept", NEAR_LIMIT("sub sp, #48; add sp, #48"));
    TRY("limit in SUB", NEAR_LIMIT("sub sp, #52"));
    TRY("limit in MOV", NEAR_LIMIT("sub r0, sp, #56; mov sp, r0"));
    TRY("limit in PUSH", NEAR_LIMIT("push {r0-r12}"));
    TRY("limit in STR", NEAR_LIMIT("str r0, [sp, #-52]!"));
    TRY("limit in STRD", NEAR_LIMIT("strd r0, r1, [sp, #-56]!"));
    TRY("limit in stacking", NEAR_LIMIT("sub sp, #24; svc 0"));
    TRY("limit of the main stack", SET(msplim, GET(msp) - 256); ASM("sub sp, #400"));
#endif
}

/* Region 0 opens all that is not the arena. The others lie in the arena. */
static void random_regions(void) {
    uint32_t start = (uint32_t)arena;
    for (uint32_t region = 0; region < 8; region++) {
        SCS(RNR) = region;
#if IS_V8
        uint32_t base = start + 32 * chance(128), limit = base + 32 * chance(24);
        SCS(RBAR) = region == 0 ? 2 : region == 1 ? start + 4096 + 2 : base | chance(8);
        SCS(RASR) = (region == 0 ? start - 32 : region == 1 ? 0x3fffffe0 : limit < start + 4096 ? limit : base) | 1;
#else
        uint32_t bits = region == 1 ? 12 : 5 + chance(7), rights = (uint8_t[]){0, 1, 2, 3, 3, 5, 6, 7}[chance(8)];
        SCS(RBAR) = region == 0 ? 0 : start + (chance(4096) >> bits << bits);
        SCS(RASR) = region == 0 ? 0x0300003b : chance(2) << 28 | rights << 24 | (bits < 8 ? 0 : chance(256)) << 8 | (bits - 1) << 1 | 1;
#endif
    }
}

static void protection(void) {
    for (int round = 0; round < 40; round++) {
        random_regions();
        for (int access = 0; access < 12; access++) {
            for (int at = 0; at < 1024; at++) arena[at] = 0xde00de00;
            uint32_t address = (uint32_t)arena + 4 * chance(1024), control = 2 + chance(2), kind = chance(IS_V8 ? 6 : 5);
            say("protection of % for % with %", address, kind, control);
            if (setjmp(after_fault)) continue;
            SCS(MPU_CTRL) = 1 | chance(2) << 2;
            SYNC();
#define ACCESS(code) ASM("msr psp, %0; msr control, %1; isb;" code "; udf 0" : : "r"(other_stack + 512), "r"(control), "r"(address) : "r0")
            if (kind == 0) ACCESS("ldr r0, [%2]");
            if (kind == 1) ACCESS("strb r0, [%2, #3]");
            if (kind == 2) ACCESS("ldrt r0, [%2]");
            if (kind == 3) ACCESS("add r0, %2, #1; bx r0");
            if (kind == 4) ACCESS("add r0, %2, #32; bic r0, #31; mov sp, r0");
#if IS_V8
            uint32_t rights, without_privilege;
            ASM("tt %0, %2; ttt %1, %2" : "=&r"(rights), "=&r"(without_privilege) : "r"(address));
            SCS(MPU_CTRL) = 0;
            say("  tt % ttt %", rights & 0xd00ff, without_privilege & 0xd00ff);
#endif
        }
    }
}

#ifdef __ARM_FP
static int uses_fp;

static void look_at_fp_frame(uint32_t *frame) {
    say("  fpccr % fpcar % s0 % fpscr %", SCS(FPCCR) & FPCCR_BITS, SCS(FPCAR), frame[8], frame[24]);
    if (!uses_fp) return;
    uint32_t fpscr;
    ASM("vmrs %0, fpscr; vmov s0, %1; vmov s15, %1; vmsr fpscr, %1" : "=&r"(fpscr) : "r"(0x20000001) : "memory");
    say("  fpscr % fpccr % control % s0 % s15 % fpscr %", fpscr, SCS(FPCCR) & FPCCR_BITS, GET(control) & CONTROL_BITS, frame[8],
        frame[23], frame[24]);
}

static void floating_point(void) {
    TRY("unit off", SCS(CPACR) = 0; SYNC(); ASM("vmov s0, r0"));
    TRY("unit for privileged code", SCS(CPACR) = 0x500000; ON_STACK(other_stack + 512, 3, "vmov s0, r0"));
    in_handler = look_at_fp_frame;
    for (int mode = 0; mode < 8; mode++) {
        uint32_t s0, s15, fpscr;
        uses_fp = mode & 1;
        for (int at = 0; at < 512; at++) other_stack[at] = 0;
        SCS(FPCCR) = (SCS(FPCCR) & 0x3fffff84) | 1u << 31 | (mode & 2) << 29;
        SCS(FPDSCR) = mode << 22;
        say("floating point %", mode);
        ASM("vmov s0, %4; vmov s15, %4; vmsr fpscr, %4; msr psp, %3; mrs r0, control; orr r0, #2; msr control, r0; isb;"
            "svc 0; bic r0, #2; msr control, r0; isb; vmov %0, s0; vmov %1, s15; vmrs %2, fpscr"
            : "=&r"(s0), "=&r"(s15), "=&r"(fpscr) : "r"(other_stack + 500 + mode / 4), "r"(0x80400010) : "r0", "s0", "s15", "memory");
        say("  s0 % s15 % fpscr % fpccr %", s0, s15, fpscr, SCS(FPCCR) & 0xc0000001);
    }
    SCS(FPDSCR) = 0;
    ASM("vmsr fpscr, %0" : : "r"(0));
    in_handler = 0;
}
#endif

static void on_tick(void) {
    static volatile float noise = 1;
    noise = noise * 1.0001f + 0.3f;
    ticks++;
}

static int by_value(const void *one, const void *other) { return *(const int *)one - *(const int *)other; }

/* Library code and code that changes itself, interrupted at places that differ between the two cores. */
static void programs(void) {
    extern void (*vectors_in_ram[48])(void);
    memcpy(vectors_in_ram, (void *)SCS(0xd08), sizeof vectors_in_ram);
    vectors_in_ram[15] = on_tick;
    SCS(0xd08) = (uint32_t)vectors_in_ram;
    SCS(SYST_RVR) = 1500;
    SCS(SYST_CSR) = 7;
    for (int round = 0; round < 6 || ticks < 20; round++) {
        static int numbers[100];
        static volatile uint16_t code[4] = {0x3000, 0x3901, 0xd1fc, 0x4770};
        char text[100];
        for (int at = 0; at < 100; at++) numbers[at] = chance(100000);
        qsort(numbers, 100, sizeof *numbers, by_value);
        double x = numbers[50] / 977.0;
        float y = numbers[20] / 3001.0f;
        snprintf(text, sizeof text, "%.17g %.9g %lld", sin(x) * exp(x / 9) + pow(x, 0.3), sqrtf(y) + logf(y) * cosf(y),
                 (long long)(x * 1e15) / numbers[70]);
        code[0] = 0x3000 | round % 256;
        SYNC();
        int sum = ((int (*)(int, int))((uint32_t)code | 1))(0, 500);
        if (round < 6) say(text), say("sum %", sum);
    }
    SCS(SYST_CSR) = 0;
}
void (*vectors_in_ram[48])(void) __attribute__((aligned(1024)));

__attribute__((noinline)) static void run_all(void) {
    console = host(1, (uint32_t[]){(uint32_t)":tt", 4, 3});
    priorities();
    faults();
    SCS(SHCSR) = 0x70000;
    faults();
    protection();
#ifdef __ARM_FP
    floating_point();
#endif
    programs();
    say("done");
    host(0x18, (void *)0x20026);
}

void reset(void) {
#ifdef __ARM_FP
    SCS(CPACR) = 0xf00000;
#endif
    SCS(CCR) |= 0x200;
    SYNC();
    run_all();
}

__attribute__((section(".vectors"), used)) static const void *const vectors[48] = {
    &stack_top, reset, interrupt_entry, [3 ... 6] = fault_entry, [11 ... 47] = interrupt_entry};
