// What a mouse, a finger and the keys do to the place and the view.

// A finger that has moved less than this, in pixels, is still tapping.
const TAP_SLOP = 8;
// A drag within this many pixels of the chart's side pans it, by up to this share of its width each second.
const [EDGE, PAN_PER_SECOND] = [24, 0.8];
// The wheel's travel, in pixels, that doubles the zoom.
const WHEEL_PER_DOUBLING = 200;
const BUTTON_ZOOM = 4;

// `rowOf` gives the row of the plan at a point of `part`. `whileDragging` is called with that point in every frame.
function listenTo(part, rowOf, whileDragging) {
  // The pointers that are down, with where each began and where it is.
  const down = new Map();
  let gesture = null;

  function dragOn(pointer, lastMs) {
    requestAnimationFrame(nowMs => {
      if (gesture !== "drag" || ![...down.values()].includes(pointer)) return;
      whileDragging(pointer.now, Math.min(nowMs - (lastMs ?? nowMs), 100) / 1000);
      dragOn(pointer, nowMs);
    });
  }
  const spread = () => [...down.values()].map(own => own.now).reduce(([x, y], [x2, y2]) => Math.hypot(x - x2, y - y2) || 1);

  part.addEventListener("pointerdown", event => {
    if (event.button !== 0) return;
    const point = pointIn(part, event);
    down.set(event.pointerId, { began: point, now: point });
    gesture = down.size === 1 ? "tap" : "pinch";
    // Its children are drawn anew as it pans, and would take the pointer with them.
    part.setPointerCapture(event.pointerId);
  });
  part.addEventListener("pointermove", event => {
    const [pointer, point] = [down.get(event.pointerId), pointIn(part, event)];
    if (!pointer) return event.pointerType === "touch" || hover(rowOf(point));
    const before = down.size === 2 && spread();
    pointer.now = point;
    if (before) return zoomAround(pinnedDistance(), spread() / before);
    const [across, along] = [0, 1].map(axis => Math.abs(point[axis] - pointer.began[axis]));
    if (gesture === "tap" && Math.hypot(across, along) > TAP_SLOP) {
      gesture = event.pointerType === "touch" && along > across ? "scroll" : "drag";
      if (whileDragging) dragOn(pointer);
    }
    // A map that is drawn anew under a drag would run away from it, so there the drag stays within the view.
    if (gesture === "drag" && isInStretch(view.plan.at[rowOf(point)])) pin(rowOf(point));
  });
  part.addEventListener("pointerup", event => {
    if (down.delete(event.pointerId) && gesture === "tap") pin(rowOf(pointIn(part, event)));
  });
  part.addEventListener("pointercancel", event => down.delete(event.pointerId));
  part.addEventListener("pointerleave", () => hover(null));
  part.addEventListener("wheel", event => {
    const travel = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
    // With the whole road in view, the wheel goes on to scroll the page.
    if (travel === 0 || (travel > 0 && shownLength() === roadLength())) return;
    event.preventDefault();
    const distance = view.plan.at[rowOf(pointIn(part, event))];
    const share = part === byId("profile") ? clamp((distance - view.stretch[0]) / shownLength(), 0, 1) : 0.5;
    zoomAround(distance, 2 ** (-travel / WHEEL_PER_DOUBLING), share);
  }, { passive: false });
}

// The nearest row that the chart shows.
function rowOnChart([x]) {
  const row = rowAt(view.plan, clamp(view.profile.x.back(x), ...view.stretch));
  const inward = row + Math.sign(view.stretch[0] - view.plan.at[row]);
  return !isInStretch(view.plan.at[row]) && isInStretch(view.plan.at[inward]) ? inward : row;
}

function panAtEdge(point, seconds) {
  const [left, right] = view.stretch.map(view.profile.x);
  const push = clamp((Math.max(point[0] - right + EDGE, 0) - Math.max(left + EDGE - point[0], 0)) / EDGE, -1, 1);
  if (push === 0 || shownLength() === roadLength()) return;
  showStretch(view.stretch[0] + push * PAN_PER_SECOND * seconds * shownLength(), shownLength());
  if (isInStretch(view.plan.at[rowOnChart(point)])) pin(rowOnChart(point));
}

function step(direction) {
  const row = rowAt(view.plan, pinnedDistance() + direction * shownLength() / 100);
  pin(row === view.pinned ? row + direction : row);
}

listenTo(byId("profile"), rowOnChart, panAtEdge);
listenTo(byId("map"), point => indexOfNearest(view.map.places, point));

const [zoomIn, zoomOut] = [BUTTON_ZOOM, 1 / BUTTON_ZOOM].map(factor => () => zoomAround(pinnedDistance(), factor));
byId("zoom-in").addEventListener("click", zoomIn);
byId("zoom-out").addEventListener("click", zoomOut);
onKeys(document, { ArrowLeft: () => step(-1), ArrowRight: () => step(1), "+": zoomIn, "=": zoomIn, "-": zoomOut });
// Elsewhere these two scroll the page.
onKeys(byId("views"), { Home: () => pin(0), End: () => pin(Infinity) });

// A line of a table leads to its place. A click also brings the map and the chart onto the screen, which the tab key does not.
for (const name of ["focusin", "click"]) {
  document.addEventListener(name, event => {
    const line = event.target.closest?.("[data-at]");
    if (!line) return;
    pin(rowAt(view.plan, +line.dataset.at));
    if (name === "click") byId("views").scrollIntoView({ block: "nearest" });
  });
}
