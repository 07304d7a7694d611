/* bsrefine: knot insertion and degree elevation for B-splines and NURBS. MIT licence.
 * Generated from src/ffi; do not edit.
 *
 * These conventions hold for every function.
 *
 * - Arguments go handle, inputs, outputs. Outputs are written only on success (BS_OK).
 * - Every output array comes with its capacity, in elements. It must not overlap an input.
 * - NULL is refused with BS_ERR_NULL, except in a _free function, for an array of length 0, and
 *   for options, where it means the defaults.
 * - A handle that a function writes is the caller's, to release with the _free function of its
 *   type. Inputs are never kept. Handles other than options never change, so any thread may read
 *   them; so may options, while no thread sets them.
 * - Each function lists its own statuses. Any function that returns a status may also return
 *   BS_ERR_NULL, BS_ERR_ARGUMENT (a misaligned pointer, overlapping arrays), BS_ERR_LIMIT,
 *   BS_ERR_MEMORY or BS_ERR_INTERNAL. After a failure, bs_last_error names the cause.
 * - "A bad basis" stands for BS_ERR_DEGREE, BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE,
 *   BS_ERR_KNOT_ORDER, BS_ERR_EMPTY_DOMAIN, BS_ERR_MULTIPLICITY and BS_ERR_PERIODIC.
 * - "A bad net" stands for BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_WEIGHT and
 *   BS_ERR_PERIODIC.
 * - "A bad refinement" stands for BS_ERR_DEGREE, BS_ERR_NOT_FINITE, BS_ERR_DOMAIN and
 *   BS_ERR_MULTIPLICITY. With outer knots of the caller's choice it also stands for BS_ERR_COUNT,
 *   BS_ERR_ARGUMENT, BS_ERR_UNSUPPORTED, and BS_ERR_WEIGHT, BS_ERR_RANGE or BS_ERR_NOT_FINITE if
 *   extrapolation gives no valid point.
 * - The ABI only grows. A function is there since 1.0 unless it names a later version.
 */

#ifndef BSREFINE_H
#define BSREFINE_H

#include <stddef.h>
#include <stdint.h>

/* Define BSREFINE_STATIC to link the static library on Windows. */
#if defined(_WIN32) && !defined(BSREFINE_STATIC)
#define BS_API __declspec(dllimport)
#else
#define BS_API
#endif

/** A flag of bs_basis: the knots repeat with the length of the domain, and the last points repeat
 *  the first. */
#define BS_PERIODIC 1u

/**
 * The fastest method for the job: sweeps, Boehm's rule or blend rows. The default.
 */
#define BS_METHOD_AUTO 0

/**
 * Huang, Hu and Martin's derivative method, with a guard against rounding.
 */
#define BS_METHOD_DERIVATIVE 1

/**
 * Blend rows: each new point as a convex combination of old ones.
 */
#define BS_METHOD_BLEND 2

/**
 * Each new knot adds one to its multiplicity. The default.
 */
#define BS_KNOTS_ADD 0

/**
 * A value listed k times has at least multiplicity k in the result.
 */
#define BS_KNOTS_AT_LEAST 1

/**
 * Clamped stays clamped, unclamped stays unclamped, periodic stays periodic. The default.
 */
#define BS_ENDS_KEEP 0

/**
 * Both ends of the result are clamped.
 */
#define BS_ENDS_CLAMPED 1

/**
 * The widest vector instructions that the processor has. The default.
 */
#define BS_INSTRUCTIONS_AUTO 0

/**
 * What every processor of the architecture has.
 */
#define BS_INSTRUCTIONS_PORTABLE 1

/**
 * AVX2 with fused multiply-add.
 */
#define BS_INSTRUCTIONS_AVX2 2

/**
 * AVX-512, as in Ice Lake, Zen 4 and later.
 */
#define BS_INSTRUCTIONS_AVX512 3

/**
 * A repair: the knots lacked the first and the last, which were added. Since 1.1, as all repairs.
 */
#define BS_REPAIR_KNOTS_COMPLETED 1

/**
 * The data held one period, and was unwrapped.
 */
#define BS_REPAIR_PERIOD_UNWRAPPED 2

/**
 * Knots that fell by rounding were made equal.
 */
#define BS_REPAIR_KNOTS_LEVELLED 4

/**
 * A knot occurred more than degree + 1 times, and the points with no support were dropped.
 */
#define BS_REPAIR_POINTS_DROPPED 8

/**
 * The weights were all negative, and were negated.
 */
#define BS_REPAIR_WEIGHTS_NEGATED 16

/**
 * Knots were moved to repeat with the period.
 */
#define BS_REPAIR_KNOTS_WRAPPED 32

/**
 * The last points or weights were made to repeat the first.
 */
#define BS_REPAIR_POINTS_WRAPPED 64

/**
 * The spline was closed but did not wrap, and its ends were clamped.
 */
#define BS_REPAIR_ENDS_CLAMPED 128

/**
 * The end was moved onto the start.
 */
#define BS_REPAIR_ENDS_WELDED 256

/**
 * The spline was not closed within the tolerance, and is open.
 */
#define BS_REPAIR_FLAG_DROPPED 512

/**
 * A curve. It never changes.
 */
typedef struct bs_curve bs_curve;

/**
 * The functions on every cell of a hierarchy, in Bernstein form. It never changes. Since 1.2.
 */
typedef struct bs_extractions bs_extractions;

/**
 * A truncated hierarchical basis. Each level halves every span of the one before. Cells and functions
 * are numbered by level, then by patch, and then with the first direction fastest. It never changes.
 * Since 1.1.
 *
 * A function that takes a patch takes 0 for a hierarchy on bases. One that has a twin whose name ends
 * in `_in` fails with BS_ERR_ARGUMENT on a model of several patches.
 */
typedef struct bs_hierarchy bs_hierarchy;

/**
 * A sparse matrix. It never changes. Since 1.1.
 */
typedef struct bs_matrix bs_matrix;

/**
 * Surfaces or volumes whose sides conform where they meet. It never changes. Since 1.1.
 */
typedef struct bs_multipatch bs_multipatch;

/**
 * Settings, changed through setters. NULL stands for the defaults.
 */
typedef struct bs_options bs_options;

/**
 * A tensor product: a surface with 2 bases, a volume with 3. It never changes.
 */
typedef struct bs_patch bs_patch;

/**
 * The matrix of a refinement, for use on many nets. It never changes.
 */
typedef struct bs_plan bs_plan;

/**
 * BS_OK, or the class of a failure. The numbers are permanent; later versions may add more.
 */
typedef int32_t bs_status;

/**
 * Asked during a long call whether it should stop. It returns 0 to go on, or anything else to
 * cancel. It must not throw, longjmp or change the floating-point mode. Since 1.2.
 */
typedef int (*bs_cancel)(void *context);

/**
 * A degree and a knot vector. With degree p and n points, the domain runs from knot p to knot n.
 */
typedef struct bs_basis {
  /**
   * 0 to 64.
   */
  size_t degree;
  /**
   * The full vector: points + degree + 1 values.
   */
  const double *knots;
  /**
   * The length of `knots`.
   */
  size_t knot_count;
  /**
   * 0 or BS_PERIODIC.
   */
  uint32_t flags;
} bs_basis;

/**
 * Control points.
 */
typedef struct bs_net {
  /**
   * The coordinates of a point: 1 or more.
   */
  size_t dim;
  /**
   * The number of points.
   */
  size_t point_count;
  /**
   * Cartesian, interleaved. In a patch the first direction runs fastest.
   */
  const double *points;
  /**
   * One a point, or NULL for a polynomial spline.
   */
  const double *weights;
} bs_net;

/**
 * What to do to one basis: raise the degree, then insert knots.
 */
typedef struct bs_refinement {
  /**
   * How much the degree rises.
   */
  size_t raise_by;
  /**
   * The new knots, in any order. A repeat means multiplicity.
   */
  const double *knots;
  /**
   * The length of `knots`.
   */
  size_t knot_count;
} bs_refinement;

/**
 * The lengths that go with a refinement into the caller's arrays.
 */
typedef struct bs_sizes {
  /**
   * The degree of the result.
   */
  size_t degree;
  /**
   * The number of knots.
   */
  size_t knot_count;
  /**
   * The number of points, and of weights if there are any.
   */
  size_t point_count;
  /**
   * The doubles of workspace.
   */
  size_t workspace;
} bs_sizes;

/**
 * Told that `done` of `total` items are finished. It runs on the calling thread, between items and
 * at the end, and returns 0 to go on or anything else to cancel. It must not throw or longjmp.
 */
typedef int (*bs_progress)(size_t done, size_t total, void *context);

/**
 * A matrix in compressed sparse row form, with indices from 0. Since 1.1.
 */
typedef struct bs_csr {
  /**
   * The number of rows.
   */
  size_t row_count;
  /**
   * The number of columns.
   */
  size_t column_count;
  /**
   * Where each row starts in `columns` and `values`, and then where the last one ends.
   */
  const size_t *row_starts;
  /**
   * The column of each entry, rising within a row.
   */
  const size_t *columns;
  /**
   * The value of each entry.
   */
  const double *values;
} bs_csr;

/**
 * What a model holds. Since 1.1.
 */
typedef struct bs_multipatch_summary {
  /**
   * The number of patches.
   */
  size_t patch_count;
  /**
   * The number of interfaces.
   */
  size_t interface_count;
  /**
   * The number of boundary sides.
   */
  size_t boundary_count;
  /**
   * The number of distinct points.
   */
  size_t point_count;
  /**
   * A true bound on the distance of each patch from the one that was given.
   */
  double error_bound;
} bs_multipatch_summary;

/**
 * Where a direction of a patch starts or ends. Since 1.1.
 */
typedef struct bs_side {
  /**
   * The patch's place in the model.
   */
  size_t patch;
  /**
   * The direction that is held.
   */
  size_t direction;
  /**
   * 0 at the start of its domain, 1 at the end.
   */
  size_t end;
} bs_side;

/**
 * Two whole sides that agree. A side's own directions are its patch's others, in order. Since 1.1.
 */
typedef struct bs_interface {
  /**
   * The lower side.
   */
  struct bs_side first;
  /**
   * The higher side.
   */
  struct bs_side second;
  /**
   * 1 if the first direction of one face meets the second of the other, and otherwise 0.
   */
  uint32_t transposed;
  /**
   * Bit i is set if the partner of the first side's direction i runs the other way.
   */
  uint32_t reversed;
} bs_interface;

/**
 * Two sides that lie on one another, in whole or in part, and are not joined. Since 1.2.
 */
typedef struct bs_contact {
  /**
   * The lower side.
   */
  struct bs_side first;
  /**
   * The higher side, or the same one if it lies on itself.
   */
  struct bs_side second;
} bs_contact;

/**
 * What to do to one direction of one patch, and so to its class. Since 1.1.
 */
typedef struct bs_patch_refinement {
  /**
   * The patch's place in the model.
   */
  size_t patch;
  /**
   * Its direction.
   */
  size_t direction;
  /**
   * The raise, and the new knots in that patch's own parameter.
   */
  struct bs_refinement refinement;
} bs_patch_refinement;

/**
 * What a hierarchy holds. Since 1.1.
 */
typedef struct bs_hierarchy_summary {
  /**
   * The number of directions.
   */
  size_t basis_count;
  /**
   * The number of levels.
   */
  size_t level_count;
  /**
   * The number of cells.
   */
  size_t cell_count;
  /**
   * The number of functions, and so of control points.
   */
  size_t function_count;
  /**
   * The number of Bernstein polynomials on a cell, or the largest such number if the patches of a
   * model differ in their degrees. No cell has more than level_count times as many functions.
   */
  size_t bernstein_count;
} bs_hierarchy_summary;

/**
 * The arrays of a bs_extractions. Cell c has the entries from `starts[c]` up to `starts[c + 1]`.
 * Each is a function and its row of the table. Since 1.2.
 */
typedef struct bs_extraction_arrays {
  /**
   * The number of cells.
   */
  size_t cell_count;
  /**
   * The number of rows of `table`.
   */
  size_t row_count;
  /**
   * The number of coefficients in a row.
   */
  size_t bernstein_count;
  /**
   * Where the entries of each cell start, and then where those of the last end.
   */
  const size_t *starts;
  /**
   * The number of each entry's function, rising within a cell.
   */
  const size_t *functions;
  /**
   * The number of each entry's row.
   */
  const size_t *rows;
  /**
   * One row after another, as bs_hierarchy_extraction gives them. Those that are equal to rounding
   * are stored once.
   */
  const double *table;
} bs_extraction_arrays;

/**
 * Success.
 */
#define BS_OK 0

/**
 * A required pointer is NULL.
 */
#define BS_ERR_NULL 1

/**
 * Counts disagree with each other.
 */
#define BS_ERR_COUNT 2

/**
 * A value is NaN or infinite.
 */
#define BS_ERR_NOT_FINITE 3

/**
 * Knots fall.
 */
#define BS_ERR_KNOT_ORDER 4

/**
 * A domain or interval has no length.
 */
#define BS_ERR_EMPTY_DOMAIN 5

/**
 * A weight is not positive.
 */
#define BS_ERR_WEIGHT 6

/**
 * A knot or parameter lies outside the domain.
 */
#define BS_ERR_DOMAIN 7

/**
 * A knot would occur more than degree + 1 times.
 */
#define BS_ERR_MULTIPLICITY 8

/**
 * A size overflows or passes the limit.
 */
#define BS_ERR_LIMIT 9

/**
 * An output array or workspace is too short.
 */
#define BS_ERR_CAPACITY 10

/**
 * An allocation failed.
 */
#define BS_ERR_MEMORY 11

/**
 * A degree would be above 64 or below 0.
 */
#define BS_ERR_DEGREE 12

/**
 * Data flagged periodic does not wrap.
 */
#define BS_ERR_PERIODIC 13

/**
 * An argument has a value with no meaning.
 */
#define BS_ERR_ARGUMENT 14

/**
 * A finite value is above 1e307 in magnitude, or a weight is below 1e-307.
 */
#define BS_ERR_RANGE 15

/**
 * A target basis does not contain the source.
 */
#define BS_ERR_NOT_NESTED 16

/**
 * The tolerance cannot be met.
 */
#define BS_ERR_TOLERANCE 17

/**
 * The value is not a knot that can be removed.
 */
#define BS_ERR_NO_SUCH_KNOT 18

/**
 * A callback cancelled the call, or the batch before this item.
 */
#define BS_ERR_CANCELLED 19

/**
 * The operation does not apply to this spline, processor or build.
 */
#define BS_ERR_UNSUPPORTED 20

/**
 * A defect in the library was caught. No output was written.
 */
#define BS_ERR_INTERNAL 21

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * This thread's last failure, naming the index and the value; empty if there was none.
 *
 * The library owns the text. It stays as it is until this thread's next failure.
 */
BS_API const char *bs_last_error(void);

/**
 * The name of a status, such as "BS_ERR_DOMAIN". The text is static.
 *
 * @param status Any number. One that is no status gives "BS_UNKNOWN".
 */
BS_API const char *bs_status_name(bs_status status);

/**
 * The library's version, as "major.minor.patch". The text is static.
 */
BS_API const char *bs_version(void);

/**
 * Makes options with the defaults.
 *
 * @param out Receives the result, to release with bs_options_free.
 */
BS_API bs_status bs_options_new(struct bs_options **out);

/**
 * Releases options.
 *
 * @param options The options, which must not be used again, or NULL.
 */
BS_API void bs_options_free(struct bs_options *options);

/**
 * Forces the method that refines a curve. Plans and patches always use blend rows.
 *
 * @param options The options to change.
 * @param method A BS_METHOD_ constant.
 *
 * Fails with BS_ERR_ARGUMENT.
 */
BS_API bs_status bs_options_set_method(struct bs_options *options, uint32_t method);

/**
 * Sets what a list of new knots means.
 *
 * @param options The options to change.
 * @param mode A BS_KNOTS_ constant.
 *
 * Fails with BS_ERR_ARGUMENT.
 */
BS_API bs_status bs_options_set_knot_mode(struct bs_options *options, uint32_t mode);

/**
 * Lets a new knot snap to the nearest existing one.
 *
 * @param options The options to change.
 * @param tolerance The farthest that it may snap, in units of the parameter. The default is 0:
 *   knots compare exactly.
 *
 * Fails with BS_ERR_ARGUMENT if it is negative or not finite.
 */
BS_API bs_status bs_options_set_knot_tolerance(struct bs_options *options, double tolerance);

/**
 * Sets the form of a result's ends, on each side that has no outer knots of the caller's choice.
 *
 * @param options The options to change.
 * @param ends A BS_ENDS_ constant.
 *
 * Fails with BS_ERR_ARGUMENT.
 */
BS_API bs_status bs_options_set_ends(struct bs_options *options, uint32_t ends);

/**
 * Chooses a result's knots outside its domain, and copies them. Unclamping extrapolates, and loses
 * accuracy as the outer spans grow against the end span.
 *
 * @param options The options to change.
 * @param below The knots below the domain, in rising order.
 * @param below_count Their number: the degree of the result, or 0 to follow bs_options_set_ends.
 * @param above The knots above the domain, in rising order.
 * @param above_count Their number, likewise.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE or BS_ERR_KNOT_ORDER.
 */
BS_API
bs_status bs_options_set_outer_knots(struct bs_options *options,
                                     const double *below,
                                     size_t below_count,
                                     const double *above,
                                     size_t above_count);

/**
 * Limits the size of a result. A larger one is refused with BS_ERR_LIMIT.
 *
 * @param options The options to change.
 * @param max_values The most knots, coordinates and weights together. The default is 2^30.
 */
BS_API bs_status bs_options_set_max_values(struct bs_options *options, size_t max_values);

/**
 * Lets a batch, a model or a large patch use more threads. They end before the call returns, and
 * results do not depend on their number.
 *
 * @param options The options to change.
 * @param threads The most threads, the caller's included. The default is 1.
 *
 * Fails with BS_ERR_ARGUMENT for 0, or BS_ERR_UNSUPPORTED in a build without threads.
 */
BS_API bs_status bs_options_set_threads(struct bs_options *options, size_t threads);

/**
 * Forces the vector instructions.
 *
 * @param options The options to change.
 * @param set A BS_INSTRUCTIONS_ constant.
 *
 * Fails with BS_ERR_ARGUMENT, or BS_ERR_UNSUPPORTED if the processor lacks them.
 */
BS_API bs_status bs_options_set_instruction_set(struct bs_options *options, uint32_t set);

/**
 * Makes the calls that approximate keep the tangents at the ends, and on both sides of each joint
 * that stays. So a joint that was smooth gets no corner. Since 1.1.
 *
 * @param options The options to change.
 * @param keep 1 to keep them, or 0, which is the default.
 *
 * Fails with BS_ERR_ARGUMENT for another value.
 */
BS_API bs_status bs_options_set_keep_tangents(struct bs_options *options, uint32_t keep);

/**
 * Lets bs_make_compatible move each spline, to need fewer knots. Since 1.1.
 *
 * @param options The options to change.
 * @param tolerance The farthest that a point may move. The default is 0: the exact union of the
 *   knots.
 *
 * Fails with BS_ERR_ARGUMENT if it is negative or not finite.
 */
BS_API bs_status bs_options_set_compatible_tolerance(struct bs_options *options, double tolerance);

/**
 * Sets a callback that can stop a long call. Since 1.2.
 *
 * A call that takes these options asks it at least a few times a second, and may ask far more
 * often, so it should be quick. A cancelled call returns BS_ERR_CANCELLED and writes nothing. A
 * short call may finish without asking. With more than one thread, any of them may ask.
 *
 * @param options The options to change.
 * @param cancel The callback, or NULL for none, which is the default.
 * @param context Passed to the callback. It must stay valid while calls use these options.
 */
BS_API bs_status bs_options_set_cancel(struct bs_options *options, bs_cancel cancel, void *context);

/**
 * The number of spans of the domain that are not empty. It is also the number of Bezier pieces.
 *
 * @param basis The degree and the knots.
 * @param count Receives the number.
 *
 * Fails on a bad basis.
 */
BS_API bs_status bs_span_count(const struct bs_basis *basis, size_t *count);

/**
 * The knots that cut every span of the domain into equal parts. It does not allocate.
 *
 * @param basis The degree and the knots.
 * @param parts The number of parts of each span: at least 1.
 * @param knots Receives the new knots in rising order: parts - 1 for each span, so fewer than
 *   parts * knot_count. A span only a few doubles wide gets fewer.
 * @param knots_capacity The length of `knots`.
 * @param count Receives the number of knots written.
 *
 * Fails on a bad basis, or with BS_ERR_ARGUMENT for 0 parts, or BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_uniform_knots(const struct bs_basis *basis,
                           size_t parts,
                           double *knots,
                           size_t knots_capacity,
                           size_t *count);

/**
 * The Bezier extraction operator of each of the bs_span_count spans.
 *
 * @param basis The degree and the knots.
 * @param first Receives, for each span, the first of the degree + 1 control points that it depends
 *   on.
 * @param first_capacity The length of `first`.
 * @param matrices Receives, for each span, a square matrix of order degree + 1, row by row. Row i
 *   weighs those control points to give Bezier point i.
 * @param matrices_capacity The length of `matrices`.
 *
 * Fails on a bad basis, or with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_bezier_operators(const struct bs_basis *basis,
                              size_t *first,
                              size_t first_capacity,
                              double *matrices,
                              size_t matrices_capacity);

/**
 * The Greville abscissae: for each control point, the mean of its inner knots. Since 1.1.
 *
 * @param basis The degree and the knots.
 * @param abscissae Receives knot_count - degree - 1 values.
 * @param capacity The length of `abscissae`.
 *
 * Fails on a bad basis, or with BS_ERR_CAPACITY.
 */
BS_API bs_status bs_greville(const struct bs_basis *basis, double *abscissae, size_t capacity);

/**
 * Checks and copies a curve.
 *
 * @param basis The degree and the full knot vector.
 * @param net The control points, knot_count - degree - 1 of them, and any weights.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails on a bad basis or a bad net.
 */
BS_API
bs_status bs_curve_new(const struct bs_basis *basis,
                       const struct bs_net *net,
                       struct bs_curve **out);

/**
 * Describes a curve. The arrays are the curve's own, and last until it is released.
 *
 * @param curve The curve to describe.
 * @param basis Receives the degree and the knots.
 * @param net Receives the points and the weights.
 */
BS_API
bs_status bs_curve_get(const struct bs_curve *curve,
                       struct bs_basis *basis,
                       struct bs_net *net);

/**
 * Copies a curve.
 *
 * @param curve The curve to copy.
 * @param out Receives the result, to release with bs_curve_free.
 */
BS_API bs_status bs_curve_clone(const struct bs_curve *curve, struct bs_curve **out);

/**
 * Releases a curve.
 *
 * @param curve The curve, which must not be used again, or NULL.
 */
BS_API void bs_curve_free(struct bs_curve *curve);

/**
 * Inserts one knot, by Boehm's rule. Points that it does not affect keep their bits.
 *
 * @param curve The curve to refine.
 * @param knot A parameter in the domain. A periodic curve takes any.
 * @param times How many copies to add. It may be 0.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_MULTIPLICITY.
 */
BS_API
bs_status bs_insert_knot(const struct bs_curve *curve,
                         double knot,
                         size_t times,
                         struct bs_curve **out);

/**
 * Raises the degree and then inserts knots, in one call. The shape stays the same.
 *
 * @param curve The curve to refine.
 * @param raise_by How much the degree rises. It may be 0.
 * @param knots The new knots, in any order. A value that is repeated is inserted that often.
 * @param knot_count The length of `knots`.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails on a bad refinement.
 */
BS_API
bs_status bs_elevate_refine(const struct bs_curve *curve,
                            size_t raise_by,
                            const double *knots,
                            size_t knot_count,
                            const struct bs_options *options,
                            struct bs_curve **out);

/**
 * Evaluates a curve and its derivatives. At a knot the value is the limit from above, except at
 * the end of the domain.
 *
 * @param curve The curve to evaluate.
 * @param parameters The parameters, in any order and in the domain. A periodic curve takes any.
 * @param count The length of `parameters`.
 * @param derivatives The highest order of derivative, from 0 for points alone to 64.
 * @param values Receives, for each parameter, the point and then each derivative: count *
 *   (derivatives + 1) * dim values.
 * @param values_capacity The length of `values`.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_CAPACITY, BS_ERR_ARGUMENT for an order above
 * 64, or BS_ERR_RANGE if a derivative overflows.
 */
BS_API
bs_status bs_curve_evaluate(const struct bs_curve *curve,
                            const double *parameters,
                            size_t count,
                            size_t derivatives,
                            double *values,
                            size_t values_capacity);

/**
 * The derivative of a polynomial curve, as a curve one degree lower. Degree 0 gives the zero
 * curve.
 *
 * @param curve A curve with no weights.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_UNSUPPORTED for a rational curve, or BS_ERR_RANGE or BS_ERR_NOT_FINITE if it
 * overflows.
 */
BS_API bs_status bs_curve_derivative(const struct bs_curve *curve, struct bs_curve **out);

/**
 * The lengths of the arrays that bs_elevate_refine_into needs. It does not allocate.
 *
 * @param basis The degree and the knots of the curve.
 * @param dim The number of coordinates of a point.
 * @param refinement The raise of the degree and the new knots.
 * @param options The settings that the refinement will use, or NULL for the defaults.
 * @param sizes Receives the lengths. They are exact, except that BS_KNOTS_AT_LEAST and knots on
 *   the seam of a periodic curve can give a smaller result.
 *
 * Fails on a bad basis, or with BS_ERR_DEGREE or BS_ERR_COUNT.
 */
BS_API
bs_status bs_elevate_refine_sizes(const struct bs_basis *basis,
                                  size_t dim,
                                  const struct bs_refinement *refinement,
                                  const struct bs_options *options,
                                  struct bs_sizes *sizes);

/**
 * Raises the degree and inserts knots on the caller's arrays, with no heap allocation. The result
 * has the same bits as that of bs_elevate_refine. bs_elevate_refine_sizes gives the lengths.
 *
 * @param basis The degree and the knots of the curve.
 * @param net Its control points and any weights.
 * @param refinement The raise of the degree and the new knots.
 * @param options The settings, or NULL for the defaults.
 * @param workspace Scratch memory, which may change even on failure.
 * @param workspace_capacity The length of `workspace`.
 * @param knots Receives the full knot vector of the result.
 * @param knots_capacity The length of `knots`.
 * @param points Receives the new points, with dim values each.
 * @param points_capacity The length of `points`.
 * @param weights Receives one weight a point. If the net has no weights it is not used, and may be
 *   NULL.
 * @param weights_capacity The length of `weights`.
 * @param sizes Receives the degree of the result and the lengths that were written.
 *
 * Fails on a bad basis, a bad net or a bad refinement, or with BS_ERR_CAPACITY. A failure writes no
 * output, so the call can be cancelled only until it starts to write.
 */
BS_API
bs_status bs_elevate_refine_into(const struct bs_basis *basis,
                                 const struct bs_net *net,
                                 const struct bs_refinement *refinement,
                                 const struct bs_options *options,
                                 double *workspace,
                                 size_t workspace_capacity,
                                 double *knots,
                                 size_t knots_capacity,
                                 double *points,
                                 size_t points_capacity,
                                 double *weights,
                                 size_t weights_capacity,
                                 struct bs_sizes *sizes);

/**
 * Inserts one knot once on the caller's arrays, with neither workspace nor allocation. The result
 * has one more knot and one more point.
 *
 * @param basis The degree and the knots of the curve.
 * @param net Its control points and any weights.
 * @param knot A parameter in the domain.
 * @param knots Receives the full knot vector of the result.
 * @param knots_capacity The length of `knots`.
 * @param points Receives the new points, with dim values each.
 * @param points_capacity The length of `points`.
 * @param weights Receives one weight a point. If the net has no weights it is not used, and may be
 *   NULL.
 * @param weights_capacity The length of `weights`.
 *
 * Fails on a bad basis or a bad net, with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_MULTIPLICITY or
 * BS_ERR_CAPACITY, or with BS_ERR_UNSUPPORTED for periodic data with repeated points, which needs
 * bs_elevate_refine_into.
 */
BS_API
bs_status bs_insert_knot_into(const struct bs_basis *basis,
                              const struct bs_net *net,
                              double knot,
                              double *knots,
                              size_t knots_capacity,
                              double *points,
                              size_t points_capacity,
                              double *weights,
                              size_t weights_capacity);

/**
 * Builds the matrix of a refinement, to apply to many nets on one basis.
 *
 * @param basis The degree and the knots of the source.
 * @param refinement The raise of the degree and the new knots.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the result, to release with bs_plan_free.
 *
 * Fails on a bad basis or a bad refinement.
 */
BS_API
bs_status bs_plan_new(const struct bs_basis *basis,
                      const struct bs_refinement *refinement,
                      const struct bs_options *options,
                      struct bs_plan **out);

/**
 * Builds the matrix from one basis to another that contains it.
 *
 * @param source The coarse basis.
 * @param target The fine basis, on the same domain. If it contains the source only within the knot
 *   tolerance, its knots snap to the source's.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the result, to release with bs_plan_free.
 *
 * Fails on a bad basis, or with BS_ERR_NOT_NESTED, naming the knot at fault.
 */
BS_API
bs_status bs_plan_between(const struct bs_basis *source,
                          const struct bs_basis *target,
                          const struct bs_options *options,
                          struct bs_plan **out);

/**
 * Describes a plan's bases. The arrays are the plan's own, and last until it is released.
 *
 * @param plan The plan to describe.
 * @param source Receives the coarse basis.
 * @param target Receives the fine basis.
 */
BS_API
bs_status bs_plan_get(const struct bs_plan *plan,
                      struct bs_basis *source,
                      struct bs_basis *target);

/**
 * Releases a plan.
 *
 * @param plan The plan, which must not be used again, or NULL.
 */
BS_API void bs_plan_free(struct bs_plan *plan);

/**
 * Refines a net, to one point for each function of the plan's target. It does not allocate.
 *
 * @param plan The plan to apply.
 * @param net The control points on the plan's source, and any weights.
 * @param points Receives the new points, with dim values each.
 * @param points_capacity The length of `points`.
 * @param weights Receives one weight a point. If the net has no weights it is not used, and may be
 *   NULL.
 * @param weights_capacity The length of `weights`.
 *
 * Fails on a bad net, or with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_plan_apply(const struct bs_plan *plan,
                        const struct bs_net *net,
                        double *points,
                        size_t points_capacity,
                        double *weights,
                        size_t weights_capacity);

/**
 * Multiplies by the transposed matrix, which is multigrid restriction. It does not allocate.
 *
 * @param plan The plan to apply.
 * @param dim The number of values at a point.
 * @param fine The values at the points of the target.
 * @param point_count The number of points of the target.
 * @param coarse Receives dim values for each point of the source.
 * @param coarse_capacity The length of `coarse`.
 *
 * Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE or BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_plan_apply_transpose(const struct bs_plan *plan,
                                  size_t dim,
                                  const double *fine,
                                  size_t point_count,
                                  double *coarse,
                                  size_t coarse_capacity);

/**
 * The number of entries of a plan's matrix that are not zero.
 *
 * @param plan The plan to ask.
 * @param count Receives the number.
 */
BS_API bs_status bs_plan_nonzero_count(const struct bs_plan *plan, size_t *count);

/**
 * Exports the matrix in compressed sparse row form, with a row for each target point and a column
 * for each source point. For a rational spline it acts on homogeneous points.
 *
 * @param plan The plan to export.
 * @param row_starts Receives where each row starts in the other two arrays, and then their length:
 *   one more value than there are rows.
 * @param row_starts_capacity The length of `row_starts`.
 * @param columns Receives the column of each entry that is not zero, counted from 0.
 * @param columns_capacity The length of `columns`. It needs bs_plan_nonzero_count.
 * @param values Receives each of those entries.
 * @param values_capacity The length of `values`. It needs as many.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_plan_to_csr(const struct bs_plan *plan,
                         size_t *row_starts,
                         size_t row_starts_capacity,
                         size_t *columns,
                         size_t columns_capacity,
                         double *values,
                         size_t values_capacity);

/**
 * The workspace that bs_plan_apply_tensor and bs_plan_apply_transpose_tensor need.
 *
 * @param plans One plan a direction.
 * @param plan_count The length of `plans`: 1 to 3.
 * @param dim The number of coordinates of a point.
 * @param count Receives the number of doubles.
 *
 * Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
 */
BS_API
bs_status bs_plan_tensor_workspace(const struct bs_plan *const *plans,
                                   size_t plan_count,
                                   size_t dim,
                                   size_t *count);

/**
 * Refines a tensor-product net by one plan a direction. It does not allocate.
 *
 * @param plans One plan a direction.
 * @param plan_count The length of `plans`: 1 to 3.
 * @param net The control points, with the first direction running fastest, and any weights.
 * @param workspace Scratch memory, which may change even on failure.
 * @param workspace_capacity The length of `workspace`. bs_plan_tensor_workspace gives what is
 *   enough.
 * @param points Receives the new points, with dim values each.
 * @param points_capacity The length of `points`.
 * @param weights Receives one weight a point. If the net has no weights it is not used, and may be
 *   NULL.
 * @param weights_capacity The length of `weights`.
 *
 * Fails on a bad net, or with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
 */
BS_API
bs_status bs_plan_apply_tensor(const struct bs_plan *const *plans,
                               size_t plan_count,
                               const struct bs_net *net,
                               double *workspace,
                               size_t workspace_capacity,
                               double *points,
                               size_t points_capacity,
                               double *weights,
                               size_t weights_capacity);

/**
 * Multiplies by the transposed matrix of one plan a direction. It does not allocate. Since 1.1.
 *
 * @param plans One plan a direction.
 * @param plan_count The length of `plans`: 1 to 3.
 * @param dim The number of values at a point.
 * @param fine The values at the points of the target.
 * @param point_count The number of points of the target.
 * @param workspace Scratch memory, which may change even on failure.
 * @param workspace_capacity The length of `workspace`. bs_plan_tensor_workspace gives what is
 *   enough.
 * @param coarse Receives dim values for each point of the source.
 * @param coarse_capacity The length of `coarse`.
 *
 * Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_CAPACITY, or BS_ERR_ARGUMENT
 * unless there are 1 to 3 plans.
 */
BS_API
bs_status bs_plan_apply_transpose_tensor(const struct bs_plan *const *plans,
                                         size_t plan_count,
                                         size_t dim,
                                         const double *fine,
                                         size_t point_count,
                                         double *workspace,
                                         size_t workspace_capacity,
                                         double *coarse,
                                         size_t coarse_capacity);

/**
 * The number of entries that are not zero in the matrix of one plan a direction. Since 1.1.
 *
 * @param plans One plan a direction.
 * @param plan_count The length of `plans`: 1 to 3.
 * @param count Receives the number.
 *
 * Fails with BS_ERR_ARGUMENT unless there are 1 to 3 plans.
 */
BS_API
bs_status bs_plan_nonzero_count_tensor(const struct bs_plan *const *plans,
                                       size_t plan_count,
                                       size_t *count);

/**
 * Exports the Kronecker product of one plan a direction, in compressed sparse row form. In its
 * rows and columns the first direction runs fastest. Since 1.1.
 *
 * @param plans One plan a direction.
 * @param plan_count The length of `plans`: 1 to 3.
 * @param row_starts Receives where each row starts in the other two arrays, and then their length:
 *   one more value than there are rows.
 * @param row_starts_capacity The length of `row_starts`.
 * @param columns Receives the column of each entry that is not zero, counted from 0.
 * @param columns_capacity The length of `columns`. It needs bs_plan_nonzero_count_tensor.
 * @param values Receives each of those entries.
 * @param values_capacity The length of `values`. It needs as many.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
 */
BS_API
bs_status bs_plan_to_csr_tensor(const struct bs_plan *const *plans,
                                size_t plan_count,
                                size_t *row_starts,
                                size_t row_starts_capacity,
                                size_t *columns,
                                size_t columns_capacity,
                                double *values,
                                size_t values_capacity);

/**
 * Checks and copies a patch: a surface, a volume, or with one basis a curve.
 *
 * @param bases The degree and the full knot vector of each direction.
 * @param basis_count The number of directions: 1 to 3.
 * @param net The control points, with the first direction running fastest, and any weights.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails on a bad basis or a bad net, or with BS_ERR_ARGUMENT unless there are 1 to 3 bases.
 */
BS_API
bs_status bs_patch_new(const struct bs_basis *bases,
                       size_t basis_count,
                       const struct bs_net *net,
                       struct bs_patch **out);

/**
 * The number of directions of a patch.
 *
 * @param patch The patch to ask.
 * @param count Receives 1, 2 or 3.
 */
BS_API bs_status bs_patch_basis_count(const struct bs_patch *patch, size_t *count);

/**
 * Describes a patch. The arrays are the patch's own, and last until it is released.
 *
 * @param patch The patch to describe.
 * @param bases Receives the degree and the knots of each direction.
 * @param basis_count The length of `bases`: at least bs_patch_basis_count.
 * @param net Receives the points and the weights.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_patch_get(const struct bs_patch *patch,
                       struct bs_basis *bases,
                       size_t basis_count,
                       struct bs_net *net);

/**
 * Copies a patch.
 *
 * @param patch The patch to copy.
 * @param out Receives the result, to release with bs_patch_free.
 */
BS_API bs_status bs_patch_clone(const struct bs_patch *patch, struct bs_patch **out);

/**
 * Releases a patch.
 *
 * @param patch The patch, which must not be used again, or NULL.
 */
BS_API void bs_patch_free(struct bs_patch *patch);

/**
 * Inserts one knot in one direction of a patch, by Boehm's rule.
 *
 * @param patch The patch to refine.
 * @param direction The direction, counted from 0.
 * @param knot A parameter in the domain of that direction. A periodic direction takes any.
 * @param times How many copies to add. It may be 0.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_MULTIPLICITY, or BS_ERR_ARGUMENT for a
 * direction that the patch lacks.
 */
BS_API
bs_status bs_patch_insert_knot(const struct bs_patch *patch,
                               size_t direction,
                               double knot,
                               size_t times,
                               struct bs_patch **out);

/**
 * Raises the degree and inserts knots in each direction of a patch. The shape stays the same.
 *
 * Patches that share a clamped boundary row and its knots, and are refined alike along it, keep
 * that row equal bit for bit.
 *
 * @param patch The patch to refine.
 * @param per_basis What to do in each direction.
 * @param basis_count The length of `per_basis`, which is the number of directions of the patch.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails on a bad refinement, with BS_ERR_COUNT unless there is one for each basis, or with
 * BS_ERR_UNSUPPORTED for outer knots of the caller's choice, which need bs_plan_apply_tensor.
 */
BS_API
bs_status bs_patch_elevate_refine(const struct bs_patch *patch,
                                  const struct bs_refinement *per_basis,
                                  size_t basis_count,
                                  const struct bs_options *options,
                                  struct bs_patch **out);

/**
 * Evaluates a patch and its partial derivatives. At a knot the value is the limit from above,
 * except at the end of a domain.
 *
 * @param patch The patch to evaluate.
 * @param parameters One site after another, each with one parameter a direction.
 * @param count The number of sites.
 * @param derivatives The highest order of derivative: 0, 1 or, since 1.1, 2.
 * @param values Receives, for each site, the point and then its derivatives, each with dim values.
 *   A surface's come as u, v, uu, uv, vv, and a volume's as u, v, w, uu, uv, uw, vv, vw, ww.
 * @param values_capacity The length of `values`.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_CAPACITY, BS_ERR_ARGUMENT for an order above
 * 2, or BS_ERR_RANGE if a derivative overflows.
 */
BS_API
bs_status bs_patch_evaluate(const struct bs_patch *patch,
                            const double *parameters,
                            size_t count,
                            size_t derivatives,
                            double *values,
                            size_t values_capacity);

/**
 * Refines many curves, each by its own refinement, on the threads that the options allow.
 *
 * BS_OK means that the batch ran and both arrays are written, even if items failed or were
 * cancelled by `progress`. bs_last_error then describes the first that failed.
 *
 * @param curves The curves to refine.
 * @param refinements One for each curve.
 * @param count The number of items.
 * @param options The settings, or NULL for the defaults.
 * @param progress Told how many items are done, and able to cancel the rest, or NULL.
 * @param context Passed to `progress`.
 * @param out Receives, for each item, its result, to release with bs_curve_free, or NULL if it
 *   failed.
 * @param statuses Receives, for each item, BS_OK, the status of bs_elevate_refine, or
 *   BS_ERR_CANCELLED.
 * @param capacity The length of `out`, and of `statuses`.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_elevate_refine_batch(const struct bs_curve *const *curves,
                                  const struct bs_refinement *refinements,
                                  size_t count,
                                  const struct bs_options *options,
                                  bs_progress progress,
                                  void *context,
                                  struct bs_curve **out,
                                  bs_status *statuses,
                                  size_t capacity);

/**
 * Refines many patches, each by its own refinements, on the threads that the options allow.
 *
 * BS_OK means that the batch ran and both arrays are written, even if items failed or were
 * cancelled by `progress`. bs_last_error then describes the first that failed.
 *
 * @param patches The patches to refine.
 * @param refinements One for each direction of the first patch, then of the second, and so on.
 * @param basis_count The number of directions of every patch: 1 to 3.
 * @param count The number of items.
 * @param options The settings, or NULL for the defaults.
 * @param progress Told how many items are done, and able to cancel the rest, or NULL.
 * @param context Passed to `progress`.
 * @param out Receives, for each item, its result, to release with bs_patch_free, or NULL if it
 *   failed.
 * @param statuses Receives, for each item, BS_OK, the status of bs_patch_elevate_refine, or
 *   BS_ERR_CANCELLED.
 * @param capacity The length of `out`, and of `statuses`.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless `basis_count` is 1 to 3.
 */
BS_API
bs_status bs_patch_elevate_refine_batch(const struct bs_patch *const *patches,
                                        const struct bs_refinement *refinements,
                                        size_t basis_count,
                                        size_t count,
                                        const struct bs_options *options,
                                        bs_progress progress,
                                        void *context,
                                        struct bs_patch **out,
                                        bs_status *statuses,
                                        size_t capacity);

/**
 * Removes a knot up to `times` times, while the shape stays within the tolerance.
 *
 * @param curve The original, which is not changed.
 * @param knot A knot inside the domain, or a multiple knot on a periodic seam.
 * @param times The most copies of the knot to remove.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
 * @param removed Gets the number of copies that were removed. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails with BS_ERR_NO_SUCH_KNOT unless the value is a knot inside the domain or a multiple knot
 * on a periodic seam, BS_ERR_DOMAIN, BS_ERR_NOT_FINITE, or BS_ERR_ARGUMENT for a bad tolerance.
 */
BS_API
bs_status bs_remove_knot(const struct bs_curve *curve,
                         double knot,
                         size_t times,
                         double tolerance,
                         const struct bs_options *options,
                         struct bs_curve **out,
                         size_t *removed,
                         double *error_bound);

/**
 * Removes every knot that it can while the shape stays within the tolerance.
 *
 * @param curve The original, which is not changed.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails with BS_ERR_ARGUMENT if the tolerance is negative or not finite.
 */
BS_API
bs_status bs_simplify(const struct bs_curve *curve,
                      double tolerance,
                      const struct bs_options *options,
                      struct bs_curve **out,
                      double *error_bound);

/**
 * Lowers the degree, adding knots where the tolerance needs them.
 *
 * Clamped end points keep their bits, and each knot keeps its continuity as far as the lower
 * degree allows.
 *
 * @param curve The original, which is not changed.
 * @param lower_by How much to lower the degree, at most the degree itself.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails with BS_ERR_TOLERANCE, BS_ERR_DEGREE, or BS_ERR_ARGUMENT for a bad tolerance.
 */
BS_API
bs_status bs_reduce_degree(const struct bs_curve *curve,
                           size_t lower_by,
                           double tolerance,
                           const struct bs_options *options,
                           struct bs_curve **out,
                           double *error_bound);

/**
 * Brings curves to one degree and one knot vector.
 *
 * By default that is their exact union. The knot tolerance and the compatible tolerance of the
 * options give fewer knots, and may change the shapes.
 *
 * @param curves An array of `count` curves, which are not changed.
 * @param count The number of splines, at least 1.
 * @param domain NULL if the domains are equal, or two doubles: a start and an end onto which each
 *   domain is first mapped.
 * @param options The options, or NULL for the defaults.
 * @param out Gets `count` results, in order. The caller releases each with bs_curve_free.
 * @param capacity The number of handles that `out` has room for, at least `count`.
 * @param error_bound Gets a true upper bound on how far any spline has moved, after the mapping. It
 *   is 0 for the exact union. Not NULL.
 *
 * Fails with BS_ERR_DOMAIN if the domains differ and none is given, BS_ERR_COUNT for no curves,
 * BS_ERR_CAPACITY, or as a bad basis if the mapping spoils one.
 */
BS_API
bs_status bs_make_compatible(const struct bs_curve *const *curves,
                             size_t count,
                             const double *domain,
                             const struct bs_options *options,
                             struct bs_curve **out,
                             size_t capacity,
                             double *error_bound);

/**
 * bs_remove_knot along one direction of a patch.
 *
 * @param patch The original, which is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param knot A knot inside the domain, or a multiple knot on a periodic seam.
 * @param times The most copies of the knot to remove.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
 * @param removed Gets the number of copies that were removed. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails as bs_remove_knot, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_remove_knot(const struct bs_patch *patch,
                               size_t direction,
                               double knot,
                               size_t times,
                               double tolerance,
                               const struct bs_options *options,
                               struct bs_patch **out,
                               size_t *removed,
                               double *error_bound);

/**
 * bs_simplify along one direction of a patch.
 *
 * @param patch The original, which is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails as bs_simplify, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_simplify(const struct bs_patch *patch,
                            size_t direction,
                            double tolerance,
                            const struct bs_options *options,
                            struct bs_patch **out,
                            double *error_bound);

/**
 * bs_reduce_degree along one direction of a patch.
 *
 * @param patch The original, which is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param lower_by How much to lower the degree, at most the degree itself.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails as bs_reduce_degree, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_reduce_degree(const struct bs_patch *patch,
                                 size_t direction,
                                 size_t lower_by,
                                 double tolerance,
                                 const struct bs_options *options,
                                 struct bs_patch **out,
                                 double *error_bound);

/**
 * bs_make_compatible along one direction of each patch.
 *
 * @param patches An array of `count` patches, which are not changed.
 * @param count The number of splines, at least 1.
 * @param direction The direction to work along, counted from 0.
 * @param domain NULL if the domains are equal, or two doubles: a start and an end onto which each
 *   domain is first mapped.
 * @param options The options, or NULL for the defaults.
 * @param out Gets `count` results, in order. The caller releases each with bs_patch_free.
 * @param capacity The number of handles that `out` has room for, at least `count`.
 * @param error_bound Gets a true upper bound on how far any spline has moved, after the mapping. It
 *   is 0 for the exact union. Not NULL.
 *
 * Fails as bs_make_compatible, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_make_compatible(const struct bs_patch *const *patches,
                                   size_t count,
                                   size_t direction,
                                   const double *domain,
                                   const struct bs_options *options,
                                   struct bs_patch **out,
                                   size_t capacity,
                                   double *error_bound);

/**
 * Approximates a curve by one without weights. Clamped end points keep their bits. Since 1.1.
 *
 * @param curve The original, which is not changed.
 * @param degree The degree of the result, 0 to 64.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails with BS_ERR_TOLERANCE, BS_ERR_DEGREE, BS_ERR_ARGUMENT for a bad tolerance, or
 * BS_ERR_UNSUPPORTED if tangents are to be kept where weights vary in two directions.
 */
BS_API
bs_status bs_to_polynomial(const struct bs_curve *curve,
                           size_t degree,
                           double tolerance,
                           const struct bs_options *options,
                           struct bs_curve **out,
                           double *error_bound);

/**
 * bs_to_polynomial along one direction of a patch. Since 1.1.
 *
 * Any other direction along which the weights vary gets `degree` too, so the result has no weights.
 *
 * @param patch The original, which is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param degree The degree of the result, 0 to 64.
 * @param tolerance The most that the shape may move: finite, and not negative.
 * @param options The options, or NULL for the defaults.
 * @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
 * @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
 *   parameters, never above the tolerance. Not NULL.
 *
 * Fails as bs_to_polynomial, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_to_polynomial(const struct bs_patch *patch,
                                 size_t direction,
                                 size_t degree,
                                 double tolerance,
                                 const struct bs_options *options,
                                 struct bs_patch **out,
                                 double *error_bound);

/**
 * The Bezier form of each of the bs_span_count spans.
 *
 * @param curve The curve. It is not changed.
 * @param breaks Receives the ends of the spans: one more than there are spans.
 * @param breaks_capacity The room in `breaks`, in doubles.
 * @param points Receives the points of one piece after another, degree + 1 along each.
 * @param points_capacity The room in `points`, in doubles.
 * @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
 * @param weights_capacity The room in `weights`, in doubles.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_bezier_pieces(const struct bs_curve *curve,
                           double *breaks,
                           size_t breaks_capacity,
                           double *points,
                           size_t points_capacity,
                           double *weights,
                           size_t weights_capacity);

/**
 * The clamped pieces between the parameters, in order along the curve. Repeats and the ends of the
 * domain make no further piece.
 *
 * @param curve The curve. It is not changed.
 * @param parameters The parameter_count places to cut at, in any order. NULL is allowed if there
 *   are none.
 * @param parameter_count The number of parameters.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the pieces, each to release with bs_curve_free.
 * @param capacity The room in `out`, in handles. parameter_count + 1 is always enough.
 * @param count Receives the number of pieces.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_split(const struct bs_curve *curve,
                   const double *parameters,
                   size_t parameter_count,
                   const struct bs_options *options,
                   struct bs_curve **out,
                   size_t capacity,
                   size_t *count);

/**
 * The clamped curve on the interval from `start` to `end`. On a periodic curve it may reach up to
 * one period beyond the domain on either side.
 *
 * @param curve The curve. It is not changed.
 * @param start The start of the new domain.
 * @param end The end of the new domain.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_DOMAIN or BS_ERR_EMPTY_DOMAIN.
 */
BS_API
bs_status bs_trim(const struct bs_curve *curve,
                  double start,
                  double end,
                  const struct bs_options *options,
                  struct bs_curve **out);

/**
 * bs_bezier_pieces along one direction of a patch. Each piece is a whole net, with degree + 1
 * points in that direction.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param breaks Receives the ends of the spans: one more than there are spans.
 * @param breaks_capacity The room in `breaks`, in doubles.
 * @param points Receives the points of one piece after another, degree + 1 along each.
 * @param points_capacity The room in `points`, in doubles.
 * @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
 * @param weights_capacity The room in `weights`, in doubles.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_bezier_pieces(const struct bs_patch *patch,
                                 size_t direction,
                                 double *breaks,
                                 size_t breaks_capacity,
                                 double *points,
                                 size_t points_capacity,
                                 double *weights,
                                 size_t weights_capacity);

/**
 * bs_split along one direction of a patch.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param parameters The parameter_count places to cut at, in any order. NULL is allowed if there
 *   are none.
 * @param parameter_count The number of parameters.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the pieces, each to release with bs_patch_free.
 * @param capacity The room in `out`, in handles. parameter_count + 1 is always enough.
 * @param count Receives the number of pieces.
 *
 * Fails as bs_split, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_split(const struct bs_patch *patch,
                         size_t direction,
                         const double *parameters,
                         size_t parameter_count,
                         const struct bs_options *options,
                         struct bs_patch **out,
                         size_t capacity,
                         size_t *count);

/**
 * bs_trim along one direction of a patch.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param start The start of the new domain.
 * @param end The end of the new domain.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_trim, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_trim(const struct bs_patch *patch,
                        size_t direction,
                        double start,
                        double end,
                        const struct bs_options *options,
                        struct bs_patch **out);

/**
 * Expands distinct knots with their multiplicities, as STEP and OpenCASCADE store them.
 *
 * @param values The distinct knots, strictly rising.
 * @param multiplicities How often each occurs, at least 1.
 * @param value_count The length of both arrays.
 * @param knots Receives the full vector.
 * @param knots_capacity The room in `knots`, in doubles.
 * @param count Receives the number of knots: the sum of the multiplicities.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_KNOT_ORDER, BS_ERR_MULTIPLICITY,
 * BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a multiplicity of 0.
 */
BS_API
bs_status bs_knots_from_multiplicities(const double *values,
                                       const size_t *multiplicities,
                                       size_t value_count,
                                       double *knots,
                                       size_t knots_capacity,
                                       size_t *count);

/**
 * The distinct values of a knot vector, compared exactly, and their multiplicities.
 *
 * @param knots The knots, which never fall.
 * @param knot_count Their number.
 * @param values Receives the distinct knots.
 * @param multiplicities Receives how often each occurs.
 * @param capacity The room in each of those two arrays. knot_count is always enough.
 * @param count Receives the number of distinct knots.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_KNOT_ORDER or BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_knots_to_multiplicities(const double *knots,
                                     size_t knot_count,
                                     double *values,
                                     size_t *multiplicities,
                                     size_t capacity,
                                     size_t *count);

/**
 * The full vector, two knots longer, for a basis with the short vector of openNURBS.
 *
 * @param basis The degree and the short vector.
 * @param knots Receives the full vector: knot_count + 2 values.
 * @param knots_capacity The room in `knots`, in doubles.
 *
 * Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
 */
BS_API
bs_status bs_knots_from_short(const struct bs_basis *basis,
                              double *knots,
                              size_t knots_capacity);

/**
 * The short vector of openNURBS: the knots without the first and the last.
 *
 * @param basis The degree and the full vector.
 * @param knots Receives the short vector: knot_count - 2 values.
 * @param knots_capacity The room in `knots`, in doubles.
 *
 * Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
 */
BS_API
bs_status bs_knots_to_short(const struct bs_basis *basis,
                            double *knots,
                            size_t knots_capacity);

/**
 * The Cartesian points and the weights of points (w x, w y, ..., w).
 *
 * @param homogeneous The points: (point_count - 1) * stride + dim + 1 values.
 * @param dim The number of coordinates, without the weight.
 * @param stride How many values apart the homogeneous points start, at least dim + 1.
 * @param point_count The number of points.
 * @param points Receives point_count * dim coordinates.
 * @param points_capacity The room in `points`, in doubles.
 * @param weights Receives point_count weights.
 * @param weights_capacity The room in `weights`, in doubles.
 *
 * Fails on a bad net, or with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_points_from_homogeneous(const double *homogeneous,
                                     size_t dim,
                                     size_t stride,
                                     size_t point_count,
                                     double *points,
                                     size_t points_capacity,
                                     double *weights,
                                     size_t weights_capacity);

/**
 * Writes the points of `net` as (w x, w y, ..., w), `stride` values apart, and leaves the values
 * between them: (point_count - 1) * stride + dim + 1 in all. A polynomial net has weights of 1.
 *
 * @param net The Cartesian points and any weights.
 * @param stride How many values apart the homogeneous points start, at least dim + 1.
 * @param homogeneous Receives the points. It must not overlap the arrays of `net`.
 * @param homogeneous_capacity The room in `homogeneous`, in doubles.
 *
 * Fails on a bad net, or with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_points_to_homogeneous(const struct bs_net *net,
                                   size_t stride,
                                   double *homogeneous,
                                   size_t homogeneous_capacity);

/**
 * bs_curve_new for periodic data that holds one period of knots and no repeated points, as in
 * OpenCASCADE and some DXF files. The last knot occurs either once, or as often as the first. A
 * basis without BS_PERIODIC is taken as usual.
 *
 * @param basis The degree and the knots of one period.
 * @param net The distinct control points and any weights.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails on a bad basis or a bad net.
 */
BS_API
bs_status bs_curve_from_one_period(const struct bs_basis *basis,
                                   const struct bs_net *net,
                                   struct bs_curve **out);

/**
 * The reverse of bs_curve_from_one_period, with the seam's multiplicity at both ends. Arrays as
 * long as the curve's own are enough; the counts say how much was written.
 *
 * @param curve The curve. It is not changed.
 * @param knots Receives the knots of one period.
 * @param knots_capacity The room in `knots`, in doubles.
 * @param points Receives the points that repeat no other.
 * @param points_capacity The room in `points`, in doubles.
 * @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
 * @param weights_capacity The room in `weights`, in doubles.
 * @param knot_count Receives the number of knots written.
 * @param point_count Receives the number of points written.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_curve_to_one_period(const struct bs_curve *curve,
                                 double *knots,
                                 size_t knots_capacity,
                                 double *points,
                                 size_t points_capacity,
                                 double *weights,
                                 size_t weights_capacity,
                                 size_t *knot_count,
                                 size_t *point_count);

/**
 * bs_curve_from_one_period in each direction of a patch.
 *
 * @param bases The basis of each direction, as for bs_curve_from_one_period.
 * @param basis_count The number of directions, 1 to 3.
 * @param net The distinct control points and any weights. The first direction runs fastest.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_patch_new.
 */
BS_API
bs_status bs_patch_from_one_period(const struct bs_basis *bases,
                                   size_t basis_count,
                                   const struct bs_net *net,
                                   struct bs_patch **out);

/**
 * bs_curve_to_one_period for a patch.
 *
 * @param patch The patch. It is not changed.
 * @param knots Receives the vector of one direction after another.
 * @param knots_capacity The room in `knots`, in doubles.
 * @param points Receives the points that repeat no other.
 * @param points_capacity The room in `points`, in doubles.
 * @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
 * @param weights_capacity The room in `weights`, in doubles.
 * @param knot_counts Receives the length of each direction's vector.
 * @param basis_count The room in `knot_counts`: at least the number of directions.
 * @param point_count Receives the number of points written.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_patch_to_one_period(const struct bs_patch *patch,
                                 double *knots,
                                 size_t knots_capacity,
                                 double *points,
                                 size_t points_capacity,
                                 double *weights,
                                 size_t weights_capacity,
                                 size_t *knot_counts,
                                 size_t basis_count,
                                 size_t *point_count);

/**
 * A valid curve from the arrays of a file. The knots may be a full vector, lack the first and the
 * last, or hold one period with or without outer knots. Clean data keeps its bits, with a bound of
 * 0. Since 1.1.
 *
 * @param basis The degree and the stored knots, with the file's closed or periodic flag as
 *   BS_PERIODIC.
 * @param net The control points and any weights, as stored.
 * @param tolerance The distance by which repairs may move the spline, 0 or more.
 * @param out Receives the result, to release with bs_curve_free.
 * @param error_bound Receives a true bound, at most the tolerance, on the distance from the data
 *   read literally.
 * @param repairs Receives a BS_REPAIR_ flag for each thing done.
 *
 * Fails on what no repair mends in a bad basis or a bad net, with BS_ERR_COUNT if the counts fit
 * no form or the data cannot decide between two, with BS_ERR_TOLERANCE if levelling the knots
 * could move the curve too far, or with BS_ERR_ARGUMENT for a bad tolerance.
 */
BS_API
bs_status bs_curve_from_stored(const struct bs_basis *basis,
                               const struct bs_net *net,
                               double tolerance,
                               struct bs_curve **out,
                               double *error_bound,
                               uint32_t *repairs);

/**
 * bs_curve_from_stored in each direction of a patch. Since 1.1.
 *
 * @param bases The stored basis of each direction, as for bs_curve_from_stored.
 * @param counts The number of stored points along each direction.
 * @param basis_count The number of directions, 1 to 3.
 * @param net The control points and any weights, as stored. The first direction runs fastest.
 * @param tolerance The distance by which repairs may move the spline, 0 or more.
 * @param out Receives the result, to release with bs_patch_free.
 * @param error_bound Receives a true bound, at most the tolerance, on the distance from the data
 *   read literally.
 * @param repairs Receives a BS_REPAIR_ flag for each thing done.
 *
 * Fails as bs_curve_from_stored, or with BS_ERR_ARGUMENT unless there are 1 to 3 bases.
 */
BS_API
bs_status bs_patch_from_stored(const struct bs_basis *bases,
                               const size_t *counts,
                               size_t basis_count,
                               const struct bs_net *net,
                               double tolerance,
                               struct bs_patch **out,
                               double *error_bound,
                               uint32_t *repairs);

/**
 * The curve run backwards, over the same domain. Mirrored knots round, but stay distinct. Since
 * 1.1.
 *
 * @param curve The curve. It is not changed.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_RANGE if an outer knot would be too large.
 */
BS_API bs_status bs_reverse(const struct bs_curve *curve, struct bs_curve **out);

/**
 * bs_reverse along one direction of a patch. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_reverse, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_reverse(const struct bs_patch *patch,
                           size_t direction,
                           struct bs_patch **out);

/**
 * The curve with its knots mapped linearly, so that its domain runs exactly from `start` to `end`.
 * Since 1.1.
 *
 * @param curve The curve. It is not changed.
 * @param start The start of the new domain.
 * @param end The end of the new domain.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, or BS_ERR_EMPTY_DOMAIN if the domain is empty or too
 * short to keep the knots apart.
 */
BS_API
bs_status bs_with_domain(const struct bs_curve *curve,
                         double start,
                         double end,
                         struct bs_curve **out);

/**
 * bs_with_domain along one direction of a patch. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param start The start of the new domain.
 * @param end The end of the new domain.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_with_domain, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_with_domain(const struct bs_patch *patch,
                               size_t direction,
                               double start,
                               double end,
                               struct bs_patch **out);

/**
 * The same periodic curve on the period that starts at `parameter`, which becomes a knot unless it
 * is one, or within the knot tolerance of one. Since 1.1.
 *
 * @param curve The curve. It is not changed.
 * @param parameter Where the new period starts. It may lie outside the domain.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_UNSUPPORTED if the curve is not periodic, or as bs_with_domain.
 */
BS_API
bs_status bs_move_seam(const struct bs_curve *curve,
                       double parameter,
                       const struct bs_options *options,
                       struct bs_curve **out);

/**
 * bs_move_seam along one direction of a patch. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param parameter Where the new period starts. It may lie outside the domain.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_move_seam, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_move_seam(const struct bs_patch *patch,
                             size_t direction,
                             double parameter,
                             const struct bs_options *options,
                             struct bs_patch **out);

/**
 * The open, clamped curve that carries the polynomials of the end spans on to a wider domain. A
 * rational curve gets new knots where its weights need them. Since 1.1.
 *
 * @param curve The curve. It is not changed.
 * @param start The new start of the domain, at or below the old one.
 * @param end The new end of the domain, at or above the old one.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_curve_free.
 *
 * Fails with BS_ERR_DOMAIN if the domain is not wider, BS_ERR_EMPTY_DOMAIN, BS_ERR_RANGE if an end
 * span is so short that rounding would swamp the result, or BS_ERR_WEIGHT, BS_ERR_RANGE or
 * BS_ERR_NOT_FINITE if extrapolation gives no valid point.
 */
BS_API
bs_status bs_extend(const struct bs_curve *curve,
                    double start,
                    double end,
                    const struct bs_options *options,
                    struct bs_curve **out);

/**
 * bs_extend along one direction of a patch. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param start The new start of the domain, at or below the old one.
 * @param end The new end of the domain, at or above the old one.
 * @param options The options, or NULL for the defaults.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_extend, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_extend(const struct bs_patch *patch,
                          size_t direction,
                          double start,
                          double end,
                          const struct bs_options *options,
                          struct bs_patch **out);

/**
 * bs_curve_derivative along one direction of a patch. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to work along, counted from 0.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails as bs_curve_derivative, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_derivative(const struct bs_patch *patch,
                              size_t direction,
                              struct bs_patch **out);

/**
 * The patch whose direction i is direction `order[i]` of this one. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param order For each direction of the result, the direction of `patch` that it is.
 * @param basis_count The length of `order`: the number of directions of the patch.
 * @param out Receives the result, to release with bs_patch_free.
 *
 * Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT if `order` is no permutation.
 */
BS_API
bs_status bs_patch_permute(const struct bs_patch *patch,
                           const size_t *order,
                           size_t basis_count,
                           struct bs_patch **out);

/**
 * The patch with one direction held at a parameter. At a clamped end the slice has the bits of the
 * boundary. Since 1.1.
 *
 * @param patch The patch. It is not changed.
 * @param direction The direction to hold, counted from 0.
 * @param parameter The value to hold it at.
 * @param curve Receives a surface's isocurve, to release with bs_curve_free. For a volume it
 *   receives NULL, and may be NULL.
 * @param section Receives a volume's section, to release with bs_patch_free. For a surface it
 *   receives NULL, and may be NULL.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_UNSUPPORTED for a patch of one direction, or
 * with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_slice(const struct bs_patch *patch,
                         size_t direction,
                         double parameter,
                         struct bs_curve **curve,
                         struct bs_patch **section);

/**
 * Joins curves in order into one: the inverse of bs_split. Since 1.1.
 *
 * The first keeps its domain, and each next is shifted to follow it; the bound is measured from the
 * shifted curves. Degrees are raised and weights scaled to match. Ends within `tolerance` are welded,
 * and each joint is made as smooth as it allows. With bs_options_set_keep_tangents, the ends and every
 * corner that stays keep their tangents.
 *
 * @param curves An array of `count` curves of one dimension. Neither it nor any of them is NULL.
 * @param count The number of curves, at least 1.
 * @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new curve, which the caller releases with bs_curve_free. Not NULL.
 * @param error_bound Receives a bound on the distance from the original at equal parameters, which
 * is at most `tolerance`. Not NULL.
 *
 * Fails with BS_ERR_TOLERANCE for a wider gap, BS_ERR_COUNT for no curves or mixed dimensions,
 * BS_ERR_ARGUMENT for a bad tolerance, or as bs_with_domain.
 */
BS_API
bs_status bs_join(const struct bs_curve *const *curves,
                  size_t count,
                  double tolerance,
                  const struct bs_options *options,
                  struct bs_curve **out,
                  double *error_bound);

/**
 * Joins patches in order along one direction, as bs_join does curves. Since 1.1.
 *
 * The other directions first get common knots, on the domains of the first patch.
 *
 * @param patches An array of `count` patches of one dimension and one number of directions. Neither
 * it nor any of them is NULL.
 * @param count The number of patches, at least 1.
 * @param direction The direction along which to join, counted from 0.
 * @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new patch, which the caller releases with bs_patch_free. Not NULL.
 * @param error_bound Receives a bound on the distance from the original at equal parameters, which
 * is at most `tolerance`. Not NULL.
 *
 * Fails as bs_join, or with BS_ERR_ARGUMENT for a direction that a patch lacks.
 */
BS_API
bs_status bs_patch_join(const struct bs_patch *const *patches,
                        size_t count,
                        size_t direction,
                        double tolerance,
                        const struct bs_options *options,
                        struct bs_patch **out,
                        double *error_bound);

/**
 * Makes the periodic form of a curve that is closed within `tolerance`. Since 1.1.
 *
 * The seam is made as smooth as the tolerance allows. No knots are added, but for one in the last span
 * of a quadratic that could not otherwise be welded with bs_options_set_keep_tangents.
 *
 * @param curve The curve to close. Not NULL.
 * @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new curve, which the caller releases with bs_curve_free. Not NULL.
 * @param error_bound Receives a bound on the distance from the original at equal parameters, which
 * is at most `tolerance`. Not NULL.
 *
 * Fails with BS_ERR_TOLERANCE for an open curve, or BS_ERR_ARGUMENT for a bad tolerance.
 */
BS_API
bs_status bs_make_periodic(const struct bs_curve *curve,
                           double tolerance,
                           const struct bs_options *options,
                           struct bs_curve **out,
                           double *error_bound);

/**
 * Makes one direction of a patch periodic, as bs_make_periodic does a curve. Since 1.1.
 *
 * @param patch The patch to close. Not NULL.
 * @param direction The direction along which to close it, counted from 0.
 * @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new patch, which the caller releases with bs_patch_free. Not NULL.
 * @param error_bound Receives a bound on the distance from the original at equal parameters, which
 * is at most `tolerance`. Not NULL.
 *
 * Fails as bs_make_periodic, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
 */
BS_API
bs_status bs_patch_make_periodic(const struct bs_patch *patch,
                                 size_t direction,
                                 double tolerance,
                                 const struct bs_options *options,
                                 struct bs_patch **out,
                                 double *error_bound);

/**
 * Describes a matrix. Since 1.1.
 *
 * @param matrix The matrix. Not NULL.
 * @param csr Receives its sizes and arrays. The arrays are the matrix's own and last until it is
 * released, so the caller does not free them. Not NULL.
 */
BS_API bs_status bs_matrix_get(const struct bs_matrix *matrix, struct bs_csr *csr);

/**
 * Releases a matrix. Since 1.1.
 *
 * @param matrix The matrix, or NULL to do nothing.
 */
BS_API void bs_matrix_free(struct bs_matrix *matrix);

/**
 * Finds the whole sides of surfaces, or of volumes, that agree, and makes them conform.
 * Unclamped and periodic directions are clamped first. Since 1.1.
 *
 * @param patches `count` patches, none of them NULL, all surfaces or all volumes. They are copied.
 * @param count The number of patches, at least 1.
 * @param tolerance The distance within which two sides agree.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
 *
 * Fails with BS_ERR_COUNT for no patches or mixed dimensions, BS_ERR_TOLERANCE if a side
 * matches ambiguously, BS_ERR_UNSUPPORTED at degree 0, BS_ERR_ARGUMENT for a bad tolerance or
 * a patch of one direction, or as bs_with_domain.
 */
BS_API
bs_status bs_multipatch_new(const struct bs_patch *const *patches,
                            size_t count,
                            double tolerance,
                            const struct bs_options *options,
                            struct bs_multipatch **out);

/**
 * Makes a model of surfaces, or of volumes, that need not conform. Since 1.2.
 *
 * Sides that overlap in part, under a linear map of their parameters, are split at the
 * junctions, and the splits are carried through the model. Any number of surfaces may share an
 * edge. Knots that are nearly equal become one wherever the move fits in the tolerance, and a
 * patch that is a point is left out. See bs_multipatch_origins and bs_multipatch_contacts.
 *
 * @param patches `count` patches, none of them NULL, all surfaces or all volumes. They are copied.
 * @param count The number of patches, at least 1.
 * @param tolerance The distance within which two sides agree.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
 *
 * Fails as bs_multipatch_new. BS_ERR_TOLERANCE then means that two volumes overlap at a face, or
 * that the tolerance is as wide as a patch, and the message names them.
 */
BS_API
bs_status bs_multipatch_sew(const struct bs_patch *const *patches,
                            size_t count,
                            double tolerance,
                            const struct bs_options *options,
                            struct bs_multipatch **out);

/**
 * Releases a model, and the patches that it has lent. Since 1.1.
 *
 * @param model The model, or NULL to do nothing.
 */
BS_API void bs_multipatch_free(struct bs_multipatch *model);

/**
 * Describes a model. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param summary Receives its counts and its error bound. Not NULL.
 */
BS_API
bs_status bs_multipatch_get(const struct bs_multipatch *model,
                            struct bs_multipatch_summary *summary);

/**
 * Lends the patches, in their given order. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param patches Receives the patches. They are the model's own and last until it is released,
 * so the caller does not free them. Not NULL.
 * @param capacity The length of `patches`: at least the summary's patch_count.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_multipatch_patches(const struct bs_multipatch *model,
                                const struct bs_patch **patches,
                                size_t capacity);

/**
 * Lists the interfaces, in the order of their first sides. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param interfaces Receives the interfaces. It may be NULL if there are none.
 * @param capacity The length of `interfaces`: at least the summary's interface_count.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_multipatch_interfaces(const struct bs_multipatch *model,
                                   struct bs_interface *interfaces,
                                   size_t capacity);

/**
 * Lists the sides that are in no interface and are not collapsed, in order. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param sides Receives the sides. It may be NULL if there are none.
 * @param capacity The length of `sides`: at least the summary's boundary_count.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_multipatch_boundary(const struct bs_multipatch *model,
                                 struct bs_side *sides,
                                 size_t capacity);

/**
 * Gives, for each patch, the index of the given patch that it is, or is a part of, on the same
 * parameters. Only bs_multipatch_sew splits patches or leaves them out. Since 1.2.
 *
 * @param model The model. Not NULL.
 * @param origins Receives an index for each patch. Not NULL.
 * @param capacity The length of `origins`: at least the summary's patch_count.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_multipatch_origins(const struct bs_multipatch *model,
                                size_t *origins,
                                size_t capacity);

/**
 * Counts the contacts that bs_multipatch_contacts lists. The first of the two calls searches for
 * them, and the model keeps what it found. Since 1.2.
 *
 * @param model The model. Not NULL.
 * @param options The settings of the search, or NULL for the defaults.
 * @param count Receives the number of contacts. Not NULL.
 *
 * Fails with BS_ERR_RANGE if a derivative of a side overflows.
 */
BS_API
bs_status bs_multipatch_contact_count(const struct bs_multipatch *model,
                                      const struct bs_options *options,
                                      size_t *count);

/**
 * Lists the pairs of sides that lie on one another within the model's tolerance, in whole or in
 * part, and are not joined. Such a side may be listed as boundary, and yet lie inside the domain.
 * They are found by sampling. Since 1.2.
 *
 * @param model The model. Not NULL.
 * @param options The settings of the search, or NULL for the defaults.
 * @param contacts Receives the pairs, in order. It may be NULL if there are none.
 * @param capacity The length of `contacts`: at least bs_multipatch_contact_count.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_RANGE if a derivative of a side overflows.
 */
BS_API
bs_status bs_multipatch_contacts(const struct bs_multipatch *model,
                                 const struct bs_options *options,
                                 struct bs_contact *contacts,
                                 size_t capacity);

/**
 * Gives the number of each point of one patch. Points with one number are equal bit for bit.
 * Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param patch The patch's place in the model, from 0.
 * @param numbers Receives a number for each point, in the order of the patch's net. Not NULL.
 * @param capacity The length of `numbers`: at least the patch's number of points.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch that the model lacks.
 */
BS_API
bs_status bs_multipatch_numbering(const struct bs_multipatch *model,
                                  size_t patch,
                                  size_t *numbers,
                                  size_t capacity);

/**
 * Refines directions of a model's patches, and with each its class: all directions that meet it
 * across interfaces. A class that is named more than once takes the highest raise, and each knot
 * as often as any asks for it. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param refinements `count` refinements. It may be NULL if `count` is 0.
 * @param count The number of refinements.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
 *
 * Fails on a bad refinement, with BS_ERR_ARGUMENT for a patch or direction that the model
 * lacks, or with BS_ERR_EMPTY_DOMAIN if a span of the class is too short for its new knots.
 */
BS_API
bs_status bs_multipatch_elevate_refine(const struct bs_multipatch *model,
                                       const struct bs_patch_refinement *refinements,
                                       size_t count,
                                       const struct bs_options *options,
                                       struct bs_multipatch **out);

/**
 * Raises the degree of every direction of a model, and cuts every span evenly. Since 1.1.
 *
 * @param model The model. Not NULL.
 * @param raise_by How much each degree rises. It may be 0.
 * @param parts The number of equal parts that each span becomes, at least 1.
 * @param options The settings, or NULL for the defaults.
 * @param out Receives the new model, which the caller releases with bs_multipatch_free. Not NULL.
 *
 * Fails with BS_ERR_DEGREE, BS_ERR_ARGUMENT for 0 parts, or BS_ERR_EMPTY_DOMAIN if a span is
 * too short.
 */
BS_API
bs_status bs_multipatch_refine_uniformly(const struct bs_multipatch *model,
                                         size_t raise_by,
                                         size_t parts,
                                         const struct bs_options *options,
                                         struct bs_multipatch **out);

/**
 * The matrix that takes a model's numbered points to those of a finer model. For rational
 * patches it acts on homogeneous points, so it applies only where each number has one weight,
 * which a pole may not. bs_multipatch_rational_prolongation always applies. Since 1.1.
 *
 * @param model The coarse model, with a column for each of its numbers. Not NULL.
 * @param finer A refinement of it, with a row for each of its numbers. Not NULL.
 * @param out Receives the matrix, which the caller releases with bs_matrix_free. Not NULL.
 *
 * Fails with BS_ERR_NOT_NESTED.
 */
BS_API
bs_status bs_multipatch_prolongation(const struct bs_multipatch *model,
                                     const struct bs_multipatch *finer,
                                     struct bs_matrix **out);

/**
 * The matrix that takes a model's Cartesian points, or any coefficients of its rational basis,
 * to those of a finer model. Its rows sum to 1. Since 1.2.
 *
 * @param model The coarse model, with a column for each of its numbers. Not NULL.
 * @param finer A refinement of it, with a row for each of its numbers. Not NULL.
 * @param out Receives the matrix, which the caller releases with bs_matrix_free. Not NULL.
 *
 * Fails with BS_ERR_NOT_NESTED.
 */
BS_API
bs_status bs_multipatch_rational_prolongation(const struct bs_multipatch *model,
                                              const struct bs_multipatch *finer,
                                              struct bs_matrix **out);

/**
 * Makes a hierarchy with no cell split: the tensor product of some bases. Since 1.1.
 *
 * @param bases The basis of each direction, clamped or not. Their knots are copied.
 * @param basis_count The number of bases: 1 to 3.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails on a bad basis, with BS_ERR_UNSUPPORTED for a periodic one, or with BS_ERR_ARGUMENT unless
 * there are 1 to 3.
 */
BS_API
bs_status bs_hierarchy_new(const struct bs_basis *bases,
                           size_t basis_count,
                           struct bs_hierarchy **out);

/**
 * Restores a hierarchy from its bases and the table of its cells. Since 1.1.
 *
 * @param bases The basis of each direction on level 0. Their knots are copied.
 * @param basis_count The number of bases: 1 to 3.
 * @param cells The rows of bs_hierarchy_cells, in any order. Each has 1 + basis_count values.
 * @param cell_count The number of rows.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails as bs_hierarchy_new and bs_hierarchy_refine, or with BS_ERR_ARGUMENT unless the cells tile
 * the domain.
 */
BS_API
bs_status bs_hierarchy_from_cells(const struct bs_basis *bases,
                                  size_t basis_count,
                                  const uint64_t *cells,
                                  size_t cell_count,
                                  struct bs_hierarchy **out);

/**
 * Releases a hierarchy. Since 1.1.
 *
 * @param hierarchy The hierarchy, which must not be used again. NULL is allowed.
 */
BS_API void bs_hierarchy_free(struct bs_hierarchy *hierarchy);

/**
 * Describes a hierarchy. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param summary Receives its counts.
 */
BS_API
bs_status bs_hierarchy_get(const struct bs_hierarchy *hierarchy,
                           struct bs_hierarchy_summary *summary);

/**
 * Gives the bases of level 0. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param bases Receives one basis for each direction. Their knots are the hierarchy's own, and
 *   last until it is released.
 * @param capacity The number of elements that `bases` can hold.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_bases(const struct bs_hierarchy *hierarchy,
                             struct bs_basis *bases,
                             size_t capacity);

/**
 * Lists the cells, in the order of their numbers. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param cells Receives 1 + basis_count values for each cell: its level, and then its span in each
 *   direction. Only the spans of the domain that are not empty are counted. On a model there is one
 *   more value: the patch, after the level.
 * @param capacity The number of elements that `cells` can hold.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_cells(const struct bs_hierarchy *hierarchy,
                             uint64_t *cells,
                             size_t capacity);

/**
 * Lists the functions, in the order of their numbers. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param functions Receives 1 + basis_count values for each function: its level, and then its
 *   index in each direction of that level's tensor basis. On a model there is one more value: the
 *   first patch that has the function, after the level.
 * @param capacity The number of elements that `functions` can hold.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_functions(const struct bs_hierarchy *hierarchy,
                                 uint64_t *functions,
                                 size_t capacity);

/**
 * Makes a finer hierarchy by splitting cells. Since 1.1.
 *
 * @param hierarchy The hierarchy, which is not changed.
 * @param cells The numbers of the cells to split, in any order. It may be NULL if `count` is 0.
 * @param count The number of elements of `cells`.
 * @param admissibility 0 to split just those cells. With a class m of at least 2, it also splits
 *   what keeps the functions on any one cell within m levels.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails with BS_ERR_ARGUMENT for a cell that does not exist or a class of 1, or BS_ERR_RANGE if a
 * span can no longer be halved.
 */
BS_API
bs_status bs_hierarchy_refine(const struct bs_hierarchy *hierarchy,
                              const size_t *cells,
                              size_t count,
                              size_t admissibility,
                              struct bs_hierarchy **out);

/**
 * Gives the functions that are not zero on a cell, as sums of its Bernstein polynomials.
 * Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param cell The number of the cell.
 * @param functions Receives the rising numbers of the functions: at most level_count *
 *   bernstein_count.
 * @param functions_capacity The number of elements that `functions` can hold.
 * @param matrix Receives a row of bernstein_count coefficients for each function, with the first
 *   direction fastest. In a patch of lower degrees than another, the rows end in zeros.
 * @param matrix_capacity The number of elements that `matrix` can hold.
 * @param count Receives the number of functions.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a cell that does not exist.
 */
BS_API
bs_status bs_hierarchy_extraction(const struct bs_hierarchy *hierarchy,
                                  size_t cell,
                                  size_t *functions,
                                  size_t functions_capacity,
                                  double *matrix,
                                  size_t matrix_capacity,
                                  size_t *count);

/**
 * Gives the parameters that a cell covers. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param cell The number of the cell.
 * @param ends Receives 2 * basis_count values: the start and the end, for one direction after
 *   another.
 * @param capacity The number of elements that `ends` can hold.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a cell that does not exist.
 */
BS_API
bs_status bs_hierarchy_cell_box(const struct bs_hierarchy *hierarchy,
                                size_t cell,
                                double *ends,
                                size_t capacity);

/**
 * Finds the cell at a site. A cell holds its start, and its end only at the end of the domain.
 * Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param site One parameter for each direction.
 * @param basis_count The number of elements of `site`, which must be the hierarchy's basis_count.
 * @param cell Receives the number of the cell.
 *
 * Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE or BS_ERR_DOMAIN.
 */
BS_API
bs_status bs_hierarchy_cell_at(const struct bs_hierarchy *hierarchy,
                               const double *site,
                               size_t basis_count,
                               size_t *cell);

/**
 * Finds the functions that reach one side of the domain. All others are zero there. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param direction The direction whose parameter is constant on the side, from 0.
 * @param end 0 for the start of that direction, or 1 for its end.
 * @param functions Receives the rising numbers of the functions: at most function_count.
 * @param capacity The number of elements that `functions` can hold.
 * @param count Receives the number of functions.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a side that does not exist.
 */
BS_API
bs_status bs_hierarchy_side_functions(const struct bs_hierarchy *hierarchy,
                                      size_t direction,
                                      size_t end,
                                      size_t *functions,
                                      size_t capacity,
                                      size_t *count);

/**
 * Evaluates a spline on a hierarchy, and its derivatives. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
 * @param count The number of sites.
 * @param derivatives The highest order of derivative: 0, 1 or 2.
 * @param values Receives the point and the derivatives of each site, laid out as by
 *   bs_patch_evaluate.
 * @param values_capacity The number of elements that `values` can hold.
 *
 * Fails on a bad net, or as bs_patch_evaluate.
 */
BS_API
bs_status bs_hierarchy_evaluate(const struct bs_hierarchy *hierarchy,
                                const struct bs_net *net,
                                const double *parameters,
                                size_t count,
                                size_t derivatives,
                                double *values,
                                size_t values_capacity);

/**
 * Gives the control points that a spline has on a finer hierarchy. Since 1.1.
 *
 * @param hierarchy The hierarchy that the spline is on.
 * @param finer A hierarchy on the same bases, in which every cell that `hierarchy` has split is
 *   split.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param points Receives net->dim coordinates for each function of `finer`.
 * @param points_capacity The number of elements that `points` can hold.
 * @param weights Receives a weight for each function of `finer`. It may be NULL unless the net is
 *   rational.
 * @param weights_capacity The number of elements that `weights` can hold.
 *
 * Fails on a bad net, or with BS_ERR_NOT_NESTED or BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_prolong(const struct bs_hierarchy *hierarchy,
                               const struct bs_hierarchy *finer,
                               const struct bs_net *net,
                               double *points,
                               size_t points_capacity,
                               double *weights,
                               size_t weights_capacity);

/**
 * Gives the matrix of bs_hierarchy_prolong. For a rational spline it acts on homogeneous points.
 * Since 1.1.
 *
 * @param hierarchy The coarser hierarchy. The matrix has a column for each of its functions.
 * @param finer A hierarchy that contains it. The matrix has a row for each of its functions.
 * @param out Receives the matrix. Release it with bs_matrix_free.
 *
 * Fails with BS_ERR_NOT_NESTED.
 */
BS_API
bs_status bs_hierarchy_prolongation(const struct bs_hierarchy *hierarchy,
                                    const struct bs_hierarchy *finer,
                                    struct bs_matrix **out);

/**
 * Gives a spline on a hierarchy as clamped tensor patches, which tile the domain on its own
 * parameters. Since 1.1.
 *
 * @param hierarchy The hierarchy.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param out Receives the patches: at most one for each cell. Release each with bs_patch_free.
 * @param capacity The number of elements that `out` can hold.
 * @param count Receives the number of patches.
 *
 * Fails on a bad net, or with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_to_patches(const struct bs_hierarchy *hierarchy,
                                  const struct bs_net *net,
                                  struct bs_patch **out,
                                  size_t capacity,
                                  size_t *count);

/**
 * Makes a hierarchy whose level 0 is the space of a model, glued along its interfaces. Collapsed
 * sides are not glued. Since 1.2.
 *
 * @param model The model. It may be released afterwards.
 * @param cells NULL to split no cell. To restore a hierarchy, the rows of bs_hierarchy_cells in any
 *   order, each of 2 + basis_count values.
 * @param cell_count The number of rows, and 0 if `cells` is NULL.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails with BS_ERR_ARGUMENT unless the cells exist and tile every patch, or with BS_ERR_RANGE if
 * one is too deep.
 */
BS_API
bs_status bs_hierarchy_from_model(const struct bs_multipatch *model,
                                  const uint64_t *cells,
                                  size_t cell_count,
                                  struct bs_hierarchy **out);

/**
 * Counts the patches of a hierarchy's model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param count Receives their number, or 0 if the hierarchy was made from bases.
 */
BS_API bs_status bs_hierarchy_patch_count(const struct bs_hierarchy *hierarchy, size_t *count);

/**
 * Gives the control points that a model has on a hierarchy. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param model The model that it was made from, or one with the same bases and interfaces.
 * @param points Receives the coordinates of a point for each function.
 * @param points_capacity The number of elements that `points` can hold.
 * @param weights Receives a weight for each function. It may be NULL unless a patch is rational.
 * @param weights_capacity The number of elements that `weights` can hold.
 *
 * Fails with BS_ERR_CAPACITY, BS_ERR_NOT_NESTED for another model, or BS_ERR_UNSUPPORTED if sides
 * that meet have different weights, as they can round a loop of patches.
 */
BS_API
bs_status bs_hierarchy_model_net(const struct bs_hierarchy *hierarchy,
                                 const struct bs_multipatch *model,
                                 double *points,
                                 size_t points_capacity,
                                 double *weights,
                                 size_t weights_capacity);

/**
 * As bs_hierarchy_bases, for one patch of a model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the patch in the model.
 * @param bases Receives one basis for each direction. Their knots are the hierarchy's own, and
 *   last until it is released.
 * @param capacity The number of elements that `bases` can hold.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_bases_in(const struct bs_hierarchy *hierarchy,
                                size_t patch,
                                struct bs_basis *bases,
                                size_t capacity);

/**
 * As bs_hierarchy_cell_at, for a site of one patch of a model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the patch in the model.
 * @param site One parameter for each direction.
 * @param basis_count The number of elements of `site`, which must be the hierarchy's basis_count.
 * @param cell Receives the number of the cell.
 *
 * Fails as bs_hierarchy_cell_at, or with BS_ERR_ARGUMENT for a patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_cell_at_in(const struct bs_hierarchy *hierarchy,
                                  size_t patch,
                                  const double *site,
                                  size_t basis_count,
                                  size_t *cell);

/**
 * As bs_hierarchy_side_functions, for a side of one patch of a model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the patch in the model.
 * @param direction The direction whose parameter is constant on the side, from 0.
 * @param end 0 for the start of that direction, or 1 for its end.
 * @param functions Receives the rising numbers of the functions: at most function_count.
 * @param capacity The number of elements that `functions` can hold.
 * @param count Receives the number of functions.
 *
 * Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch or a side that does not exist.
 */
BS_API
bs_status bs_hierarchy_side_functions_in(const struct bs_hierarchy *hierarchy,
                                         size_t patch,
                                         size_t direction,
                                         size_t end,
                                         size_t *functions,
                                         size_t capacity,
                                         size_t *count);

/**
 * As bs_hierarchy_evaluate, at sites of one patch of a model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the patch in the model.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
 * @param count The number of sites.
 * @param derivatives The highest order of derivative: 0, 1 or 2.
 * @param values Receives the point and the derivatives of each site, laid out as by
 *   bs_patch_evaluate.
 * @param values_capacity The number of elements that `values` can hold.
 *
 * Fails as bs_hierarchy_evaluate, or with BS_ERR_ARGUMENT for a patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_evaluate_in(const struct bs_hierarchy *hierarchy,
                                   size_t patch,
                                   const struct bs_net *net,
                                   const double *parameters,
                                   size_t count,
                                   size_t derivatives,
                                   double *values,
                                   size_t values_capacity);

/**
 * As bs_hierarchy_to_patches, for one patch of a model. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the patch in the model.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param out Receives the tensor patches: at most one for each cell. Release each with
 *   bs_patch_free.
 * @param capacity The number of elements that `out` can hold.
 * @param count Receives the number of tensor patches.
 *
 * Fails as bs_hierarchy_to_patches, or with BS_ERR_ARGUMENT for a patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_to_patches_in(const struct bs_hierarchy *hierarchy,
                                     size_t patch,
                                     const struct bs_net *net,
                                     struct bs_patch **out,
                                     size_t capacity,
                                     size_t *count);

/**
 * Makes a coarser hierarchy by joining cells. A parent returns if all of its children are given.
 * Since 1.2.
 *
 * @param hierarchy The hierarchy, which is not changed.
 * @param cells The numbers of the cells to join, in any order. It may be NULL if `count` is 0.
 * @param count The number of elements of `cells`.
 * @param admissibility 0 for no further condition. With a class of at least 2, a parent returns
 *   only if that keeps the class that bs_hierarchy_refine has made.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails with BS_ERR_ARGUMENT for a cell that does not exist or a class of 1.
 */
BS_API
bs_status bs_hierarchy_coarsen(const struct bs_hierarchy *hierarchy,
                               const size_t *cells,
                               size_t count,
                               size_t admissibility,
                               struct bs_hierarchy **out);

/**
 * Makes the coarsest hierarchy that contains two others. Since 1.2.
 *
 * @param hierarchy One hierarchy.
 * @param other Another on the same bases or model.
 * @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
 *
 * Fails with BS_ERR_NOT_NESTED if their bases or models differ.
 */
BS_API
bs_status bs_hierarchy_union(const struct bs_hierarchy *hierarchy,
                             const struct bs_hierarchy *other,
                             struct bs_hierarchy **out);

/**
 * Moves a spline to another hierarchy. It is local, and exact for every spline that the target
 * holds, so it undoes bs_hierarchy_prolong. Since 1.2.
 *
 * @param hierarchy The hierarchy that the spline is on.
 * @param target Any hierarchy on the same bases or model.
 * @param net The control points: one for each function of `hierarchy`, in the order of their
 *   numbers.
 * @param points Receives net->dim coordinates for each function of `target`.
 * @param points_capacity The number of elements that `points` can hold.
 * @param weights Receives a weight for each function of `target`. It may be NULL unless the net is
 *   rational.
 * @param weights_capacity The number of elements that `weights` can hold.
 *
 * Fails on a bad net, if the result would be a bad net, with BS_ERR_CAPACITY, or with
 * BS_ERR_NOT_NESTED if the bases or models differ.
 */
BS_API
bs_status bs_hierarchy_project(const struct bs_hierarchy *hierarchy,
                               const struct bs_hierarchy *target,
                               const struct bs_net *net,
                               double *points,
                               size_t points_capacity,
                               double *weights,
                               size_t weights_capacity);

/**
 * Does bs_hierarchy_extraction for all cells at once. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param out Receives the result. Read it with bs_extractions_get, and release it with
 *   bs_extractions_free.
 */
BS_API
bs_status bs_hierarchy_extractions(const struct bs_hierarchy *hierarchy,
                                   struct bs_extractions **out);

/**
 * Describes the result of bs_hierarchy_extractions. Since 1.2.
 *
 * @param extractions That result.
 * @param arrays Receives its sizes and arrays. The arrays are its own and last until it is released,
 *   so the caller does not free them.
 */
BS_API
bs_status bs_extractions_get(const struct bs_extractions *extractions,
                             struct bs_extraction_arrays *arrays);

/**
 * Releases the result of bs_hierarchy_extractions. Since 1.2.
 *
 * @param extractions That result, which must not be used again. NULL is allowed.
 */
BS_API void bs_extractions_free(struct bs_extractions *extractions);

/**
 * Does bs_hierarchy_cell_box for all cells at once. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param ends Receives 2 * basis_count values for one cell after another.
 * @param capacity The number of elements that `ends` can hold.
 *
 * Fails with BS_ERR_CAPACITY.
 */
BS_API
bs_status bs_hierarchy_cell_boxes(const struct bs_hierarchy *hierarchy,
                                  double *ends,
                                  size_t capacity);

/**
 * Finds the cell at each of many sites, as bs_hierarchy_cell_at does. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the sites' patch in the model, or 0 for a hierarchy on bases.
 * @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
 * @param count The number of sites.
 * @param cells Receives the number of each site's cell.
 * @param capacity The number of elements that `cells` can hold.
 *
 * Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_CAPACITY, or with BS_ERR_ARGUMENT for a
 * patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_cells_at(const struct bs_hierarchy *hierarchy,
                                size_t patch,
                                const double *parameters,
                                size_t count,
                                size_t *cells,
                                size_t capacity);

/**
 * Gives the values and derivatives of all functions at many sites. It is fastest if the sites of a
 * cell come together. Since 1.2.
 *
 * @param hierarchy The hierarchy.
 * @param patch The place of the sites' patch in the model, or 0 for a hierarchy on bases.
 * @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
 * @param count The number of sites.
 * @param derivatives The highest order of derivative: 0, 1 or 2.
 * @param out Receives a matrix with a column for each function, and a row for each site and
 *   derivative, in the order of bs_patch_evaluate. Release it with bs_matrix_free.
 *
 * Fails as bs_patch_evaluate, or with BS_ERR_ARGUMENT for a patch that does not exist.
 */
BS_API
bs_status bs_hierarchy_collocation(const struct bs_hierarchy *hierarchy,
                                   size_t patch,
                                   const double *parameters,
                                   size_t count,
                                   size_t derivatives,
                                   struct bs_matrix **out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BSREFINE_H */
