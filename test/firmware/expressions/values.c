#include "values.h"

int8_t i8 = -100;
uint8_t u8 = 201;
int16_t i16 = -30001;
uint16_t u16 = 60001;
int32_t i32 = -2000000003;
uint32_t u32 = 4000000007u;
int64_t i64 = -9000000000000000011;
uint64_t u64 = 18000000000000000013u;
int plain = 7;
unsigned natural = 3;
char letter = 'q';
bool flag = true;
float single = 1.1f;
double wide = -27.3;
enum state state = BUSY;
int16_t table[8] = {10, -20, 30, -40, 50, -60, 70, -80};
uint8_t grid[2][4] = {{1, 2, 3, 4}, {250, 251, 252, 253}};
int16_t *cursor = &table[3];
void *untyped = &nodes[1];
const char *greeting = "hello";
char name[8] = "ab\0cd";
char raw[4] = {'\xff', '\xfe', 'A'};
char full[4] = {'f', 'u', 'l', 'l'};
Port_TypeDef port = {0x51, {7, 8, 9}, 0x80};
struct node nodes[3] = {
    {'a', -5, 6, -9, {0x1234}, &nodes[1], visit, 'x'},
    {'b', 70000, 1, 15, {0xfedc}, &nodes[2], 0, 'y'},
    {'c', 9, 7, -1, {1}, &nodes[0], 0, 'z'},
};
static volatile int level = 1;

#define STEP 1
int visit(int depth, const char *why) {
    int doubled = depth * 2 + level;
    done();
    return doubled + *why;
}
#undef STEP
#define STEP 2

int main(void) {
    int outer = 11;
    return visit(outer + STEP, greeting);
}
