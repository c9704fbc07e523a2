// What every view draws with. All are drawn in the screen's own pixels, so that text keeps its size.
const data = JSON.parse(document.getElementById("data").textContent);
const { road } = data;
const byId = id => document.getElementById(id);
const MODE_COLOURS = ["#e69f00", "#0072b2", "#009e73", "#cc79a7"];
const [INK, GRID, RED, BLUE, PIN] = ["#222", "#e3e6e9", "#c81e1e", "#0072b2", "#d55e00"];

// Each kind of mark: its name in the key, its outline around the origin, and its paint.
const MARKS = {
  bends: ["speed of a bend", "M-4,9h8l-4,-7z", { fill: "#555" }],
  slowPoints: ["slow point", "M-5,4h10l-5,-9z", { fill: "#fff", stroke: "#b36b00", "stroke-width": 1.5 }],
  lights: ["light", "M-3,-6h6v12h-6z", { fill: "#f0c020", stroke: INK }],
  stops: ["stop", "M-2,-5h4l3,3v4l-3,3h-4l-3,-3v-4z", { fill: RED, stroke: "#fff" }],
  chargers: ["charger", "M2,-7l-6,8h4l-2,6l6,-8h-4z", { fill: "#fff", stroke: "#006b4e" }],
  chargingStops: ["charging stop", "M3,-9l-9,10h6l-3,8l9,-10h-6z", { fill: "#00a070", stroke: "#003d2c" }],
};

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

// Empties a view, and gives its width and height.
function cleared(view) {
  view.replaceChildren();
  const { width, height } = view.getBoundingClientRect();
  return [width, height];
}

// A mark that would cover the one before it is left out.
function addMarks(parent, kind, points) {
  const [, d, paint] = MARKS[kind];
  let last = [Infinity, 0];
  for (const [x, y] of points) {
    if (Math.hypot(x - last[0], y - last[1]) < 9) continue;
    add(parent, "path", { d, class: kind, transform: `translate(${x.toFixed(1)},${y.toFixed(1)})`, ...paint });
    last = [x, y];
  }
}

// The least of 1, 2 or 5 times a power of ten that is at least `least`.
function roundNumber(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return +[1, 2, 5, 10].map(factor => factor * power).find(number => number >= least).toPrecision(1);
}

// From values to pixels, with ticks that are at least `room` pixels apart.
function scale([low, high], [from, to], room) {
  const at = value => from + (to - from) * (value - low) / (high - low);
  const step = roundNumber((high - low) * room / Math.max(Math.abs(to - from), room));
  at.back = pixel => low + (high - low) * (pixel - from) / (to - from);
  at.ticks = [];
  for (let index = Math.ceil(low / step); index * step <= high; index++) at.ticks.push(+(index * step).toPrecision(10));
  return at;
}

// The least and the greatest of `values`, moved apart to at least `span`.
function extent(values, span = 0) {
  const [low, high] = values.reduce(([low, high], own) => [Math.min(low, own), Math.max(high, own)], [Infinity, -Infinity]);
  const lacking = Math.max(0, span - (high - low)) / 2;
  return [low - lacking, high + lacking];
}

const trace = points => points.length ? "M" + points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L") : "";
const addLine = (parent, d, stroke, width, more) =>
  add(parent, "path", { d, fill: "none", stroke, "stroke-width": width, "stroke-linejoin": "round", ...more });

// `modes` has that of the step after each point.
function addByMode(parent, points, modes, width) {
  const paths = MODE_COLOURS.map(() => "");
  for (let first = 0, next = 1; next < points.length; next++) {
    if (modes[next] === modes[first] && next < points.length - 1) continue;
    paths[modes[first]] += trace(points.slice(first, next + 1));
    first = next;
  }
  paths.forEach((d, mode) => addLine(parent, d, MODE_COLOURS[mode], width, { "stroke-linecap": "round" }));
}

// The index of the row of `plan` that is nearest to a distance.
function rowAt(plan, distance) {
  let [low, high] = [0, plan.at.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (plan.at[middle] <= distance) low = middle; else high = middle;
  }
  return distance - plan.at[low] <= plan.at[high] - distance ? low : high;
}

function indexOfNearest(points, [x, y]) {
  const apart = index => Math.hypot(points[index][0] - x, points[index][1] - y);
  return points.reduce((best, _, index) => apart(index) < apart(best) ? index : best, 0);
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Where in `view` an event is.
function pointIn(view, event) {
  const { left, top } = view.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

// A key that one view has taken is not passed on.
function onKeys(view, actions) {
  view.addEventListener("keydown", event => {
    if (!actions[event.key] || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}
