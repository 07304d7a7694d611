/* A host that links the static library before libm still gets libm's own functions. */
#include "../c/expect.h"

#include <dlfcn.h>
#include <errno.h>

int main(void) {
    bs_curve *curve = NULL;
    REFUSED(bs_curve_new(NULL, NULL, &curve), BS_ERR_NULL, "NULL");

    volatile double negative = -1;
    errno = 0;
    EXPECT(isnan(sqrt(negative)) && errno == EDOM);

    double (*libm_cbrt)(double) = (double (*)(double))dlsym(dlopen("libm.so.6", RTLD_NOW), "cbrt");
    int differences = 0;
    for (volatile double x = 1; x < 1000; x += 1) differences += cbrt(x) != libm_cbrt(x);
    EXPECT(differences == 0);
    return failures;
}
