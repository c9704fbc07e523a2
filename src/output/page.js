// Draws the profile and the map from the page's data, and links them and the cues by the pointer.
"use strict";
const plan = JSON.parse(document.getElementById("plan").textContent);
const [profile, map, readout, cueTable] = ["profile", "map", "readout", "cues"].map(id => document.getElementById(id));
const count = plan.km.length;

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function scale(low, high, from, to) {
  const at = value => from + (to - from) * (Math.min(value, high) - low) / (high - low);
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map(factor => factor * unit).find(step => (high - low) / step <= 6);
  at.ticks = [];
  for (let index = Math.ceil(low / step); index * step <= high; index++) at.ticks.push(+(index * step).toPrecision(10));
  return at;
}

const extent = values => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
const trace = (points, from, to) => "M" + points.slice(from, to).map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L");

function drawByMode(parent, points) {
  const paths = plan.modes.map(() => "");
  for (let first = 0, next = 1; next < count; next++) {
    if (plan.mode[next] === plan.mode[first] && next < count - 1) continue;
    paths[plan.mode[first]] += trace(points, first, next + 1);
    first = next;
  }
  paths.forEach((d, mode) => add(parent, "path", { d, fill: "none", stroke: plan.colours[mode], "stroke-width": 2, "stroke-linejoin": "round" }));
}

const x = scale(0, plan.km[count - 1], 50, 790);
const speed = scale(0, 1.3 * extent(plan.kmh)[1], 270, 24);
const [lowest, highest] = extent(plan.elevation);
const height = scale(lowest, Math.max(highest, lowest + 20), 400, 305);
for (const [y, label, top] of [[speed, "Speed (km/h)", 14], [height, "Elevation (m)", 295]]) {
  add(profile, "text", { x: 50, y: top }, label);
  for (const tick of y.ticks) {
    add(profile, "path", { d: `M46,${y(tick)}H790`, stroke: "#dee2e6" });
    add(profile, "text", { x: 42, y: y(tick) + 4, "text-anchor": "end" }, tick);
  }
}
for (const tick of x.ticks) add(profile, "text", { x: x(tick), y: 418, "text-anchor": "middle" }, `${tick} km`);
const along = (values, y) => values.map((value, index) => [x(plan.km[index]), y(value)]);
const speeds = along(plan.kmh, speed);
add(profile, "path", { d: trace(along(plan.elevation, height)) + "V400H50Z", fill: "#dee2e6", stroke: "#828282" });
add(profile, "path", { d: trace(along(plan.limit, speed)), fill: "none", stroke: "#aaa", "stroke-width": 0.7 });
drawByMode(profile, speeds);
const cursor = add(profile, "path", { id: "cursor", stroke: "#222" });

let places = [];
let marker;
if (plan.map.length) {
  const [[west, east], [south, north]] = [0, 1].map(axis => extent(plan.map.map(point => point[axis])));
  const zoom = 370 / Math.max(east - west, north - south, 0.001);
  places = plan.map.map(([e, n]) => [200 + zoom * (e - (west + east) / 2), 200 - zoom * (n - (south + north) / 2)]);
  drawByMode(map, places);
  add(map, "text", { x: places[0][0], y: places[0][1] - 8, "text-anchor": "middle" }, "start");
  marker = add(map, "circle", { id: "marker", r: 7, fill: "none", stroke: "#222", "stroke-width": 2 });
} else {
  map.remove();
}

const two = value => String(Math.floor(value)).padStart(2, "0");
function show(index) {
  cursor.setAttribute("d", `M${speeds[index][0]},20V400`);
  marker?.setAttribute("cx", places[index][0]);
  marker?.setAttribute("cy", places[index][1]);
  const cue = cueTable.rows[plan.cues.findLastIndex(first => first <= index)];
  cueTable.querySelector(".current")?.classList.remove("current");
  cue?.classList.add("current");
  const seconds = plan.seconds[index];
  readout.textContent = `${plan.km[index].toFixed(2)} km, ${Math.floor(seconds / 3600)}:${two(seconds / 60 % 60)}:${two(seconds % 60)}: `
    + `${plan.kmh[index].toFixed(0)} km/h (limit ${plan.limit[index].toFixed(0)}), ${plan.modes[plan.mode[index]]}, `
    + `${plan.elevation[index].toFixed(0)} m high, ${plan.kwh[index].toFixed(3)} kWh so far. Cue: ${cue?.cells[1].textContent ?? "none"}`;
}

function follow(view, points, distance) {
  view.addEventListener("pointermove", event => {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(view.getScreenCTM().inverse());
    show(points.reduce((best, point, index) => distance(point, pointer) < distance(points[best], pointer) ? index : best, 0));
  });
}
follow(profile, speeds, ([px], pointer) => Math.abs(px - pointer.x));
follow(map, places, ([px, py], pointer) => Math.hypot(px - pointer.x, py - pointer.y));
cueTable.addEventListener("pointerover", event => {
  const row = event.target.closest("tr");
  if (row) show(plan.cues[row.sectionRowIndex]);
});
show(0);
