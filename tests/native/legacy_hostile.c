/* The legacy layers on seeded hostile input. Run it under valgrind. */
#include "legacy_call.h"

int main(void) {
    for (int round = 0; round < 4000; ++round) hostile_call(round % 9);
    for (size_t i = 0; i < COUNT(successes); ++i) EXPECT(successes[i] > 40);
    int status = 0;
    s1750(NULL, 3, (SISLCurve *[]){NULL}, &status);
    EXPECT(status == -150);

    /* A failed s1017 clears its output, even if that is the input's variable. */
    SISLCurve *line = newCurve(2, 2, (double[]){0, 0, 1, 1}, (double[]){0, 8}, 1, 1, 1),
              *same = line;
    s1017(same, &same, 7, &status);
    EXPECT(status == -158 && !same);
    freeCurve(line);

    /* An empty domain is refused, also when the new knot lies on it. */
    double knots[] = {0, 1, 2, 3, 3, 5, 6, 7}, points[16] = {0}, three = 3;
    SISLSurf *empty = newSurf(4, 4, 4, 4, knots, knots, points, 1, 1, 0), *refined = NULL;
    s1025(empty, &three, 1, &three, 1, &refined, &status);
    EXPECT(status == -112 && !refined);
    freeSurf(empty);
    return failures;
}
