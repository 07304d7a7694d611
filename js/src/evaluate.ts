/** Evaluation, which differs between curves and patches only in its counts. */

import type { Pointer, Size, Status } from "./abi.js";
import { size } from "./arguments.js";
import type { Kind } from "./kind.js";
import { readDoubles, Scope } from "./memory.js";
import { check } from "./module.js";
import type { Net } from "./types.js";

/** `bs_curve_evaluate` or `bs_patch_evaluate`. */
type Evaluate<C> = (
  spline: Pointer<C>,
  parameters: Pointer<"double">,
  count: Size,
  derivatives: Size,
  values: Pointer<"double">,
  capacity: Size,
) => Status;

/** Where to evaluate, and how many vectors each site gives: its point and its derivatives. */
interface Request {
  readonly parameters: ArrayLike<number>;
  readonly siteCount: number;
  readonly derivatives: Size;
  readonly vectorsPerSite: number;
}

/** The vectors of each site in turn. */
export function evaluate<T extends { net: Net }, C>(
  kind: Kind<T, C>,
  call: Evaluate<C>,
  spline: T,
  request: Request,
): Float64Array {
  return Scope.run((scope) => {
    const handle = kind.write(scope, spline);
    const parameters = scope.writeDoubles("parameters", request.parameters);
    const count = size("the number of sites", request.siteCount);
    const length = count * request.vectorsPerSite * spline.net.dim;
    const values = scope.allocate("double", length);
    check(call(handle, parameters, count, request.derivatives, values, size("length", length)));
    return readDoubles(values, length);
  });
}
