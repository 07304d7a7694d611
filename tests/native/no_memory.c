/* A host that loads the library and then runs out of memory altogether. Its first failure comes
 * before the loader has made room for the thread's error text. */
#include <bsrefine.h>

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define FIND(name) __typeof__(name) *const name##_ = (__typeof__(name) *)dlsym(library, #name)

static void *volatile hoard;

static void exhaust(void) {
    for (size_t size = 1 << 24; size >= sizeof(void *); size /= 2)
        for (void **block; (block = malloc(size)); hoard = block) *block = hoard;
}

static void relieve(void) {
    for (void **block; (block = hoard); free(block)) hoard = *block;
}

int main(int argc, char **argv) {
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library || setrlimit(RLIMIT_AS, &(struct rlimit){1 << 28, 1 << 28})) return 1;
    FIND(bs_curve_new);
    FIND(bs_last_error);
    static const double knots[] = {0, 0, 1, 1}, points[2000];
    const bs_basis line = {1, knots, 4, 0};
    const bs_net net = {1000, 2, points, NULL};
    bs_curve *curve = NULL;

    exhaust();
    if (bs_curve_new_(&line, &net, &curve) != BS_ERR_MEMORY) return 2;
    if (!strstr(bs_last_error_(), "out of memory")) return 3;
    relieve();
    if (bs_curve_new_(NULL, &net, &curve) != BS_ERR_NULL) return 4;
    exhaust();
    if (!strstr(bs_last_error_(), "basis is NULL")) return 5;
    if (bs_curve_new_(&line, &net, &curve) != BS_ERR_MEMORY) return 6;
    return strstr(bs_last_error_(), "bytes could not be allocated") ? 0 : 7;
}
