// The road from above, fitted to the rows from `first` to `last`. Gives the place of each row, the cursor and the pin.
function drawMap(view, plan, [first, last]) {
  const [width, height] = cleared(view);
  const [[west, east], [south, north]] = [0, 1].map(axis => extent(plan.map.slice(first, last + 1).map(own => own[axis]), 0.05));
  const zoom = Math.min((width - 60) / (east - west), (height - 56) / (north - south));
  const placed = ([x, y]) => [width / 2 + zoom * (x - (west + east) / 2), height / 2 - zoom * (y - (south + north) / 2)];
  const places = plan.map.map(placed);

  const isInView = points => points.some(([x, y]) => Math.abs(x - width / 2) < width && Math.abs(y - height / 2) < height);
  const [main, lesser] = road.around.map(lines => lines.map(line => line.map(placed)).filter(isInView).map(trace).join(""));
  addLine(view, lesser, "#d3d6d0", 0.8, { class: "around" });
  addLine(view, main, "#b9bdb4", 1.5, { class: "around" });
  addLine(view, trace(places), "#fff", 6);
  addByMode(view, places, plan.mode, 3);
  for (const kind of ["slowPoints", "lights", "stops", "chargers", "chargingStops"]) {
    addMarks(view, kind, (road[kind] ?? plan[kind]).map(distance => places[rowAt(plan, distance)]));
  }
  for (const [label, [x, y], fill, rise] of [["Start", places[0], "#fff", -10], ["End", places.at(-1), INK, 20]]) {
    add(view, "circle", { cx: x, cy: y, r: 5, fill, stroke: INK, "stroke-width": 2 });
    add(view, "text", { x, y: y + rise, "text-anchor": "middle", class: "halo" }, label);
  }

  const isShort = 40 / zoom < 0.5;
  const perUnit = isShort ? zoom / road.heightsPerDistance : zoom;
  const length = roundNumber(40 / perUnit);
  addLine(view, `M10,${height - 14}v5h${length * perUnit}v-5`, INK, 1.5);
  add(view, "text", { id: "scale", x: 14, y: height - 15, class: "halo" }, `${length} ${road.units[isShort ? "height" : "distance"]}`);
  add(view, "text", { x: width - 8, y: 18, "text-anchor": "end", class: "halo" }, "↑ N");
  const ring = { r: 9, fill: "none", "stroke-width": 2 };
  const pin = add(view, "circle", { ...ring, stroke: PIN });
  return { places, pin, cursor: add(view, "circle", { id: "marker", ...ring, stroke: INK }) };
}
