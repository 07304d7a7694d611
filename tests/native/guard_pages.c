/* c/exact_arrays.c with each array against a page that faults, first at its end and then at its
 * start. This watches what valgrind cannot run and sanitizers do not see: AVX-512, and masked
 * loads. */
#include "../c/expect.h"

#include <sys/mman.h>
#include <unistd.h>

/* Each array has a slot of its own, between two pages that fault. */
enum { SLOT = 1 << 20, SLOTS = 16 };
static char *slots[SLOTS];
static int taken[SLOTS], at_start;

static double *guarded(size_t count, const double *values) {
    size_t slot = 0;
    while (slot < SLOTS && taken[slot]) ++slot;
    if (slot == SLOTS || count * sizeof(double) >= SLOT || values) abort();
    taken[slot] = 1;
    return at_start ? (double *)slots[slot] : (double *)(slots[slot] + SLOT) - count;
}

static void release(double *array) {
    for (size_t slot = 0; slot < SLOTS; ++slot)
        if ((uintptr_t)array - (uintptr_t)slots[slot] <= SLOT) taken[slot] = 0;
}

#define exactly guarded
#define free release
#define main run_every_kernel
#include "../c/exact_arrays.c"
#undef main

int main(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (size_t slot = 0; slot < SLOTS; ++slot) {
        char *pages = mmap(NULL, SLOT + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (pages == MAP_FAILED || mprotect(pages + page, SLOT, PROT_READ | PROT_WRITE)) abort();
        slots[slot] = pages + page;
    }
    for (at_start = 0; at_start < 2; ++at_start) run_every_kernel(0, NULL);
    return failures;
}
