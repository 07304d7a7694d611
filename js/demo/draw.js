// The two pictures: the curve with its polygons, and the basis functions over the knots.
import { Curve, domain, pointCount, uniformKnots } from "bsrefine";

const [LEFT, WIDTH, FLOOR, HEIGHT] = [20, 860, 120, 108];

/** @type {(name: string, attributes: Record<string, string | number>) => SVGElement} */
function element(name, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** @type {(kind: string, points: Iterable<number>) => SVGElement} */
const line = (kind, points) => element("polyline", { class: kind, points: [...points].join(" ") });

/** @type {(points: Float64Array, describe: (i: number) => Record<string, string | number>) => SVGElement[]} */
const dots = (points, describe) =>
  Array.from({ length: points.length / 2 }, (_, i) =>
    element("circle", { cx: points[2 * i], cy: points[2 * i + 1], ...describe(i) }),
  );

/** Rising parameters that draw every span smoothly. @type {(curve: Curve) => Float64Array} */
export function samples({ basis }) {
  const parts = Math.ceil(600 / pointCount(basis)) + 1;
  return Float64Array.from(new Set([...basis.knots, ...uniformKnots(basis, parts)])).sort();
}

/** The parameter under an x of the lower picture. @type {(curve: Curve, x: number) => number} */
export function parameterAt({ basis }, x) {
  const [start, end] = domain(basis);
  return start + ((end - start) * (x - LEFT)) / WIDTH;
}

/** @type {(curve: Curve, before: Curve | undefined, selected: number) => SVGElement[]} */
export function drawCurve(curve, before, selected) {
  const shape = curve.evaluate(samples(curve));
  const earlier = before && [
    line("ghost", before.evaluate(samples(before))),
    line("before", before.net.points),
    ...dots(before.net.points, () => ({ class: "before", r: 4 })),
  ];
  return [
    ...(earlier ?? []),
    line("polygon", curve.net.points),
    line("curve", shape),
    line("target", shape),
    ...dots(curve.evaluate(curve.basis.knots), () => ({ class: "knot", r: 3.5 })),
    ...dots(curve.net.points, (i) => ({
      class: i === selected ? "point selected" : "point",
      r: 6 * Math.min(Math.max(Math.cbrt(curve.net.weights?.[i] ?? 1), 0.6), 2),
      "data-index": i,
    })),
  ];
}

/** @type {(curve: Curve, selected: number) => SVGElement[]} */
export function drawBasis(curve, selected) {
  const { basis, net } = curve;
  const [count, sites, [start, end]] = [pointCount(basis), samples(curve), domain(basis)];
  const across = (/** @type {number} */ u) => LEFT + (WIDTH * (u - start)) / (end - start);
  // Coordinate i of a curve whose points are the unit vectors is basis function i.
  const points = new Float64Array(count * count).map((_, i) => (i % (count + 1) ? 0 : 1));
  const values = new Curve(basis, { ...net, dim: count, points }).evaluate(sites);
  const functions = Array.from({ length: count }, (_, i) =>
    line(
      i === selected ? "function selected" : "function",
      [...sites].flatMap((u, j) =>
        u < basis.knots[i] || u > basis.knots[i + basis.degree + 1]
          ? []
          : [across(u), FLOOR - HEIGHT * values[j * count + i]],
      ),
    ),
  );
  const step = Math.min(7, 30 / basis.degree);
  const knots = [...basis.knots].map((u, i) => {
    const cy = FLOOR + 6 + step * (i - basis.knots.indexOf(u));
    return element("circle", { class: "knot", cx: across(u), cy, r: 3 });
  });
  return [...functions, ...knots];
}
