/* The hostile calls of the legacy tests, drawn from the fuzzer's bytes. */
#include <stdlib.h>

static const unsigned char *next, *end;

/* Once the bytes are spent, a value for which no choice is the rare one. */
static int draw(void) { return next < end ? *next++ : 1; }

#define rand draw
#include "../tests/native/legacy_call.h"

int legacy_failures(const unsigned char *bytes, size_t count) {
    next = bytes, end = bytes + count;
    hostile_call(draw() % 9);
    return failures;
}
