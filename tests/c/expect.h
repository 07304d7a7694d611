/* Checks for the C and C++ tests. A failure is printed and counted, and the test goes on. */
#ifndef EXPECT_H
#define EXPECT_H

#include <bsrefine.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int failures;

static inline int expect_at(int holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s (last error: %s)\n", file, line, what, bs_last_error());
        ++failures;
    }
    return holds;
}

#define EXPECT(condition) expect_at(!!(condition), #condition, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == BS_OK)
#define REFUSED(call, status, words) EXPECT((call) == (status) && strstr(bs_last_error(), words))
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline int close_to(const double *found, const double *expected, size_t count,
                           double tolerance) {
    for (size_t i = 0; i < count; ++i)
        if (!(fabs(found[i] - expected[i]) <= tolerance)) return 0;
    return 1;
}

/* A heap array of exactly `count` doubles, so that valgrind sees any access past it. */
static inline double *exactly(size_t count, const double *values) {
    double *array = (double *)malloc(count * sizeof(double));
    if (count && !array) abort();
    if (values) memcpy(array, values, count * sizeof(double));
    return array;
}

#endif
