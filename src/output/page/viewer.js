// Ties the map, the profile and the tables to one cursor, which the pointer, a finger or the keys move.
const view = { plan: null, row: 0, zoom: 1, stretch: null, profile: null, map: null };
const MOST_ZOOM = 256;

function showPlan(plan) {
  const distance = view.plan?.at[view.row] ?? 0;
  Object.assign(view, { plan, row: rowAt(plan, distance) });
  if (!plan.map) byId("map")?.remove();
  for (const row of document.querySelectorAll("#advice tr, #charging tr")) row.tabIndex = 0;
  drawKey();
  redraw();
}

// Draws the stretch around the cursor.
function redraw() {
  const { plan } = view;
  const length = plan.at.at(-1);
  const span = length / view.zoom;
  const from = Math.min(Math.max(plan.at[view.row] - span / 2, 0), length - span);
  view.stretch = [from, from + span];
  view.profile = drawProfile(byId("profile"), plan, view.stretch);
  view.map = plan.map && drawMap(byId("map"), plan, view.stretch.map(distance => rowAt(plan, distance)));
  byId("zoom-out").disabled = view.zoom === 1;
  showRow(view.row);
}

function drawKey() {
  const key = byId("key");
  key.replaceChildren();
  function entry(label) {
    const span = key.appendChild(document.createElement("span"));
    span.innerHTML = '<svg viewBox="-10 -9 20 16"></svg>';
    span.append(label);
    return span.firstChild;
  }
  road.modes.forEach((mode, index) => addLine(entry(mode), "M-9,0H9", MODE_COLOURS[index], 3));
  if (view.plan.sign.some(sign => sign !== null)) addLine(entry("speed limit"), "M-9,0H9", RED, 1.2);
  for (const [kind, [label, d, paint]] of Object.entries(MARKS)) {
    if ((road[kind] ?? view.plan[kind]).length) add(entry(label), "path", { d, ...paint });
  }
}

// The time of day if the departure is known, and else the time since it.
function clock(seconds) {
  const two = value => String(Math.floor(value)).padStart(2, "0");
  const time = seconds + (road.departure ?? 0);
  return `${road.departure === null ? Math.floor(time / 3600) : two(time / 3600 % 24)}:${two(time / 60 % 60)}:${two(time % 60)}`;
}

function showRow(row) {
  const { plan, profile, map } = view;
  const { units } = road;
  view.row = row;
  profile.cursor.setAttribute("transform", `translate(${profile.x(plan.at[row])})`);
  map?.cursor.setAttribute("transform", `translate(${map.places[row]})`);
  const parts = [
    `${plan.speed[row].toFixed(0)} ${units.speed}` + (plan.sign[row] === null ? "" : ` (limit ${plan.sign[row].toFixed(0)})`),
    road.modes[plan.mode[row]],
    `${plan.elevation[row].toFixed(0)} ${units.height} high`,
    `${plan.energy[row].toFixed(2)} ${units.energy} so far`,
  ];
  if (plan.charge) parts.push(`${plan.charge[row].toFixed(0)} % charge`);
  byId("readout").textContent = `${plan.at[row].toFixed(2)} ${units.distance} at ${clock(plan.seconds[row])}: ${parts.join(", ")}`;
  for (const table of document.querySelectorAll("#advice, #cues")) {
    table.querySelector(".current")?.classList.remove("current");
    [...table.rows].findLast(own => rowAt(plan, +own.dataset.at) <= row)?.classList.add("current");
  }
}

// The view follows a cursor that leaves it.
function goTo(row) {
  view.row = Math.min(Math.max(row, 0), view.plan.at.length - 1);
  const distance = view.plan.at[view.row];
  if (distance < view.stretch[0] || distance > view.stretch[1]) redraw(); else showRow(view.row);
}

function step(direction) {
  const row = rowAt(view.plan, view.plan.at[view.row] + direction * (view.stretch[1] - view.stretch[0]) / 100);
  goTo(row === view.row ? row + direction : row);
}

function zoomBy(factor) {
  view.zoom = Math.min(Math.max(view.zoom * factor, 1), MOST_ZOOM);
  redraw();
}

const POINTING = ["pointerdown", "pointermove"];
const [zoomIn, zoomOut] = [4, 1 / 4].map(factor => () => zoomBy(factor));
onPointer(byId("profile"), POINTING, ([x]) => showRow(rowAt(view.plan, Math.max(view.profile.x.back(x), view.stretch[0]))));
onPointer(byId("map"), POINTING, place => showRow(indexOfNearest(view.map.places, place)));
onKeys(byId("profile"), {
  ArrowLeft: () => step(-1), ArrowRight: () => step(1), Home: () => goTo(0), End: () => goTo(Infinity),
  "+": zoomIn, "=": zoomIn, "-": zoomOut,
});
byId("zoom-in").addEventListener("click", zoomIn);
byId("zoom-out").addEventListener("click", zoomOut);
for (const name of ["click", "focusin"]) {
  document.addEventListener(name, event => {
    const row = event.target.closest?.("[data-at]");
    if (row) goTo(rowAt(view.plan, +row.dataset.at));
  });
}
addEventListener("resize", redraw);
