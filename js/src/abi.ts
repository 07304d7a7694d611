/**
 * The functions of bsrefine.h that this package calls. tests/abi.test.js compares each with the
 * header, and prints the declaration that it expects.
 *
 * To WebAssembly every argument is a number. The tags below exist only for the compiler, which can
 * then refuse a pointer to the wrong type, or a caller's value that has not been checked.
 */

/** An address in the module's memory. `T` is the name of a C type, or another pointer. */
export type Pointer<T> = number & { readonly pointsTo: T };
/** A `size_t`. */
export type Size = number & { readonly cType: "size_t" };
/** A `double`. */
export type Double = number & { readonly cType: "double" };
/** A `bs_status`. */
export type Status = number & { readonly cType: "bs_status" };

export interface Abi {
  bs_last_error(): Pointer<"char">;
  bs_status_name(status: Status): Pointer<"char">;
  bs_version(): Pointer<"char">;
  bs_options_new(out: Pointer<Pointer<"bs_options">>): Status;
  bs_options_free(options: Pointer<"bs_options">): void;
  bs_options_set_method(options: Pointer<"bs_options">, method: number): Status;
  bs_options_set_knot_mode(options: Pointer<"bs_options">, mode: number): Status;
  bs_options_set_knot_tolerance(options: Pointer<"bs_options">, tolerance: Double): Status;
  bs_options_set_ends(options: Pointer<"bs_options">, ends: number): Status;
  bs_options_set_outer_knots(
    options: Pointer<"bs_options">,
    below: Pointer<"double">,
    below_count: Size,
    above: Pointer<"double">,
    above_count: Size,
  ): Status;
  bs_options_set_max_values(options: Pointer<"bs_options">, max_values: Size): Status;
  bs_options_set_keep_tangents(options: Pointer<"bs_options">, keep: number): Status;
  bs_options_set_compatible_tolerance(options: Pointer<"bs_options">, tolerance: Double): Status;
  bs_options_set_cancel(
    options: Pointer<"bs_options">,
    cancel: Pointer<"bs_cancel">,
    context: Pointer<unknown>,
  ): Status;
  bs_span_count(basis: Pointer<"bs_basis">, count: Pointer<"size_t">): Status;
  bs_uniform_knots(
    basis: Pointer<"bs_basis">,
    parts: Size,
    knots: Pointer<"double">,
    knots_capacity: Size,
    count: Pointer<"size_t">,
  ): Status;
  bs_greville(basis: Pointer<"bs_basis">, abscissae: Pointer<"double">, capacity: Size): Status;
  bs_curve_new(
    basis: Pointer<"bs_basis">,
    net: Pointer<"bs_net">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_curve_get(
    curve: Pointer<"bs_curve">,
    basis: Pointer<"bs_basis">,
    net: Pointer<"bs_net">,
  ): Status;
  bs_curve_free(curve: Pointer<"bs_curve">): void;
  bs_insert_knot(
    curve: Pointer<"bs_curve">,
    knot: Double,
    times: Size,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_elevate_refine(
    curve: Pointer<"bs_curve">,
    raise_by: Size,
    knots: Pointer<"double">,
    knot_count: Size,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_curve_evaluate(
    curve: Pointer<"bs_curve">,
    parameters: Pointer<"double">,
    count: Size,
    derivatives: Size,
    values: Pointer<"double">,
    values_capacity: Size,
  ): Status;
  bs_curve_derivative(curve: Pointer<"bs_curve">, out: Pointer<Pointer<"bs_curve">>): Status;
  bs_patch_new(
    bases: Pointer<"bs_basis">,
    basis_count: Size,
    net: Pointer<"bs_net">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_basis_count(patch: Pointer<"bs_patch">, count: Pointer<"size_t">): Status;
  bs_patch_get(
    patch: Pointer<"bs_patch">,
    bases: Pointer<"bs_basis">,
    basis_count: Size,
    net: Pointer<"bs_net">,
  ): Status;
  bs_patch_free(patch: Pointer<"bs_patch">): void;
  bs_patch_insert_knot(
    patch: Pointer<"bs_patch">,
    direction: Size,
    knot: Double,
    times: Size,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_elevate_refine(
    patch: Pointer<"bs_patch">,
    per_basis: Pointer<"bs_refinement">,
    basis_count: Size,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_evaluate(
    patch: Pointer<"bs_patch">,
    parameters: Pointer<"double">,
    count: Size,
    derivatives: Size,
    values: Pointer<"double">,
    values_capacity: Size,
  ): Status;
  bs_remove_knot(
    curve: Pointer<"bs_curve">,
    knot: Double,
    times: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    removed: Pointer<"size_t">,
    error_bound: Pointer<"double">,
  ): Status;
  bs_simplify(
    curve: Pointer<"bs_curve">,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_reduce_degree(
    curve: Pointer<"bs_curve">,
    lower_by: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_make_compatible(
    curves: Pointer<Pointer<"bs_curve">>,
    count: Size,
    domain: Pointer<"double">,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    capacity: Size,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_remove_knot(
    patch: Pointer<"bs_patch">,
    direction: Size,
    knot: Double,
    times: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    removed: Pointer<"size_t">,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_simplify(
    patch: Pointer<"bs_patch">,
    direction: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_reduce_degree(
    patch: Pointer<"bs_patch">,
    direction: Size,
    lower_by: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_make_compatible(
    patches: Pointer<Pointer<"bs_patch">>,
    count: Size,
    direction: Size,
    domain: Pointer<"double">,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    capacity: Size,
    error_bound: Pointer<"double">,
  ): Status;
  bs_to_polynomial(
    curve: Pointer<"bs_curve">,
    degree: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_to_polynomial(
    patch: Pointer<"bs_patch">,
    direction: Size,
    degree: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_bezier_pieces(
    curve: Pointer<"bs_curve">,
    breaks: Pointer<"double">,
    breaks_capacity: Size,
    points: Pointer<"double">,
    points_capacity: Size,
    weights: Pointer<"double">,
    weights_capacity: Size,
  ): Status;
  bs_split(
    curve: Pointer<"bs_curve">,
    parameters: Pointer<"double">,
    parameter_count: Size,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    capacity: Size,
    count: Pointer<"size_t">,
  ): Status;
  bs_trim(
    curve: Pointer<"bs_curve">,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_patch_bezier_pieces(
    patch: Pointer<"bs_patch">,
    direction: Size,
    breaks: Pointer<"double">,
    breaks_capacity: Size,
    points: Pointer<"double">,
    points_capacity: Size,
    weights: Pointer<"double">,
    weights_capacity: Size,
  ): Status;
  bs_patch_split(
    patch: Pointer<"bs_patch">,
    direction: Size,
    parameters: Pointer<"double">,
    parameter_count: Size,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    capacity: Size,
    count: Pointer<"size_t">,
  ): Status;
  bs_patch_trim(
    patch: Pointer<"bs_patch">,
    direction: Size,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_curve_from_one_period(
    basis: Pointer<"bs_basis">,
    net: Pointer<"bs_net">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_patch_from_one_period(
    bases: Pointer<"bs_basis">,
    basis_count: Size,
    net: Pointer<"bs_net">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_curve_from_stored(
    basis: Pointer<"bs_basis">,
    net: Pointer<"bs_net">,
    tolerance: Double,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
    repairs: Pointer<"uint32_t">,
  ): Status;
  bs_patch_from_stored(
    bases: Pointer<"bs_basis">,
    counts: Pointer<"size_t">,
    basis_count: Size,
    net: Pointer<"bs_net">,
    tolerance: Double,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
    repairs: Pointer<"uint32_t">,
  ): Status;
  bs_reverse(curve: Pointer<"bs_curve">, out: Pointer<Pointer<"bs_curve">>): Status;
  bs_patch_reverse(
    patch: Pointer<"bs_patch">,
    direction: Size,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_with_domain(
    curve: Pointer<"bs_curve">,
    start: Double,
    end: Double,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_patch_with_domain(
    patch: Pointer<"bs_patch">,
    direction: Size,
    start: Double,
    end: Double,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_move_seam(
    curve: Pointer<"bs_curve">,
    parameter: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_patch_move_seam(
    patch: Pointer<"bs_patch">,
    direction: Size,
    parameter: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_extend(
    curve: Pointer<"bs_curve">,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
  ): Status;
  bs_patch_extend(
    patch: Pointer<"bs_patch">,
    direction: Size,
    start: Double,
    end: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_derivative(
    patch: Pointer<"bs_patch">,
    direction: Size,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_permute(
    patch: Pointer<"bs_patch">,
    order: Pointer<"size_t">,
    basis_count: Size,
    out: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_patch_slice(
    patch: Pointer<"bs_patch">,
    direction: Size,
    parameter: Double,
    curve: Pointer<Pointer<"bs_curve">>,
    section: Pointer<Pointer<"bs_patch">>,
  ): Status;
  bs_join(
    curves: Pointer<Pointer<"bs_curve">>,
    count: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_join(
    patches: Pointer<Pointer<"bs_patch">>,
    count: Size,
    direction: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_make_periodic(
    curve: Pointer<"bs_curve">,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_curve">>,
    error_bound: Pointer<"double">,
  ): Status;
  bs_patch_make_periodic(
    patch: Pointer<"bs_patch">,
    direction: Size,
    tolerance: Double,
    options: Pointer<"bs_options">,
    out: Pointer<Pointer<"bs_patch">>,
    error_bound: Pointer<"double">,
  ): Status;
}
