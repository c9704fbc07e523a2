// Energy against time, with a point for each plan that the page holds.
const { points, picked, knee } = data.front;
const front = { chosen: null, places: [] };

function drawFront() {
  const chart = byId("front");
  const [width, height] = cleared(chart);
  const x = scale(extent(points.map(([minutes]) => minutes), 0.1), [56, width - 16], 64);
  const y = scale(extent(points.map(([, energy]) => energy), 0.001), [height - 46, 32], 26);
  for (const tick of y.ticks) {
    addLine(chart, `M44,${y(tick)}H${width}`, GRID, 1);
    add(chart, "text", { x: 40, y: y(tick) + 4, "text-anchor": "end" }, tick);
  }
  for (const tick of x.ticks) add(chart, "text", { x: x(tick), y: height - 20, "text-anchor": "middle" }, tick);
  add(chart, "text", { x: 44, y: 14 }, `${road.units.energy === "kWh" ? "Energy" : "Fuel"} (${road.units.energy})`);
  add(chart, "text", { x: width / 2, y: height - 4, "text-anchor": "middle" }, "Travel time (min)");
  const places = points.map(([minutes, energy]) => [x(minutes), y(energy)]);
  addLine(chart, trace(places), BLUE, 2);
  add(chart, "text", { x: places[knee][0] + 10, y: places[knee][1] - 10, class: "halo" }, "knee");
  front.places = picked.map(index => places[index]);
  front.places.forEach(([cx, cy], index) => {
    const paint = index === front.chosen ? { r: 9, fill: PIN, id: "chosen" } : { r: 5.5, fill: BLUE };
    add(chart, "circle", { cx, cy, stroke: "#fff", "stroke-width": 1.5, ...paint });
  });
}

function showChosen(index) {
  front.chosen = clamp(index, 0, picked.length - 1);
  address.plan = front.chosen + 1;
  const [lead, steps] = document.querySelectorAll("template")[front.chosen].content.cloneNode(true).children;
  byId("lead").replaceChildren(lead);
  byId("steps").replaceChildren(steps);
  drawFront();
  showPlan(data.plans[front.chosen]);
}

function choose(index) {
  showChosen(index);
  keepAddress();
}

byId("front").addEventListener("click", event => choose(indexOfNearest(front.places, pointIn(byId("front"), event))));
onKeys(byId("front"), { ArrowLeft: () => choose(front.chosen - 1), ArrowRight: () => choose(front.chosen + 1) });
addEventListener("resize", drawFront);
start(number => showChosen(number === null ? picked.indexOf(knee) : Math.round(number) - 1));
