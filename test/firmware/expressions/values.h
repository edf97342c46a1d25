/* Variables of every kind of C type, and macros in the style of a vendor's headers. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum state { IDLE, BUSY = 5, FAILED = 200 };

typedef struct {
    volatile uint32_t CR;
    uint16_t DATA[3];
    const uint8_t FLAGS;
} Port_TypeDef;

struct node {
    char tag;
    int32_t weight;
    unsigned small : 3;
    int trim : 5;
    union {
        uint16_t whole;
        uint8_t halves[2];
    } as;
    struct node *next;
    int (*visit)(int, const char *);
    char last;
};

extern Port_TypeDef port;
extern struct node nodes[3];

#define PORT_BASE ((uintptr_t)&port)
#define PORT ((Port_TypeDef *)PORT_BASE)
#define PORT_CR_MODE_Pos (4U)
#define PORT_CR_MODE_Msk (0x7UL << PORT_CR_MODE_Pos)
#define FIELD(reg, name) (((reg) & name##_Msk) >> name##_Pos)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define TEXT(x) #x
#define EXPANDED_TEXT(x) TEXT(x)
#define SECOND(first, ...) FIRST(__VA_ARGS__, 0)
#define FIRST(first, ...) first
#define NOTHING() 42
#define node_whole as.whole
#define PING PONG
#define PONG PING
#define TWICE(x) x + x
#define X16(x) TWICE(TWICE(TWICE(TWICE(x))))
#define HUGE X16(X16(X16(X16(X16(X16(1))))))

int visit(int depth, const char *why);
void done(void);
