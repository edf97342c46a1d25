/* A function for each way of passing values. `main` makes the calls that the test lists in cases.h. */
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#define KEPT __attribute__((noinline, used))

enum mode { IDLE, BUSY = 7 };
struct tiny { int8_t a; uint16_t b; };
struct odd { uint8_t a, b, c; };
struct pair { int32_t a, b; };
struct wide { int64_t a; int32_t b; };
struct large { int32_t a[5]; int16_t b; };
struct single { float x; };
struct point { float x, y; };
struct triple { float v[3]; };
struct span { double from, to; };
struct mixed { float x; int32_t n; };
union either { float x; int32_t n; };

int32_t table[4] = {10, 20, 30, 40};
struct tiny a_tiny = {-3, 60000};
struct odd an_odd = {1, 2, 250};
struct pair a_pair = {-5, 6};
struct wide a_wide = {-5000000000, 9};
struct large a_large = {{1, -2, 3, -4, 5}, -6};
struct single a_single = {0.75f};
struct point a_point = {1.5f, -2.25f};
struct triple a_triple = {{1, 2, 4}};
struct span a_span = {0.5, 1e10};
struct mixed a_mixed = {2.5f, -7};
union either an_either = {3.0f};

KEPT int32_t subtract(int32_t a, int32_t b) { return a - b; }
KEPT int8_t narrow(int8_t a, uint8_t b, int16_t c) { return (a < 0) + (b > 127) * 2 + (c < 0) * 4 - 100; }
KEPT uint32_t is_high(uint32_t a) { return a == 0xfffffff0u ? a + 1 : 0; }
KEPT bool negate(bool a) { return !a; }
KEPT enum mode toggle(enum mode a) { return a == IDLE ? BUSY : IDLE; }
KEPT int64_t add_wide(int32_t a, int64_t b, int32_t c) { return a + b * 2 + c * 3; }
KEPT uint64_t invert(uint64_t a) { return ~a; }
KEPT float scale(float a, int32_t b, float c) { return a * b + c; }
KEPT double blend(float a, double b, float c) { return a + b * 2 + c * 4; }
KEPT int32_t *advance(int32_t *a, int32_t b) { return a + b; }
KEPT int32_t apply(int32_t (*f)(int32_t, int32_t), int32_t a) { return f(a, 1) * 2; }

KEPT struct tiny twist_tiny(struct tiny a) { return (struct tiny){a.a - 1, a.b + 1}; }
KEPT struct odd twist_odd(struct odd a, int32_t b) { return (struct odd){a.c, a.a, a.b + b}; }
KEPT struct pair twist_pair(int32_t a, struct pair b) { return (struct pair){b.b + a, b.a}; }
KEPT struct wide twist_wide(int32_t a, struct wide b) { return (struct wide){b.a - a, b.b * 2}; }
KEPT struct large twist_large(int32_t a, struct large b, int32_t c) {
    b.a[0] += a;
    b.a[4] += c;
    return b;
}
KEPT struct single twist_single(struct single a) { return (struct single){a.x * 2}; }
KEPT struct point twist_point(float a, struct point b) { return (struct point){b.y + a, b.x}; }
KEPT struct triple twist_triple(struct triple a) { return (struct triple){{a.v[2], a.v[0], a.v[1]}}; }
KEPT struct span twist_span(float a, struct span b) { return (struct span){b.to, b.from + a}; }
KEPT struct mixed twist_mixed(struct mixed a) { return (struct mixed){a.n, a.x * 2}; }
KEPT union either twist_either(union either a) { return (union either){a.x * 2}; }

KEPT int32_t many(int a, int b, int c, int d, int e, int f, int g, int h, int8_t i, int16_t j, int k) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k;
}
KEPT int64_t many_wide(int a, int b, int c, int64_t d, int e, int f, int64_t g, int h, int64_t i) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i;
}
KEPT int32_t split(int a, int b, int c, struct pair d, int e, int f, struct pair g) {
    return a + 2 * b + 3 * c + 4 * d.a + 5 * d.b + 6 * e + 7 * f + 8 * g.a + 9 * g.b;
}
KEPT double many_floats(float a, double b, double c, double d, double e, double f, double g, double h, double i, float j,
                        struct point k) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j + 11 * k.x + 12 * k.y;
}

KEPT uint32_t hash(const char *text) {
    uint32_t sum = 0;
    while (*text)
        sum = sum * 31 + (uint8_t)*text++;
    return sum;
}

KEPT double total(const char *kinds, ...) {
    va_list rest;
    double sum = 0;
    va_start(rest, kinds);
    for (; *kinds; kinds++)
        sum = sum * 2 + (*kinds == 'i'   ? va_arg(rest, int)
                         : *kinds == 'l' ? va_arg(rest, int64_t)
                         : *kinds == 's' ? hash(va_arg(rest, char *))
                                         : va_arg(rest, double));
    va_end(rest);
    return sum;
}

#define CASE(name, call) __typeof__(call) name;
#include "cases.h"
#undef CASE

int main(void) {
#define CASE(name, call) name = call;
#include "cases.h"
    return 0;
}
