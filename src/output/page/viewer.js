// The page's one place and one view, which the map, the chart, the read-out and the tables all follow.
//
// The reader pins the place. A mouse that passes over the map or the chart shows another, until it leaves.
const view = {
  plan: null,
  // Rows of the plan. The second is null unless a mouse hovers.
  pinned: 0,
  hovered: null,
  // The distances between which the chart and the map are drawn.
  stretch: null,
  profile: null,
  map: null,
};
const MOST_ZOOM = 256;

const roadLength = () => view.plan.at.at(-1);
const shownLength = () => view.stretch[1] - view.stretch[0];
const pinnedDistance = () => view.plan.at[view.pinned];
const isInStretch = distance => distance >= view.stretch[0] && distance <= view.stretch[1];

// The place and the view stay as they were.
function showPlan(plan) {
  const distance = view.plan ? pinnedDistance() : 0;
  Object.assign(view, { plan, pinned: rowAt(plan, distance), hovered: null });
  if (!plan.map) byId("map")?.remove();
  for (const row of document.querySelectorAll("#advice tr, #charging tr")) row.tabIndex = 0;
  drawKey();
  showStretch(view.stretch?.[0] ?? 0, view.stretch ? shownLength() : roadLength());
}

const allowedLength = length => clamp(length, roadLength() / MOST_ZOOM, roadLength());

function showStretch(from, length) {
  length = allowedLength(length);
  from = clamp(from, 0, roadLength() - length);
  view.stretch = [from, length === roadLength() ? length : from + length];
  redraw();
}

function redraw() {
  const { plan, stretch } = view;
  view.profile = drawProfile(byId("profile"), plan, stretch);
  view.map = plan.map && drawMap(byId("map"), plan, stretch.map(distance => rowAt(plan, distance)));
  byId("zoom-out").disabled = shownLength() === roadLength();
  showPlace();
}

// `distance` ends up at `share` of the chart's width.
function zoomAround(distance, factor, share = 0.5) {
  const length = allowedLength(shownLength() / factor);
  showStretch(distance - share * length, length);
  keepAddress();
}

// The view follows a place that lies outside it.
function pin(row) {
  Object.assign(view, { pinned: clamp(row, 0, view.plan.at.length - 1), hovered: null });
  if (isInStretch(pinnedDistance())) showPlace(); else showStretch(pinnedDistance() - shownLength() / 2, shownLength());
  keepAddress();
}

function hover(row) {
  view.hovered = row;
  showPlace();
}

function showPlace() {
  const { plan, profile, map } = view;
  const shown = view.hovered ?? view.pinned;
  for (const [part, row] of [["cursor", shown], ["pin", view.pinned]]) {
    profile[part].setAttribute("transform", `translate(${profile.x(plan.at[row])})`);
    profile[part].setAttribute("visibility", isInStretch(plan.at[row]) ? "visible" : "hidden");
    map?.[part].setAttribute("transform", `translate(${map.places[row]})`);
  }
  readOut(shown);
  markCurrent(byId("cues"), shown);
  const line = markCurrent(byId("advice"), shown);
  byId("instruction").textContent = inForce(line, shown)?.lastChild.firstChild.textContent ?? "";
  if (line) bringIntoBox(line);
}

function readOut(row) {
  const { plan } = view;
  const { units } = road;
  const limit = plan.sign[row] === null ? "" : ` (limit ${plan.sign[row].toFixed(0)})`;
  const lead = document.createElement("b");
  lead.textContent = `${plan.at[row].toFixed(2)} ${units.distance}: ${plan.speed[row].toFixed(0)} ${units.speed}${limit}`;
  const parts = [
    `at ${clock(plan.seconds[row])}`,
    road.modes[plan.mode[row]],
    `${plan.elevation[row].toFixed(0)} ${units.height} high`,
    `${plan.energy[row].toFixed(2)} ${units.energy} so far`,
  ];
  if (plan.charge) parts.push(`${plan.charge[row].toFixed(0)} % charge`);
  byId("readout").replaceChildren(lead, ` ${parts.join(", ")}`);
}

// Marks the line of a table that holds at a row of the plan, and gives it.
// Of several that begin there, the focused one wins, or else the first, which is a stop's.
function markCurrent(table, row) {
  const begins = line => rowAt(view.plan, +line.dataset.at);
  const lines = [...table?.rows ?? []];
  const here = lines.filter(own => begins(own) === row);
  const line = here.find(own => own === document.activeElement) ?? here[0] ?? lines.findLast(own => begins(own) < row);
  table?.querySelector(".current")?.classList.remove("current");
  line?.classList.add("current");
  return line;
}

// Once a glide or a stop is over, the speed of an earlier line holds again.
function inForce(line, row) {
  const isOver = ({ lastChild: { dataset } }) => dataset.until !== undefined && rowAt(view.plan, +dataset.until) < row;
  while (line && isOver(line)) line = line.previousSibling;
  return line;
}

// Scrolls the advice's own box, and never the page. Its foot may be below the screen, so a hidden line goes to its head.
function bringIntoBox(line) {
  const box = line.closest(".scroll");
  const [own, frame] = [line, box].map(element => element.getBoundingClientRect());
  const isSeen = own.top >= frame.top && own.bottom <= Math.min(frame.bottom, innerHeight);
  if (!isSeen && line !== document.activeElement) box.scrollTop += own.top - frame.top;
}

function drawKey() {
  const key = byId("key");
  key.replaceChildren();
  function entry(label) {
    const span = key.appendChild(document.createElement("span"));
    span.innerHTML = '<svg viewBox="-10 -9 20 18"></svg>';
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

addEventListener("resize", redraw);
