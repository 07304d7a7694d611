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

typedef struct {
    int order, count;
    double *knots, *cartesian, *homogeneous;
    int kind, dim, owns;
    void *cached[2];
    int openness;
} sisl_curve;

typedef struct {
    int order[2], count[2];
    double *knots[2], *cartesian, *homogeneous;
    int kind, dim, owns;
    void *cached[2];
    int use_count, openness[2];
} sisl_surface;

extern sisl_curve *newCurve(int, int, double *, double *, int, int, int);
extern sisl_surface *newSurf(int, int, int, int, double *, double *, double *, int, int, int);

enum {
    UNCHANGED = 1,
    NO_MEMORY = -101,
    BAD_INPUT = -112,
    NO_INPUT = -150,
    OUT_OF_RANGE = -158,
    NOT_MADE = -171,
    ORDER_TOO_LOW = -183
};
enum { PERIODIC = -1, POLYNOMIAL = 1, COPY_ARRAYS = 1, TAKE_ARRAYS = 2 };
enum { MOST_VALUES = 1 << 30 };

/* One direction of a job. */
typedef struct {
    bs_basis basis;
    bs_refinement wanted;
    int periodic;
    /* The copies of its end knots that clamp the vector for knots outside the domain, and how many
     * of those the caller asked for anyway. */
    size_t padding[2], asked[2];
    double *room;
    bs_plan *plan;
} direction;

typedef struct {
    size_t count;
    direction along[2];
    bs_net net;
    double *room[3];
    bs_curve *curve;
} job;

static int is_rational(int kind) { return kind == 2 || kind == 4; }

static size_t points_of(const bs_basis *basis) { return basis->knot_count - basis->degree - 1; }

static int to_sisl(bs_status status, int otherwise) {
    if (status == BS_OK) return 0;
    return status == BS_ERR_MEMORY || status == BS_ERR_LIMIT ? NO_MEMORY : otherwise;
}

static void release(job *work) {
    double *const arrays[] = {work->along[0].room, work->along[1].room, work->room[0],
                              work->room[1], work->room[2]};
    for (size_t i = 0; i < 5; ++i)
        if (arrays[i]) free(arrays[i]);
    if (work->curve) bs_curve_free(work->curve);
    for (size_t i = 0; i < work->count; ++i) bs_plan_free(work->along[i].plan);
}

static int set_direction(direction *along, int order, int count, const double *knots,
                         int openness) {
    if (order < 1 || order > 65 || count < order || !knots) return BAD_INPUT;
    /* Padding would hide an empty domain, on which newSurf allocates without a check. */
    if (!(knots[order - 1] < knots[count])) return BAD_INPUT;
    along->basis = (bs_basis){(size_t)order - 1, knots, (size_t)count + (size_t)order, 0};
    along->periodic = openness == PERIODIC;
    return 0;
}

static int set_net(job *work, int kind, int dim, const double *cartesian,
                   const double *homogeneous) {
    size_t count = points_of(&work->along[0].basis);
    if (work->count == 2) count *= points_of(&work->along[1].basis);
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

/* The knot a period above or below `knot`: the stored twin of a stored knot, to the bit. */
static double shifted(const bs_basis *basis, double knot, int up) {
    const double *t = basis->knots, start = t[basis->degree], end = t[points_of(basis)];
    const double image = up ? knot + (end - start) : knot - (end - start);
    if (knot == (up ? start : end)) return up ? end : start;
    for (size_t i = 0; i <= basis->degree; ++i) {
        const double stored = t[up ? basis->knot_count - 1 - i : i];
        const double gap = stored - image, slack = 1e-15 * (t[basis->knot_count - 1] - t[0]);
        if (-slack <= gap && gap <= slack && stored != (up ? end : start)) return stored;
    }
    return image;
}

/* Sets the knots to insert. Those that are not strictly inside an open domain need a padded
 * vector, since SISL takes the spline as zero beyond its points. */
static int set_knots(direction *along, const double *knots, int count) {
    if (count < 0 || (count > 0 && !knots)) return BAD_INPUT;
    const bs_basis basis = along->basis;
    const size_t order = basis.degree + 1, last = basis.knot_count - 1;
    const double *t = basis.knots, start = t[basis.degree], end = t[points_of(&basis)];
    int plain = !along->periodic || count == 0;
    for (int i = 0; i < count; ++i) {
        const double knot = knots[i];
        if (!(along->periodic ? start <= knot && knot < end : t[0] <= knot && knot <= t[last]))
            return OUT_OF_RANGE;
        plain &= start < knot && knot < end;
    }
    along->wanted = (bs_refinement){0, knots, (size_t)count};
    if (plain) return 0;

    for (size_t i = 0; i < order; ++i) {
        along->padding[0] += t[i] != t[0];
        along->padding[1] += t[last - i] != t[last];
    }
    /* Outside the domain are `order - 1` knots on each side, so as many periods at most. */
    const size_t turns = along->periodic ? order : 0,
                 length = basis.knot_count + along->padding[0] + along->padding[1];
    along->room = calloc(length + (size_t)count * (2 * turns + 1), sizeof(double));
    if (!along->room) return NO_MEMORY;
    double *list = along->room + length;
    along->wanted = (bs_refinement){0, list, 0};
    for (int i = 0; i < count; ++i) {
        add_knot(along, list, knots[i]);
        for (int up = 0; up < 2; ++up) {
            double image = knots[i];
            for (size_t turn = 0; turn < turns; ++turn) {
                image = shifted(&basis, image, up);
                if (t[0] <= image && image <= t[last]) add_knot(along, list, image);
            }
        }
    }
    for (size_t i = 0; i < length; ++i) {
        const size_t from = i < along->padding[0] ? 0 : i - along->padding[0];
        along->room[i] = t[from < last ? from : last];
    }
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
    size_t old[2] = {1, 1}, padded[2] = {1, 1};
    for (size_t i = 0; i < work->count; ++i) {
        const direction *along = &work->along[i];
        bases[i] = along->basis;
        if (along->room) bases[i].knots = along->room;
        bases[i].knot_count += along->padding[0] + along->padding[1];
        old[i] = points_of(&along->basis);
        padded[i] = points_of(&bases[i]);
    }
    *net = work->net;
    if (padded[0] * padded[1] == net->point_count) return 0;
    net->point_count = padded[0] * padded[1];
    net->points = work->room[0] = calloc(net->point_count, net->dim * sizeof(double));
    if (!net->points) return NO_MEMORY;
    const size_t corner = work->along[1].padding[0] * padded[0] + work->along[0].padding[0];
    copy_rows(work->room[0] + corner * net->dim, padded[0] * net->dim, work->net.points,
              old[0] * net->dim, old[0] * net->dim, old[1]);
    return 0;
}

/* Cuts `refined` down to what SISL keeps, and gives the number of points cut from the front. That
 * drops the padding, and then the points that do not touch the domain. */
static size_t cut(const direction *along, bs_basis *refined) {
    const double *t = refined->knots;
    const size_t order = refined->degree + 1;
    size_t first = along->padding[0] - along->asked[0],
           stop = refined->knot_count - along->padding[1] + along->asked[1];
    const double start =
        along->periodic ? along->basis.knots[along->basis.degree] : t[first + order - 1];
    const double end =
        along->periodic ? along->basis.knots[points_of(&along->basis)] : t[stop - order];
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
            const double x = point[c] / weight, high = x < DBL_MAX ? x : DBL_MAX;
            *cartesian++ = high > -DBL_MAX ? high : -DBL_MAX;
        }
    }
}

static int refine_curve(job *work, const sisl_curve *in, sisl_curve **out) {
    bs_basis basis;
    bs_net net;
    bs_curve *source = NULL;
    const bs_refinement *wanted = &work->along[0].wanted;
    int status = pad(work, &basis, &net);
    if (!status) status = to_sisl(bs_curve_new(&basis, &net, &source), BAD_INPUT);
    if (!status)
        status = to_sisl(bs_elevate_refine(source, wanted->raise_by, wanted->knots,
                                           wanted->knot_count, NULL, &work->curve),
                         NOT_MADE);
    bs_curve_free(source);
    if (status) return status;
    bs_curve_get(work->curve, &basis, &net);
    const double *points = net.points + cut(&work->along[0], &basis) * net.dim;
    /* newCurve writes to its arrays only to drop points, which `cut` has done. */
    sisl_curve *made =
        newCurve((int)points_of(&basis), (int)basis.degree + 1, (double *)basis.knots,
                 (double *)points, in->kind, in->dim, COPY_ARRAYS);
    if (!made) return NO_MEMORY;
    if (is_rational(in->kind)) project(points, points_of(&basis), (size_t)in->dim, made->cartesian);
    made->openness = in->openness;
    *out = made;
    return 0;
}

/* The Cartesian points of `count` homogeneous ones, or NULL if memory runs out. */
static double *projection(const double *points, size_t count, size_t dim) {
    double *cartesian = malloc(count * dim * sizeof(double));
    if (cartesian) project(points, count, dim, cartesian);
    return cartesian;
}

/* A surface of the kind of `like` that takes over `points`, or NULL if memory runs out.
 *
 * For a rational surface newSurf allocates twice, and frees the arrays only if the second fails,
 * which no caller can tell. So it is made as a polynomial one, and then given its projection. */
static sisl_surface *surface_over(const sisl_surface *like, const bs_basis *bases, double *points) {
    const int rational = is_rational(like->kind);
    const size_t counts[2] = {points_of(&bases[0]), points_of(&bases[1])};
    double *knots[2],
        *cartesian =
            rational ? projection(points, counts[0] * counts[1], (size_t)like->dim) : points;
    for (int i = 0; i < 2; ++i) {
        knots[i] = malloc(bases[i].knot_count * sizeof(double));
        if (knots[i]) memcpy(knots[i], bases[i].knots, bases[i].knot_count * sizeof(double));
    }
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

/* Replaces `basis` by the refined one. */
static int make_plan(direction *along, bs_basis *basis) {
    bs_basis source;
    size_t spans;
    const bs_status status = bs_plan_new(basis, &along->wanted, NULL, &along->plan);
    if (status) return to_sisl(status, bs_span_count(basis, &spans) ? BAD_INPUT : NOT_MADE);
    return bs_plan_get(along->plan, &source, basis);
}

/* The points go by plans straight into the array that the result takes over. */
static int refine_surface(job *work, const sisl_surface *in, sisl_surface **out) {
    bs_basis bases[2];
    bs_net net;
    int status = pad(work, bases, &net);
    for (int i = 0; i < 2 && !status; ++i) status = make_plan(&work->along[i], &bases[i]);
    if (status) return status;
    const bs_plan *plans[2] = {work->along[0].plan, work->along[1].plan};
    size_t spare;
    if (points_of(&bases[0]) > MOST_VALUES / net.dim / points_of(&bases[1]) ||
        bs_plan_tensor_workspace(plans, 2, net.dim, &spare))
        return NO_MEMORY;
    const size_t stride = points_of(&bases[0]) * net.dim, values = stride * points_of(&bases[1]);
    double *workspace = work->room[1] = malloc(spare * sizeof(double)),
           *points = work->room[2] = malloc(values * sizeof(double));
    if (!workspace || !points) return NO_MEMORY;
    if (bs_plan_apply_tensor(plans, 2, &net, workspace, spare, points, values, NULL, 0))
        return BAD_INPUT;

    const size_t corner =
        cut(&work->along[0], &bases[0]) * net.dim + cut(&work->along[1], &bases[1]) * stride;
    const size_t length = points_of(&bases[0]) * net.dim;
    if (corner || length < stride)
        copy_rows(points, length, points + corner, stride, length, points_of(&bases[1]));
    sisl_surface *made = surface_over(in, bases, points);
    if (!made) return NO_MEMORY;
    work->room[2] = NULL;
    *out = made;
    return 0;
}

static int surface_routine(sisl_surface *in, const int *orders, const double *const knots[2],
                           const int counts[2], sisl_surface **out) {
    if (!in || !out) return NO_INPUT;
    if (orders && (orders[0] < in->order[0] || orders[1] < in->order[1])) return ORDER_TOO_LOW;
    if (orders && orders[0] == in->order[0] && orders[1] == in->order[1]) {
        *out = in;
        return UNCHANGED;
    }
    job work = {.count = 2};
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

/* As surface_over, for a curve that takes over both arrays. */
static sisl_curve *curve_over(const sisl_curve *like, int order, int count, double *knots,
                              double *points) {
    if (!is_rational(like->kind))
        return newCurve(count, order, knots, points, like->kind, like->dim, TAKE_ARRAYS);
    double *cartesian = projection(points, (size_t)count, (size_t)like->dim);
    sisl_curve *made =
        cartesian ? newCurve(count, order, knots, cartesian, POLYNOMIAL, like->dim, TAKE_ARRAYS)
                  : NULL;
    if (!made) {
        free(cartesian);
        return NULL;
    }
    made->kind = like->kind;
    made->homogeneous = points;
    return made;
}

/* Refines into `knots` and `points`, which have room for `sizes`. */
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

/* Refining inside an open curve is so little work that copies would double it. So it goes straight
 * into arrays that the result takes over. Anything else returns UNCHANGED, for the general way. */
static int refine_inside(const sisl_curve *in, int order, const double *added, int count,
                         sisl_curve **out) {
    if (in->openness == PERIODIC || in->order < 1 || order < in->order || order > 65 ||
        in->count < in->order || in->dim < 1 || !in->knots || count < 0 || (count && !added))
        return UNCHANGED;
    const double *t = in->knots, start = t[in->order - 1], end = t[in->count];
    int is_inside = start < t[in->order] && t[in->count - 1] < end;
    for (int i = 0; i < count; ++i) is_inside &= (start < added[i]) & (added[i] < end);
    const bs_refinement wanted = {(size_t)(order - in->order), added, (size_t)count};
    size_t spans = 0;
    for (int i = in->order; wanted.raise_by && i <= in->count; ++i) spans += t[i - 1] < t[i];
    const size_t total = (size_t)in->count + wanted.raise_by * spans + wanted.knot_count;
    const size_t dim = (size_t)in->dim + (size_t)is_rational(in->kind);
    if (!is_inside || total > MOST_VALUES / dim) return UNCHANGED;

    const bs_basis basis = {(size_t)in->order - 1, t, (size_t)in->count + (size_t)in->order, 0};
    const bs_net net = {dim, (size_t)in->count,
                        is_rational(in->kind) ? in->homogeneous : in->cartesian, NULL};
    const bs_sizes sizes = {(size_t)order - 1, total + (size_t)order, total,
                            total + (size_t)order + wanted.knot_count};
    double *knots = malloc(sizes.knot_count * sizeof(double)),
           *points = malloc(total * dim * sizeof(double));
    const int status =
        knots && points
            ? to_sisl(refine_into(&basis, &net, &wanted, sizes, knots, points), UNCHANGED)
            : NO_MEMORY;
    sisl_curve *made = status ? NULL : curve_over(in, order, (int)total, knots, points);
    if (!made) {
        free(knots);
        free(points);
        return status ? status : NO_MEMORY;
    }
    made->openness = in->openness;
    *out = made;
    return 0;
}

static int curve_routine(const sisl_curve *in, int order, const double *knots, int count,
                         sisl_curve **out) {
    int status = refine_inside(in, order, knots, count, out);
    if (status != UNCHANGED) return status;
    job work = {.count = 1};
    status = set_direction(&work.along[0], in->order, in->count, in->knots, in->openness);
    if (!status) status = set_net(&work, in->kind, in->dim, in->cartesian, in->homogeneous);
    if (!status) status = set_knots(&work.along[0], knots, count);
    if (!status && order < in->order) status = BAD_INPUT;
    work.along[0].wanted.raise_by = (size_t)order - (size_t)in->order;
    if (!status) status = refine_curve(&work, in, out);
    release(&work);
    return status;
}

void s1017(sisl_curve *in, sisl_curve **out, double knot, int *status) {
    /* Of the five, only this one clears its output in SISL, and callers free that on failure. */
    if (out) *out = NULL;
    if (status) *status = in && out ? curve_routine(in, in->order, &knot, 1, out) : NO_INPUT;
}

void s1018(sisl_curve *in, double knots[], int count, sisl_curve **out, int *status) {
    if (status) *status = in && out ? curve_routine(in, in->order, knots, count, out) : NO_INPUT;
}

void s1750(sisl_curve *in, int order, sisl_curve **out, int *status) {
    if (status) *status = in && out ? curve_routine(in, order, NULL, 0, out) : NO_INPUT;
}

void s1025(sisl_surface *in, double first[], int first_count, double second[], int second_count,
           sisl_surface **out, int *status) {
    const double *const knots[2] = {first, second};
    const int counts[2] = {first_count, second_count};
    if (status) *status = surface_routine(in, NULL, knots, counts, out);
}

void s1387(sisl_surface *in, int first_order, int second_order, sisl_surface **out, int *status) {
    const double *const knots[2] = {NULL, NULL};
    const int orders[2] = {first_order, second_order}, counts[2] = {0, 0};
    if (status) *status = surface_routine(in, orders, knots, counts, out);
}
