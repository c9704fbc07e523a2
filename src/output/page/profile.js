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
  const at = value => from + (to - from) * (value - low) / (high - low);
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map(factor => factor * unit).find(step => (high - low) / step <= 6);
  at.high = high;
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

const speed = scale(0, 1.3 * extent(plan.kmh)[1], 270, 24);
const [lowest, highest] = extent(plan.elevation);
const height = scale(lowest, Math.max(highest, lowest + 20), 400, 305);
const length = plan.km[count - 1];
let x;
let cursor;
let isZoomed = false;

function drawProfile(fromKm, toKm) {
  profile.replaceChildren();
  x = scale(fromKm, toKm, 50, 790);
  for (const [y, label, top] of [[speed, "Speed (km/h)", 14], [height, "Elevation (m)", 295]]) {
    add(profile, "text", { x: 50, y: top }, label);
    for (const tick of y.ticks) {
      add(profile, "path", { d: `M46,${y(tick)}H790`, stroke: "#dee2e6" });
      add(profile, "text", { x: 42, y: y(tick) + 4, "text-anchor": "end" }, tick);
    }
  }
  add(profile, "text", { x: 790, y: 14, "text-anchor": "end" }, isZoomed ? "click for the whole road" : "click to zoom in");
  for (const tick of x.ticks) add(profile, "text", { x: x(tick), y: 418, "text-anchor": "middle" }, `${tick} km`);
  // A nested view clips what lies outside the stretch.
  const plot = add(profile, "svg", { x: 50, width: 740, height: 402, viewBox: "50 0 740 402" });
  const along = (values, y) => values.map((value, index) => [x(plan.km[index]), y(value)]);
  add(plot, "path", { d: trace(along(plan.elevation, height)) + `V400H${x(0)}Z`, fill: "#dee2e6", stroke: "#828282" });
  const limits = plan.limit.map(limit => Math.min(limit, speed.high));
  add(plot, "path", { d: trace(along(limits, speed)), fill: "none", stroke: "#aaa", "stroke-width": 0.7 });
  drawByMode(plot, along(plan.kmh, speed));
  if (plan.charge.length) {
    add(plot, "path", { d: trace(along(plan.charge, scale(0, 100, 400, 305))), fill: "none", stroke: "#0072b2", "stroke-width": 1.5 });
    add(profile, "text", { x: 790, y: 295, "text-anchor": "end", style: "fill: #0072b2" }, "charge, from 0 to 100 %");
  }
  for (const km of plan.chargers) add(plot, "path", { d: `M${x(km)},24V400`, stroke: "#d55e00", "stroke-dasharray": "4 3" });
  cursor = add(plot, "path", { id: "cursor", stroke: "#222" });
}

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
let shown = 0;
function show(index) {
  shown = index;
  cursor.setAttribute("d", `M${x(plan.km[index])},20V400`);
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
follow(profile, plan.km, (km, pointer) => Math.abs(x(km) - pointer.x));
follow(map, places, ([px, py], pointer) => Math.hypot(px - pointer.x, py - pointer.y));
cueTable.addEventListener("pointerover", event => {
  const row = event.target.closest("tr");
  if (row) show(plan.cues[row.sectionRowIndex]);
});
profile.addEventListener("click", () => {
  isZoomed = !isZoomed;
  const span = isZoomed ? Math.min(length / 4, Math.max(5, length / 50)) : length;
  const fromKm = Math.min(Math.max(plan.km[shown] - span / 2, 0), length - span);
  drawProfile(fromKm, fromKm + span);
  show(shown);
});
drawProfile(0, length);
show(0);
