#include <errno.h>
#include <stdlib.h>

__thread int mine = 5;
static __thread long long hidden;

__attribute__((noinline)) void done(void) {
    static __thread volatile short calls = 40;
    calls++;
}

int main(void) {
    mine += 1229;
    hidden = strtol("99999999999999999999", 0, 10);
    done();
    return errno + hidden;
}
