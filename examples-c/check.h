/* What the examples do on failure: say why, and stop. */
#ifndef CHECK_H
#define CHECK_H

#include <bsrefine.h>

#include <stdio.h>
#include <stdlib.h>

static inline void check(bs_status status) {
    if (status == BS_OK) return;
    fprintf(stderr, "%s: %s\n", bs_status_name(status), bs_last_error());
    exit(EXIT_FAILURE);
}

#endif
