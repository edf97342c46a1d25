#include "values.h"

static volatile int level = 2;

#define ONLY_HERE (PORT_CR_MODE_Pos + 1)
#define STEP 3
/* It must not hide the variable of another file. */
#define plain 1000

#ifdef __AVR__
static const __flash char stored[] = "in flash";
const __flash char *far = stored;
#endif

__attribute__((noinline)) void done(void) {
    level++;
}
