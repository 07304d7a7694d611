// The page's state, and what each control does to it.
import { Curve, pointCount, RefineError, uniformKnots } from "bsrefine";
import { drawBasis, drawCurve, parameterAt, samples } from "./draw.js";

/** @typedef {import("bsrefine").Approximation<Curve>} Approximation */

const START = new Curve(
  { degree: 3, knots: [0, 0, 0, 0, 0.3, 0.55, 0.75, 1, 1, 1, 1] },
  { dim: 2, points: [50, 320, 130, 50, 330, 40, 400, 340, 620, 350, 690, 60, 850, 170] },
);
// More than this would draw slowly, and show nothing.
const OPTIONS = { maxValues: 1500 };

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const field = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (part(id));

/** @type {{ curve: Curve, before?: Curve, selected: number, isDragging: boolean }} */
const state = { curve: START, selected: 3, isDragging: false };

/** @type {(message: string, isRefusal?: boolean) => void} */
function show(message, isRefusal = false) {
  const { curve, before } = state;
  const [count, selected] = [pointCount(curve.basis), state.selected];
  part("curve").replaceChildren(...drawCurve(curve, before, selected));
  part("basis").replaceChildren(...drawBasis(curve, selected));
  part("knots").textContent = `knots ${[...curve.basis.knots].map((u) => +u.toFixed(3)).join(" ")}`;
  part("selected").textContent = String(selected);
  field("weight").value = String(+(curve.net.weights?.[selected] ?? 1).toPrecision(4));
  const summary = `Degree ${curve.basis.degree}, ${count} points. ${message}`;
  part("status").textContent = isRefusal ? message : summary;
  part("status").classList.toggle("refused", isRefusal);
}

/** Shows the curve that `make` gives, or why it was refused.
 * @type {(make: (curve: Curve) => Curve | Approximation, isEdit?: boolean) => void} */
function apply(make, isEdit = false) {
  try {
    const made = make(state.curve);
    state.before = isEdit ? undefined : state.curve;
    state.curve = made instanceof Curve ? made : made.result;
    state.selected = Math.min(state.selected, pointCount(state.curve.basis) - 1);
    if (made instanceof Curve) show(isEdit ? "" : "The shape is the same, to rounding.");
    else show(`It moved by at most ${made.errorBound.toPrecision(3)}.`);
  } catch (error) {
    if (!(error instanceof RefineError)) throw error;
    show(`${error.statusName}: ${error.message}`, true);
  }
}

/** Where an event is, in the coordinates of its picture. @type {(event: MouseEvent) => DOMPoint} */
function place(event) {
  const picture = /** @type {SVGSVGElement} */ (event.currentTarget);
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM()?.inverse());
}

/** @type {(curve: Curve, place: DOMPoint) => number} */
function nearestParameter(curve, { x, y }) {
  const sites = samples(curve);
  const points = curve.evaluate(sites);
  const distances = sites.map((_, i) => Math.hypot(points[2 * i] - x, points[2 * i + 1] - y));
  return sites[distances.indexOf(Math.min(...distances))];
}

/** Three decimals let a second click hit the same knot. @type {(knot: number) => void} */
const insert = (knot) => apply((curve) => curve.elevateRefine(0, [+knot.toFixed(3)], OPTIONS));

part("curve").addEventListener("pointerdown", (event) => {
  const target = /** @type {SVGElement} */ (event.target);
  if (target.dataset.index) {
    Object.assign(state, { selected: Number(target.dataset.index), isDragging: true });
    part("curve").setPointerCapture(event.pointerId);
    show("");
  } else if (target.classList.contains("target")) {
    insert(nearestParameter(state.curve, place(event)));
  }
});
part("curve").addEventListener("pointermove", (event) => {
  if (!state.isDragging) return;
  const [{ x, y }, points] = [place(event), state.curve.net.points.slice()];
  points.set([Math.min(Math.max(x, 0), 900), Math.min(Math.max(y, 0), 380)], 2 * state.selected);
  apply(({ basis, net }) => new Curve(basis, { ...net, points }), true);
});
part("curve").addEventListener("lostpointercapture", () => (state.isDragging = false));
part("basis").addEventListener("pointerdown", (event) =>
  insert(parameterAt(state.curve, place(event).x)),
);
field("weight").addEventListener("change", () =>
  apply(({ basis, net }) => {
    const weights = net.weights?.slice() ?? new Float64Array(pointCount(basis)).fill(1);
    weights[state.selected] = field("weight").valueAsNumber;
    return new Curve(basis, { ...net, weights });
  }, true),
);

/** @type {Record<string, (curve: Curve) => Curve | Approximation>} */
const BUTTONS = {
  raise: (curve) => curve.elevateRefine(1, [], OPTIONS),
  halve: (curve) => curve.elevateRefine(0, uniformKnots(curve.basis, 2), OPTIONS),
  simplify: (curve) => curve.simplify(field("tolerance").valueAsNumber),
  reduce: (curve) => curve.reduceDegree(1, field("tolerance").valueAsNumber, OPTIONS),
  reset: () => START,
};
for (const [id, make] of Object.entries(BUTTONS)) {
  part(id).addEventListener("click", () => apply(make, id === "reset"));
}
show("");
