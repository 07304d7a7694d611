// The two pictures: the curve with its polygons, and the basis functions over the knots.
import { Curve, domain, pointCount, uniformKnots } from "bsrefine";

// The graph of the basis functions, in the coordinates of its picture. The value 0 is at FLOOR.
const LEFT = 20;
const WIDTH = 860;
const FLOOR = 120;
const HEIGHT = 108;

/** An SVG element.
 * @type {(name: string, attributes: Record<string, string | number>) => SVGElement} */
function element(name, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

/** A polyline of the CSS class `kind`.
 * @type {(kind: string, points: Iterable<number>) => SVGElement} */
const line = (kind, points) => element("polyline", { class: kind, points: [...points].join(" ") });

/** A circle on each point, with the attributes that `describe` gives for its index.
 * @type {(points: Float64Array, describe: (i: number) => Record<string, string | number>) => SVGElement[]} */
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

/** The radius of a control point, which grows with its weight, within limits.
 * @type {(weight: number) => number} */
const pointRadius = (weight) => 6 * Math.min(Math.max(Math.cbrt(weight), 0.6), 2);

/** The upper picture: the curve and its control polygon, over those from `before` the last change.
 * @type {(curve: Curve, before: Curve | undefined, selected: number) => SVGElement[]} */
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
      r: pointRadius(curve.net.weights?.[i] ?? 1),
      "data-index": i,
    })),
  ];
}

/** The value of every basis function at each of `sites`, one site after another.
 * @type {(curve: Curve, sites: Float64Array) => Float64Array} */
function basisValues({ basis, net }, sites) {
  // Coordinate i of a curve whose points are the unit vectors is basis function i.
  const count = pointCount(basis);
  const points = new Float64Array(count * count);
  for (let i = 0; i < count; i++) points[i * count + i] = 1;
  return new Curve(basis, { ...net, dim: count, points }).evaluate(sites);
}

/** The lower picture: each basis function on its support, above the knots.
 * @type {(curve: Curve, selected: number) => SVGElement[]} */
export function drawBasis(curve, selected) {
  const { basis } = curve;
  const count = pointCount(basis);
  const sites = samples(curve);
  const values = basisValues(curve, sites);
  const [start, end] = domain(basis);
  const xOf = (/** @type {number} */ u) => LEFT + (WIDTH * (u - start)) / (end - start);
  const functions = [];
  for (let i = 0; i < count; i++) {
    const graph = [];
    for (const [j, u] of sites.entries()) {
      const isInSupport = basis.knots[i] <= u && u <= basis.knots[i + basis.degree + 1];
      if (isInSupport) graph.push(xOf(u), FLOOR - HEIGHT * values[j * count + i]);
    }
    functions.push(line(i === selected ? "function selected" : "function", graph));
  }
  // The copies of a multiple knot are stacked downwards.
  const spacing = Math.min(7, 30 / basis.degree);
  const knots = [...basis.knots].map((u, i) => {
    const copy = i - basis.knots.indexOf(u);
    return element("circle", { class: "knot", cx: xOf(u), cy: FLOOR + 6 + spacing * copy, r: 3 });
  });
  return [...functions, ...knots];
}
