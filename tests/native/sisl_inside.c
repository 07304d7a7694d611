/* A SISL program that names none of the replaced routines. s1715 calls s1750 for it. */
#include <sisl.h>

int main(void) {
    SISLCurve *line = newCurve(2, 2, (double[]){0, 0, 1, 1}, (double[]){0, 2}, 1, 1, 1);
    SISLCurve *arc = newCurve(3, 3, (double[]){0, 0, 0, 1, 1, 1}, (double[]){2, 5, 3}, 1, 1, 1),
              *joined = 0;
    int status = 0;
    s1715(line, arc, 1, 0, &joined, &status);
    const int good = status == 0 && joined->ik == 3 && joined->in == 5 && joined->ecoef[1] == 1;
    freeCurve(line), freeCurve(arc), freeCurve(joined);
    return !good;
}
