/** Moving splines into the module and out of it. A spline has a handle only during a call. */

import type { Pointer, Status } from "./abi.js";
import { readDoubles, readPointers, readWord, Scope } from "./memory.js";
import { check } from "./module.js";
import { type Approximation, REPAIRS, type Stored } from "./types.js";

/** Where a call writes a new handle to the C type `C`. */
export type Out<C> = Pointer<Pointer<C>>;

/** How the class `T` corresponds to the C type `C`. */
interface Conversions<T, C> {
  /** Makes a handle with a copy of `spline`, and writes it to `out`. */
  readonly create: (scope: Scope, spline: T, out: Out<C>) => Status;
  /** Copies a spline out of its handle. */
  readonly read: (scope: Scope, handle: Pointer<C>) => T;
  readonly free: (handle: Pointer<C>) => void;
}

/** One kind of spline, curves or patches, and the forms in which calls return one. */
export class Kind<T, C> {
  constructor(private readonly conversions: Conversions<T, C>) {}

  /** Places for `count` new handles, which the scope releases. */
  allocate(scope: Scope, count = 1): Out<C> {
    return scope.allocateHandles(this.conversions.free, count);
  }

  /** A handle with a copy of `spline`. */
  write(scope: Scope, spline: T): Pointer<C> {
    const out = this.allocate(scope);
    check(this.conversions.create(scope, spline, out));
    return readPointers(out, 1)[0];
  }

  /** An array of handles with copies of `splines`. */
  writeAll(scope: Scope, splines: readonly T[]): Pointer<Pointer<C>> {
    return scope.writeWords(splines.map((spline) => this.write(scope, spline)));
  }

  /** The splines of the first `count` handles that a call has written to `out`. */
  readAll(scope: Scope, out: Out<C>, count: number): T[] {
    return readPointers(out, count).map((handle) => this.conversions.read(scope, handle));
  }

  /** Runs a call that makes one spline. */
  make(call: (scope: Scope, out: Out<C>) => Status): T {
    return Scope.run((scope) => {
      const out = this.allocate(scope);
      check(call(scope, out));
      return this.readAll(scope, out, 1)[0];
    });
  }

  /** Runs a call that makes one spline and a bound on its error. */
  approximate(
    call: (scope: Scope, out: Out<C>, bound: Pointer<"double">) => Status,
  ): Approximation<T> {
    return Scope.run((outer) => {
      const bound = outer.allocate("double");
      const result = this.make((scope, out) => call(scope, out, bound));
      return { result, errorBound: readDoubles(bound, 1)[0] };
    });
  }

  /** Runs a call that makes one spline, a bound, and the flags of its repairs. */
  repair(
    call: (scope: Scope, out: Out<C>, bound: Pointer<"double">, flags: Pointer<"uint32_t">) => Status,
  ): Stored<T> {
    return Scope.run((outer) => {
      const flags = outer.allocate("uint32_t");
      const made = this.approximate((scope, out, bound) => call(scope, out, bound, flags));
      const bits = readWord(flags);
      return { ...made, repairs: REPAIRS.filter((_, bit) => bits & (1 << bit)) };
    });
  }
}
