/* A host with LOCAL_KIB of thread-local data runs a batch of degree 20 on two threads. glibc takes
 * that data out of each new thread's stack. */
#include "../c/expect.h"

#include <dirent.h>

enum { DEGREE = 20, POINTS = 60, KNOTS = POINTS + DEGREE + 1, CURVES = 200 };

__thread volatile char host_data[LOCAL_KIB * 1024];

/* The number of threads in this process. */
static int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    if (!tasks) abort();
    for (struct dirent *entry = readdir(tasks); entry; entry = readdir(tasks))
        count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* A progress callback that records whether a helper thread is running. */
static int look_for_helper(size_t done, size_t total, void *was_seen) {
    (void)done;
    (void)total;
    if (thread_count() > 1) *(int *)was_seen = 1;
    return 0;
}

int main(void) {
    static const bs_curve *curves[CURVES];
    static bs_curve *made[CURVES];
    static bs_refinement wanted[CURVES];
    static bs_status statuses[CURVES];
    double knots[KNOTS], points[POINTS];
    host_data[0] = 1;
    for (int i = 0; i < KNOTS; ++i) knots[i] = i < DEGREE ? DEGREE : i > POINTS ? POINTS : i;
    for (int i = 0; i < POINTS; ++i) points[i] = sin(i);

    bs_curve *curve = NULL;
    bs_options *options = NULL;
    OK(bs_curve_new(&(bs_basis){DEGREE, knots, KNOTS, 0}, &(bs_net){1, POINTS, points, NULL},
                    &curve));
    OK(bs_options_new(&options));
    OK(bs_options_set_threads(options, 2));
    for (int i = 0; i < CURVES; ++i) {
        curves[i] = curve;
        wanted[i] = (bs_refinement){2, NULL, 0};
    }

    /* A helper can finish a whole batch before the caller looks, so it gets several chances. */
    int helper_was_seen = 0;
    for (int attempt = 0; attempt < 20 && !helper_was_seen; ++attempt) {
        OK(bs_elevate_refine_batch(curves, wanted, CURVES, options, look_for_helper,
                                   &helper_was_seen, made, statuses, CURVES));
        for (int i = 0; i < CURVES; ++i) bs_curve_free(made[i]);
    }
    EXPECT(helper_was_seen);
    bs_options_free(options);
    bs_curve_free(curve);
    return failures;
}
