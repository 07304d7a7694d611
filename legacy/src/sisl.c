/* SISL's refinement routines s1017, s1018, s1750, s1025 and s1387, on top of bsrefine.
 *
 * This file needs no SISL header. It declares the leading fields of SISL's two structs, and makes
 * results with the host's own newCurve and newSurf, which know the rest. All five routines are in
 * one object, so that a static link that takes one takes them all.
 *
 * As in SISL, rational splines are refined as homogeneous polynomial ones, and periodic ones as
 * unclamped ones with each new knot repeated a period away. So data that SISL itself has made,
 * which wraps only to rounding, is accepted, and so are points at infinity, whose weight is 0.
 */
#include <bsrefine.h>

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The leading fields of SISLCurve. A rational curve has both arrays of points. */
typedef struct {
    int order, count;
    double *knots, *cartesian, *homogeneous;
    int kind, dim, owns;
    void *cached[2];
    int openness;
} sisl_curve;

/* The leading fields of SISLSurf. */
typedef struct {
    int order[2], count[2];
    double *knots[2], *cartesian, *homogeneous;
    int kind, dim, owns;
    void *cached[2];
    int use_count, openness[2];
} sisl_surface;

/* SISL's constructors. They take the counts, orders, knots, points, kind, dimension, and whether
 * to copy the arrays or take them over. */
extern sisl_curve *newCurve(int, int, double *, double *, int, int, int);
extern sisl_surface *newSurf(int, int, int, int, double *, double *, double *, int, int, int);

/* SISL's statuses. Success is 0. */
enum {
    UNCHANGED = 1,
    NO_MEMORY = -101,
    BAD_INPUT = -112,
    NO_INPUT = -150,
    OUT_OF_RANGE = -158,
    NOT_MADE = -171,
    ORDER_TOO_LOW = -183
};
/* SISL's values for a spline's openness and kind, and for a constructor's last argument. */
enum { PERIODIC = -1 };
enum { POLYNOMIAL = 1, RATIONAL = 2, RATIONAL_BEZIER = 4 };
enum { TAKE_ARRAYS = 2 };

/* bsrefine's limits on the order, and on the values in a result. */
enum { MOST_ORDER = 65, MOST_VALUES = 1 << 30 };

/* Returned by refine_inside for a job that needs the general path. No caller of SISL sees it. */
enum { NOT_HANDLED = 2 };

/* One direction of a job. Its pairs are indexed by the end of the knot vector: 0 is the start. */
typedef struct {
    bs_basis basis;
    bs_refinement wanted;
    int periodic;
    /* The copies of each end knot that clamp the vector, so that any knot is inside its domain. */
    size_t padding[2];
    /* How many of those copies the caller asked to insert, which therefore stay in the result. */
    size_t asked[2];
    /* The padded vector, followed by the knots to insert. NULL if the caller's arrays will do. */
    double *padded_knots;
    bs_plan *plan;
} direction;

/* A refinement on the general path, with all that it has allocated. */
typedef struct {
    size_t direction_count;
    direction along[2];
    bs_net net;
    double *padded_points;
    double *workspace;
    double *refined_points;
    bs_curve *refined_curve;
} job;

/* Whether a spline of SISL's `kind` has weights. */
static int is_rational(int kind) { return kind == RATIONAL || kind == RATIONAL_BEZIER; }

/* The number of control points that `basis` has. */
static size_t point_count(const bs_basis *basis) { return basis->knot_count - basis->degree - 1; }

/* SISL's status for ours. Any failure but a lack of memory becomes `otherwise`. */
static int to_sisl(bs_status status, int otherwise) {
    if (status == BS_OK) return 0;
    return status == BS_ERR_MEMORY || status == BS_ERR_LIMIT ? NO_MEMORY : otherwise;
}

/* Frees all that `work` still owns. */
static void release(job *work) {
    for (size_t i = 0; i < work->direction_count; ++i) {
        free(work->along[i].padded_knots);
        bs_plan_free(work->along[i].plan);
    }
    free(work->padded_points);
    free(work->workspace);
    free(work->refined_points);
    bs_curve_free(work->refined_curve);
}

/* A copy of `count` values for SISL to take over, or NULL if memory runs out. */
static double *duplicate(const double *values, size_t count) {
    double *copy = malloc(count * sizeof(double));
    if (copy) memcpy(copy, values, count * sizeof(double));
    return copy;
}

/* Checks one of a spline's knot vectors, and borrows it as the basis of `along`. */
static int set_direction(direction *along, int order, int count, const double *knots,
                         int openness) {
    if (order < 1 || order > MOST_ORDER || count < order || !knots) return BAD_INPUT;
    /* Padding would hide an empty domain, on which newSurf allocates without a check. */
    if (!(knots[order - 1] < knots[count])) return BAD_INPUT;
    along->basis = (bs_basis){(size_t)order - 1, knots, (size_t)count + (size_t)order, 0};
    along->periodic = openness == PERIODIC;
    return 0;
}

/* Borrows a spline's points as the job's net. A weight is treated as one more coordinate. */
static int set_net(job *work, int kind, int dim, const double *cartesian,
                   const double *homogeneous) {
    size_t count = point_count(&work->along[0].basis);
    if (work->direction_count == 2) count *= point_count(&work->along[1].basis);
    const double *points = is_rational(kind) ? homogeneous : cartesian;
    work->net = (bs_net){(size_t)dim + (size_t)is_rational(kind), count, points, NULL};
    return dim < 1 || !points ? BAD_INPUT : 0;
}

/* Appends `knot` to `list`, unless it is an end of the vector: there it is one of the padding. */
static void add_knot(direction *along, double *list, double knot) {
    const double ends[2] = {along->basis.knots[0], along->basis.knots[along->basis.knot_count - 1]};
    if (knot == ends[0] || knot == ends[1]) {
        const int side = knot == ends[1];
        if (along->asked[side] < along->padding[side]) ++along->asked[side];
    } else {
        list[along->wanted.knot_count++] = knot;
    }
}

/* The knot a period above or below `knot`. If that is a stored knot but for rounding, it is the
 * stored one to the bit, so that no sliver of a span arises. */
static double shifted(const bs_basis *basis, double knot, int up) {
    const double *t = basis->knots;
    const size_t last = basis->knot_count - 1;
    const double start = t[basis->degree];
    const double end = t[point_count(basis)];
    const double near_seam = up ? start : end;
    const double far_seam = up ? end : start;
    if (knot == near_seam) return far_seam;

    const double image = up ? knot + (end - start) : knot - (end - start);
    /* A few roundings, at the scale of the whole vector. */
    const double slack = 1e-15 * (t[last] - t[0]);
    for (size_t i = 0; i <= basis->degree; ++i) {
        const double stored = t[up ? last - i : i];
        const double gap = stored - image;
        if (-slack <= gap && gap <= slack && stored != far_seam) return stored;
    }
    return image;
}

/* Appends the images of `knot`, up to `periods` periods each way, that lie within the vector. */
static void add_images(direction *along, double *list, double knot, size_t periods) {
    const bs_basis *basis = &along->basis;
    const double lowest = basis->knots[0];
    const double highest = basis->knots[basis->knot_count - 1];
    for (int up = 0; up < 2; ++up) {
        double image = knot;
        for (size_t period = 0; period < periods; ++period) {
            image = shifted(basis, image, up);
            if (lowest <= image && image <= highest) add_knot(along, list, image);
        }
    }
}

/* Clamps the vector by repeating its end knots, and lists `knots` with their periodic images. */
static int set_padded_knots(direction *along, const double *knots, size_t count) {
    const double *t = along->basis.knots;
    const size_t order = along->basis.degree + 1;
    const size_t last = along->basis.knot_count - 1;
    for (size_t i = 0; i < order; ++i) {
        along->padding[0] += t[i] != t[0];
        along->padding[1] += t[last - i] != t[last];
    }
    /* Each side has `order - 1` knots outside the domain, so it spans no more periods than that. */
    const size_t periods = along->periodic ? order : 0;
    const size_t length = along->basis.knot_count + along->padding[0] + along->padding[1];
    along->padded_knots = calloc(length + count * (2 * periods + 1), sizeof(double));
    if (!along->padded_knots) return NO_MEMORY;
    for (size_t i = 0; i < length; ++i) {
        const size_t from = i < along->padding[0] ? 0 : i - along->padding[0];
        along->padded_knots[i] = t[from < last ? from : last];
    }

    double *list = along->padded_knots + length;
    along->wanted = (bs_refinement){0, list, 0};
    for (size_t i = 0; i < count; ++i) {
        add_knot(along, list, knots[i]);
        add_images(along, list, knots[i], periods);
    }
    return 0;
}

/* Sets the knots to insert. Those that are not strictly inside an open domain need a padded
 * vector, since SISL takes the spline as zero beyond its points. */
static int set_knots(direction *along, const double *knots, int count) {
    if (count < 0 || (count > 0 && !knots)) return BAD_INPUT;
    const double *t = along->basis.knots;
    const size_t last = along->basis.knot_count - 1;
    const double start = t[along->basis.degree];
    const double end = t[point_count(&along->basis)];
    int needs_padding = along->periodic && count > 0;
    for (int i = 0; i < count; ++i) {
        const double knot = knots[i];
        const int is_allowed =
            along->periodic ? start <= knot && knot < end : t[0] <= knot && knot <= t[last];
        if (!is_allowed) return OUT_OF_RANGE;
        if (knot <= start || knot >= end) needs_padding = 1;
    }
    if (needs_padding) return set_padded_knots(along, knots, (size_t)count);
    along->wanted = (bs_refinement){0, knots, (size_t)count};
    return 0;
}

/* Copies `rows` rows of `length` values between arrays whose rows are `stride` values apart. */
static void copy_rows(double *to, size_t to_stride, const double *from, size_t from_stride,
                      size_t length, size_t rows) {
    for (size_t j = 0; j < rows; ++j)
        memmove(to + j * to_stride, from + j * from_stride, length * sizeof(double));
}

/* Replaces each basis by its padded form, and surrounds the net with zeros to match. */
static int pad(job *work, bs_basis *bases, bs_net *net) {
    /* The points along each direction, before and after. A curve is a single row. */
    size_t old[2] = {1, 1};
    size_t padded[2] = {1, 1};
    for (size_t i = 0; i < work->direction_count; ++i) {
        const direction *along = &work->along[i];
        bases[i] = along->basis;
        if (along->padded_knots) bases[i].knots = along->padded_knots;
        bases[i].knot_count += along->padding[0] + along->padding[1];
        old[i] = point_count(&along->basis);
        padded[i] = point_count(&bases[i]);
    }
    *net = work->net;
    if (padded[0] * padded[1] == net->point_count) return 0;
    net->point_count = padded[0] * padded[1];
    work->padded_points = calloc(net->point_count, net->dim * sizeof(double));
    if (!work->padded_points) return NO_MEMORY;
    net->points = work->padded_points;
    const size_t corner = work->along[1].padding[0] * padded[0] + work->along[0].padding[0];
    copy_rows(work->padded_points + corner * net->dim, padded[0] * net->dim, work->net.points,
              old[0] * net->dim, old[0] * net->dim, old[1]);
    return 0;
}

/* Cuts `refined` down to what SISL keeps, and gives the number of points cut from the front. That
 * drops the padding, and then the points that do not touch the domain. */
static size_t cut(const direction *along, bs_basis *refined) {
    const double *t = refined->knots;
    const size_t order = refined->degree + 1;
    size_t first = along->padding[0] - along->asked[0];
    size_t stop = refined->knot_count - along->padding[1] + along->asked[1];
    const double start =
        along->periodic ? along->basis.knots[along->basis.degree] : t[first + order - 1];
    const double end =
        along->periodic ? along->basis.knots[point_count(&along->basis)] : t[stop - order];
    while (stop - first > 2 * order && t[first + order] <= start) ++first;
    while (stop - first > 2 * order && t[stop - order - 1] >= end) --stop;
    refined->knots += first;
    refined->knot_count = stop - first;
    return first;
}

/* Divides `count` homogeneous points by their weights. A point at infinity becomes a finite one,
 * very far away in its direction. */
static void project(const double *points, size_t count, size_t dim, double *cartesian) {
    for (const double *point = points; point < points + count * (dim + 1); point += dim + 1) {
        const double weight = point[dim] != 0 ? point[dim] : DBL_MIN;
        for (size_t c = 0; c < dim; ++c) {
            const double quotient = point[c] / weight;
            const double capped = quotient < DBL_MAX ? quotient : DBL_MAX;
            *cartesian++ = capped > -DBL_MAX ? capped : -DBL_MAX;
        }
    }
}

/* The Cartesian points of `count` homogeneous ones, or NULL if memory runs out. */
static double *projection(const double *points, size_t count, size_t dim) {
    double *cartesian = malloc(count * dim * sizeof(double));
    if (cartesian) project(points, count, dim, cartesian);
    return cartesian;
}

/* A curve like `like` that takes over `knots` and `points`. If memory runs out it returns NULL,
 * and the arrays are still the caller's.
 *
 * A rational curve is made as a polynomial one over our projection, and then given its weights.
 * newCurve's own projection would divide by a weight of 0. */
static sisl_curve *curve_over(const sisl_curve *like, int order, int count, double *knots,
                              double *points) {
    const int rational = is_rational(like->kind);
    double *cartesian = rational ? projection(points, (size_t)count, (size_t)like->dim) : points;
    if (!cartesian) return NULL;
    sisl_curve *made = newCurve(count, order, knots, cartesian, rational ? POLYNOMIAL : like->kind,
                                like->dim, TAKE_ARRAYS);
    if (!made) {
        if (rational) free(cartesian);
        return NULL;
    }
    made->kind = like->kind;
    made->homogeneous = rational ? points : NULL;
    made->openness = like->openness;
    return made;
}

/* Refines a curve on the general path: pads it, refines it, and cuts the padding off again. */
static int refine_curve(job *work, const sisl_curve *in, sisl_curve **out) {
    bs_basis basis;
    bs_net net;
    bs_curve *source = NULL;
    const bs_refinement *wanted = &work->along[0].wanted;
    int status = pad(work, &basis, &net);
    if (!status) status = to_sisl(bs_curve_new(&basis, &net, &source), BAD_INPUT);
    if (!status)
        status = to_sisl(bs_elevate_refine(source, wanted->raise_by, wanted->knots,
                                           wanted->knot_count, NULL, &work->refined_curve),
                         NOT_MADE);
    bs_curve_free(source);
    if (status) return status;

    bs_curve_get(work->refined_curve, &basis, &net);
    const size_t first = cut(&work->along[0], &basis);
    const size_t count = point_count(&basis);
    double *knots = duplicate(basis.knots, basis.knot_count);
    double *points = duplicate(net.points + first * net.dim, count * net.dim);
    sisl_curve *made = NULL;
    if (knots && points) made = curve_over(in, (int)basis.degree + 1, (int)count, knots, points);
    if (!made) {
        free(knots);
        free(points);
        return NO_MEMORY;
    }
    *out = made;
    return 0;
}

/* A surface of the kind of `like` that takes over `points`, or NULL if memory runs out.
 *
 * For a rational surface newSurf allocates twice, and frees the arrays only if the second fails,
 * which no caller can tell. So it is made as a polynomial one, and then given its projection. */
static sisl_surface *surface_over(const sisl_surface *like, const bs_basis *bases, double *points) {
    const int rational = is_rational(like->kind);
    const size_t counts[2] = {point_count(&bases[0]), point_count(&bases[1])};
    double *cartesian =
        rational ? projection(points, counts[0] * counts[1], (size_t)like->dim) : points;
    double *knots[2];
    for (int i = 0; i < 2; ++i) knots[i] = duplicate(bases[i].knots, bases[i].knot_count);
    sisl_surface *made = NULL;
    if (knots[0] && knots[1] && cartesian)
        made = newSurf((int)counts[0], (int)counts[1], (int)bases[0].degree + 1,
                       (int)bases[1].degree + 1, knots[0], knots[1], cartesian,
                       rational ? POLYNOMIAL : like->kind, like->dim, TAKE_ARRAYS);
    if (!made) {
        free(knots[0]);
        free(knots[1]);
        if (rational) free(cartesian);
        return NULL;
    }
    made->kind = like->kind;
    made->homogeneous = rational ? points : NULL;
    memcpy(made->openness, like->openness, sizeof like->openness);
    return made;
}

/* Makes the plan of one direction, and replaces `basis` by the refined one. */
static int make_plan(direction *along, bs_basis *basis) {
    bs_basis source;
    size_t spans;
    const bs_status status = bs_plan_new(basis, &along->wanted, NULL, &along->plan);
    if (status) {
        /* SISL's status tells a bad basis from a bad request. Counting spans checks the basis. */
        const int is_basis_valid = bs_span_count(basis, &spans) == BS_OK;
        return to_sisl(status, is_basis_valid ? NOT_MADE : BAD_INPUT);
    }
    return bs_plan_get(along->plan, &source, basis);
}

/* Refines a surface. Plans write its points straight into the array that the result takes over. */
static int refine_surface(job *work, const sisl_surface *in, sisl_surface **out) {
    bs_basis bases[2];
    bs_net net;
    int status = pad(work, bases, &net);
    for (int i = 0; i < 2 && !status; ++i) status = make_plan(&work->along[i], &bases[i]);
    if (status) return status;
    const bs_plan *plans[2] = {work->along[0].plan, work->along[1].plan};
    size_t workspace_size;
    if (point_count(&bases[0]) > MOST_VALUES / net.dim / point_count(&bases[1]) ||
        bs_plan_tensor_workspace(plans, 2, net.dim, &workspace_size))
        return NO_MEMORY;
    const size_t stride = point_count(&bases[0]) * net.dim;
    const size_t values = stride * point_count(&bases[1]);
    work->workspace = malloc(workspace_size * sizeof(double));
    work->refined_points = malloc(values * sizeof(double));
    double *points = work->refined_points;
    if (!work->workspace || !points) return NO_MEMORY;
    if (bs_plan_apply_tensor(plans, 2, &net, work->workspace, workspace_size, points, values, NULL,
                             0))
        return BAD_INPUT;

    /* The part of the net that SISL keeps moves to the front of the array. */
    const size_t first_column = cut(&work->along[0], &bases[0]);
    const size_t first_row = cut(&work->along[1], &bases[1]);
    const size_t corner = first_row * stride + first_column * net.dim;
    const size_t length = point_count(&bases[0]) * net.dim;
    if (corner || length < stride)
        copy_rows(points, length, points + corner, stride, length, point_count(&bases[1]));
    sisl_surface *made = surface_over(in, bases, points);
    if (!made) return NO_MEMORY;
    work->refined_points = NULL;
    *out = made;
    return 0;
}

/* Inserts `knots` in each direction, or raises to `orders` if that is not NULL. As in SISL,
 * raising to the same orders returns the input itself. */
static int surface_routine(sisl_surface *in, const int *orders, const double *const knots[2],
                           const int counts[2], sisl_surface **out) {
    if (!in || !out) return NO_INPUT;
    if (orders && (orders[0] < in->order[0] || orders[1] < in->order[1])) return ORDER_TOO_LOW;
    if (orders && orders[0] == in->order[0] && orders[1] == in->order[1]) {
        *out = in;
        return UNCHANGED;
    }
    job work = {.direction_count = 2};
    int status = 0;
    for (int i = 0; i < 2 && !status; ++i) {
        status = set_direction(&work.along[i], in->order[i], in->count[i], in->knots[i],
                               in->openness[i]);
        if (!status) status = set_knots(&work.along[i], knots[i], counts[i]);
        if (orders) work.along[i].wanted.raise_by = (size_t)orders[i] - (size_t)in->order[i];
    }
    if (!status) status = set_net(&work, in->kind, in->dim, in->cartesian, in->homogeneous);
    if (!status) status = refine_surface(&work, in, out);
    release(&work);
    return status;
}

/* Refines into `knots` and `points`, which have room for `sizes`. A small job keeps its
 * workspace on the stack. */
static bs_status refine_into(const bs_basis *basis, const bs_net *net, const bs_refinement *wanted,
                             bs_sizes sizes, double *knots, double *points) {
    const size_t values = sizes.point_count * net->dim;
    if (wanted->raise_by == 0 && wanted->knot_count == 1)
        return bs_insert_knot_into(basis, net, wanted->knots[0], knots, sizes.knot_count, points,
                                   values, NULL, 0);
    double small[256];
    const int is_small = sizes.workspace <= sizeof small / sizeof *small;
    double *workspace = is_small ? small : malloc(sizes.workspace * sizeof(double));
    if (!workspace) return BS_ERR_MEMORY;
    const bs_status status =
        bs_elevate_refine_into(basis, net, wanted, NULL, workspace, sizes.workspace, knots,
                               sizes.knot_count, points, values, NULL, 0, &sizes);
    if (!is_small) free(workspace);
    return status;
}

/* Whether the curve is open, with end spans that are not empty, and each added knot lies strictly
 * inside its domain. Then nothing has to be padded or cut. Bad input is never inside. */
static int is_inside(const sisl_curve *in, int order, const double *added, int count) {
    if (in->openness == PERIODIC) return 0;
    if (in->order < 1 || order < in->order || order > MOST_ORDER) return 0;
    if (in->count < in->order || in->dim < 1 || !in->knots) return 0;
    if (count < 0 || (count && !added)) return 0;
    const double *t = in->knots;
    const double start = t[in->order - 1];
    const double end = t[in->count];
    int inside = start < t[in->order] && t[in->count - 1] < end;
    /* With no branch, the compiler can vectorise this loop. */
    for (int i = 0; i < count; ++i) inside &= (start < added[i]) & (added[i] < end);
    return inside;
}

/* The number of points after refining: one for each knot, and `raise_by` for each span. */
static size_t refined_count(const sisl_curve *in, const bs_refinement *wanted) {
    size_t spans = 0;
    if (wanted->raise_by > 0)
        for (int i = in->order; i <= in->count; ++i) spans += in->knots[i - 1] < in->knots[i];
    return (size_t)in->count + wanted->raise_by * spans + wanted->knot_count;
}

/* Refining inside an open curve is so little work that copies would double it. So it goes straight
 * into arrays that the result takes over. Any other job, or any refusal, returns NOT_HANDLED. */
static int refine_inside(const sisl_curve *in, int order, const double *added, int count,
                         sisl_curve **out) {
    if (!is_inside(in, order, added, count)) return NOT_HANDLED;
    const bs_refinement wanted = {(size_t)(order - in->order), added, (size_t)count};
    const size_t total = refined_count(in, &wanted);
    const size_t dim = (size_t)in->dim + (size_t)is_rational(in->kind);
    if (total > MOST_VALUES / dim) return NOT_HANDLED;

    const size_t old_knot_count = (size_t)in->count + (size_t)in->order;
    const bs_basis basis = {(size_t)in->order - 1, in->knots, old_knot_count, 0};
    const bs_net net = {dim, (size_t)in->count,
                        is_rational(in->kind) ? in->homogeneous : in->cartesian, NULL};
    const bs_sizes sizes = {.degree = (size_t)order - 1,
                            .knot_count = total + (size_t)order,
                            .point_count = total,
                            .workspace = total + (size_t)order + wanted.knot_count};
    double *knots = malloc(sizes.knot_count * sizeof(double));
    double *points = malloc(total * dim * sizeof(double));
    int status = NO_MEMORY;
    if (knots && points)
        status = to_sisl(refine_into(&basis, &net, &wanted, sizes, knots, points), NOT_HANDLED);
    sisl_curve *made = status ? NULL : curve_over(in, order, (int)total, knots, points);
    if (!made) {
        free(knots);
        free(points);
        return status ? status : NO_MEMORY;
    }
    *out = made;
    return 0;
}

/* Raises a curve to `order` and inserts `knots`, on the quick path if it can. */
static int curve_routine(const sisl_curve *in, int order, const double *knots, int count,
                         sisl_curve **out) {
    int status = refine_inside(in, order, knots, count, out);
    if (status != NOT_HANDLED) return status;
    job work = {.direction_count = 1};
    status = set_direction(&work.along[0], in->order, in->count, in->knots, in->openness);
    if (!status) status = set_net(&work, in->kind, in->dim, in->cartesian, in->homogeneous);
    if (!status) status = set_knots(&work.along[0], knots, count);
    if (!status && order < in->order) status = BAD_INPUT;
    work.along[0].wanted.raise_by = (size_t)order - (size_t)in->order;
    if (!status) status = refine_curve(&work, in, out);
    release(&work);
    return status;
}

/* Inserts one knot in a curve. */
void s1017(sisl_curve *in, sisl_curve **out, double knot, int *status) {
    /* Of the five, only this one clears its output in SISL, and callers free that on failure. */
    if (out) *out = NULL;
    if (status) *status = in && out ? curve_routine(in, in->order, &knot, 1, out) : NO_INPUT;
}

/* Inserts several knots in a curve. */
void s1018(sisl_curve *in, double knots[], int count, sisl_curve **out, int *status) {
    if (status) *status = in && out ? curve_routine(in, in->order, knots, count, out) : NO_INPUT;
}

/* Raises a curve to `order`. */
void s1750(sisl_curve *in, int order, sisl_curve **out, int *status) {
    if (status) *status = in && out ? curve_routine(in, order, NULL, 0, out) : NO_INPUT;
}

/* Inserts knots in both directions of a surface. */
void s1025(sisl_surface *in, double first[], int first_count, double second[], int second_count,
           sisl_surface **out, int *status) {
    const double *const knots[2] = {first, second};
    const int counts[2] = {first_count, second_count};
    if (status) *status = surface_routine(in, NULL, knots, counts, out);
}

/* Raises a surface to the given orders. */
void s1387(sisl_surface *in, int first_order, int second_order, sisl_surface **out, int *status) {
    const double *const knots[2] = {NULL, NULL};
    const int orders[2] = {first_order, second_order};
    const int counts[2] = {0, 0};
    if (status) *status = surface_routine(in, orders, knots, counts, out);
}
