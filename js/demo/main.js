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
// The size of the upper picture, inside which a dragged point stays.
const PICTURE = { width: 900, height: 380 };

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const field = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {{ curve: Curve, before?: Curve, selected: number, isDragging: boolean }} */
const state = { curve: START, selected: 3, isDragging: false };

/** Redraws the page from the state, with `message` in the status line.
 * @type {(message: string, isRefusal?: boolean) => void} */
function show(message, isRefusal = false) {
  const { curve, before, selected } = state;
  const count = pointCount(curve.basis);
  byId("curve").replaceChildren(...drawCurve(curve, before, selected));
  byId("basis").replaceChildren(...drawBasis(curve, selected));
  byId("knots").textContent = `knots ${[...curve.basis.knots].map((u) => +u.toFixed(3)).join(" ")}`;
  byId("selected").textContent = String(selected);
  field("weight").value = String(+(curve.net.weights?.[selected] ?? 1).toPrecision(4));
  const summary = `Degree ${curve.basis.degree}, ${count} points. ${message}`;
  byId("status").textContent = isRefusal ? message : summary;
  byId("status").classList.toggle("refused", isRefusal);
}

/** Shows the curve that `make` gives, or why it was refused. An edit changes the shape on purpose,
 * so the curve before it is not drawn.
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
function positionOf(event) {
  const picture = /** @type {SVGSVGElement} */ (event.currentTarget);
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM()?.inverse());
}

/** The sampled parameter at which the curve is nearest to a position.
 * @type {(curve: Curve, position: DOMPoint) => number} */
function nearestParameter(curve, { x, y }) {
  const sites = samples(curve);
  const points = curve.evaluate(sites);
  const distances = sites.map((_, i) => Math.hypot(points[2 * i] - x, points[2 * i + 1] - y));
  return sites[distances.indexOf(Math.min(...distances))];
}

/** Inserts a knot, rounded to three decimals so that a second click can hit the same one.
 * @type {(knot: number) => void} */
const insert = (knot) => apply((curve) => curve.elevateRefine(0, [+knot.toFixed(3)], OPTIONS));

byId("curve").addEventListener("pointerdown", (event) => {
  const target = /** @type {SVGElement} */ (event.target);
  if (target.dataset.index) {
    state.selected = Number(target.dataset.index);
    state.isDragging = true;
    byId("curve").setPointerCapture(event.pointerId);
    show("");
  } else if (target.classList.contains("target")) {
    insert(nearestParameter(state.curve, positionOf(event)));
  }
});
byId("curve").addEventListener("pointermove", (event) => {
  if (!state.isDragging) return;
  const { x, y } = positionOf(event);
  const points = state.curve.net.points.slice();
  points[2 * state.selected] = Math.min(Math.max(x, 0), PICTURE.width);
  points[2 * state.selected + 1] = Math.min(Math.max(y, 0), PICTURE.height);
  apply(({ basis, net }) => new Curve(basis, { ...net, points }), true);
});
byId("curve").addEventListener("lostpointercapture", () => (state.isDragging = false));
byId("basis").addEventListener("pointerdown", (event) =>
  insert(parameterAt(state.curve, positionOf(event).x)),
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
  byId(id).addEventListener("click", () => apply(make, id === "reset"));
}
show("");
