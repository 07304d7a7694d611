/* Raises the degree of a curve and inserts knots, prints the result and its deviation, and draws
 * both control polygons and the curve. The one argument is the SVG file to write. */
#include "check.h"

#include <math.h>

enum { SAMPLES = 201 };

/* Evaluates a plane curve at evenly spaced parameters from 0 to 1. */
static void sample(const bs_curve *curve, double points[2 * SAMPLES]) {
    double parameters[SAMPLES];
    for (int i = 0; i < SAMPLES; ++i) parameters[i] = (double)i / (SAMPLES - 1);
    check(bs_curve_evaluate(curve, parameters, SAMPLES, 0, points, 2 * SAMPLES));
}

/* Draws a polyline through `count` points. */
static void draw_line(FILE *svg, const double *points, size_t count, const char *colour,
                      double width) {
    fprintf(svg, "<polyline fill='none' stroke='%s' stroke-width='%g' points='", colour, width);
    for (size_t i = 0; i < count; ++i) fprintf(svg, "%.1f,%.1f ", points[2 * i], points[2 * i + 1]);
    fprintf(svg, "'/>\n");
}

/* Draws a control polygon, with a dot on each point. */
static void draw_net(FILE *svg, const bs_net *net, const char *colour, double radius) {
    draw_line(svg, net->points, net->point_count, colour, 1.2);
    for (size_t i = 0; i < net->point_count; ++i)
        fprintf(svg, "<circle cx='%.1f' cy='%.1f' r='%g' fill='%s'/>\n", net->points[2 * i],
                net->points[2 * i + 1], radius, colour);
}

/* Writes the picture to `path`. Returns 0 if that fails. */
static int draw(const char *path, const bs_net *before, const bs_net *after, const double *curve) {
    FILE *svg = fopen(path, "w");
    if (!svg) return 0;
    fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='280' "
                 "font-family='sans-serif' font-size='14'>\n"
                 "<rect width='100%%' height='100%%' fill='white'/>\n");
    draw_line(svg, curve, SAMPLES, "#111", 2.5);
    draw_net(svg, before, "#2166ac", 5.5);
    draw_net(svg, after, "#d6600d", 3.5);
    fprintf(svg, "<text x='530' y='215' fill='#2166ac'>degree 3, %zu points</text>\n",
            before->point_count);
    fprintf(svg, "<text x='530' y='235' fill='#d6600d'>degree 4, %zu points</text>\n",
            after->point_count);
    fprintf(svg, "<text x='530' y='255' fill='#111'>the same curve</text>\n</svg>\n");
    return fclose(svg) == 0;
}

/* Prints the degree, the knots and the control points of a plane curve. */
static void print_curve(const bs_basis *basis, const bs_net *net) {
    printf("degree %zu\nknots", basis->degree);
    for (size_t i = 0; i < basis->knot_count; ++i) printf(" %g", basis->knots[i]);
    printf("\npoints\n");
    for (size_t i = 0; i < net->point_count; ++i)
        printf("  %8.3f %8.3f\n", net->points[2 * i], net->points[2 * i + 1]);
}

int main(int argc, char **argv) {
    const double knots[] = {0, 0, 0, 0, 0.3, 0.6, 1, 1, 1, 1};
    const double points[] = {30, 250, 80, 30, 270, 25, 360, 260, 530, 30, 690, 150};
    const double new_knots[] = {0.15, 0.45, 0.8};
    const bs_basis basis = {.degree = 3, .knots = knots, .knot_count = 10};
    const bs_net net = {.dim = 2, .point_count = 6, .points = points};

    bs_curve *curve, *refined;
    check(bs_curve_new(&basis, &net, &curve));
    check(bs_elevate_refine(curve, 1, new_knots, 3, NULL, &refined));

    bs_basis new_basis;
    bs_net new_net;
    check(bs_curve_get(refined, &new_basis, &new_net));
    print_curve(&new_basis, &new_net);

    double before[2 * SAMPLES];
    double after[2 * SAMPLES];
    double deviation = 0;
    sample(curve, before);
    sample(refined, after);
    for (int i = 0; i < 2 * SAMPLES; ++i) deviation = fmax(deviation, fabs(after[i] - before[i]));
    printf("deviation %.1e, on coordinates up to 690\n", deviation);

    const char *path = argc > 1 ? argv[1] : "curve.svg";
    const int drawn = draw(path, &net, &new_net, after);
    if (drawn) printf("drew %s\n", path);
    else perror(path);
    bs_curve_free(curve);
    bs_curve_free(refined);
    return drawn && deviation <= 690 * 1e-14 ? EXIT_SUCCESS : EXIT_FAILURE;
}
