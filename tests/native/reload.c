/* Loads, uses and unloads the shared library again and again, with and without threads. */
#include <bsrefine.h>

#include <dirent.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

/* A thread that has been joined may still be listed for a moment. */
static int is_only_thread(void) {
    for (int tries = 0; tries < 5000; ++tries, usleep(1000)) {
        DIR *tasks = opendir("/proc/self/task");
        int count = -2;
        while (readdir(tasks)) ++count;
        closedir(tasks);
        if (count == 1) return 1;
    }
    return 0;
}

static int use(void *library, size_t threads) {
    const double knots[] = {0, 0, 1, 1}, points[] = {0, 8};
    const bs_refinement wanted[2] = {{1, NULL, 0}, {2, NULL, 0}};
    bs_curve *curve, *out[2];
    bs_options *options;
    bs_status statuses[2];
    if (CALL(bs_curve_new)(&(bs_basis){1, knots, 4, 0}, &(bs_net){1, 2, points, NULL}, &curve) ||
        CALL(bs_options_new)(&options) || CALL(bs_options_set_threads)(options, threads) ||
        CALL(bs_insert_knot)(curve, 9, 1, out) != BS_ERR_DOMAIN || !*CALL(bs_last_error)() ||
        CALL(bs_elevate_refine_batch)((const bs_curve *[]){curve, curve}, wanted, 2, options, NULL,
                                      NULL, out, statuses, 2))
        return 0;
    CALL(bs_curve_free)(curve), CALL(bs_curve_free)(out[0]), CALL(bs_curve_free)(out[1]),
        CALL(bs_options_free)(options);
    return !statuses[0] && !statuses[1];
}

static void *use_with_threads(void *library) { return use(library, 2) ? library : NULL; }

/* The host's own thread ends before the library is closed. */
static int use_from_a_thread(void *library) {
    pthread_t thread;
    void *result = NULL;
    return !pthread_create(&thread, NULL, use_with_threads, library) &&
           !pthread_join(thread, &result) && result;
}

int main(int argc, char **argv) {
    /* More rounds than a process has keys for thread-local data, in case each load takes one. */
    enum { ROUNDS = 1200 };
    for (int round = 0; argc == 2 && round < 3 * ROUNDS; ++round) {
        void *library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        const int phase = round / ROUNDS;
        if (!library || !(phase == 1 ? use_from_a_thread(library) : use(library, phase ? 2 : 1)) ||
            dlclose(library))
            return fprintf(stderr, "round %d failed\n", round), 1;
        if (!is_only_thread() || dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD))
            return fprintf(stderr, "round %d left the library or a thread behind\n", round), 1;
    }
    pthread_key_t key;
    return argc != 2 || pthread_key_create(&key, NULL);
}
