// Speed, height and charge between two distances, each on an axis of its own. Gives the x scale, the cursor and the pin.
// Signs have a lane above the speed and marks one below it, so that neither hides it.
const [SIGN_LANE, MARK_LANE] = [28, 16];
function drawProfile(view, plan, [from, to]) {
  const [width, height] = cleared(view);
  const [left, right, bottom] = [44, width - 6, height - 22];
  const x = scale([from, to], [left, right], 64);
  const [first, last] = [Math.max(rowAt(plan, from) - 1, 0), rowAt(plan, to) + 2];
  const shown = column => column.slice(first, last);
  const xs = shown(plan.at).map(x);
  const along = (column, y) => shown(column).map((value, index) => [xs[index], y(value)]);
  for (const tick of x.ticks.filter(tick => x(tick) < right - 34)) {
    add(view, "text", { x: x(tick), y: height - 5, "text-anchor": "middle" }, tick);
  }
  add(view, "text", { x: right, y: height - 5, "text-anchor": "end" }, road.units.distance);

  // Each panel is a nested view, which clips what lies outside it.
  let top = 0;
  function panel(label, share, range, [above, below] = [0, 0]) {
    const end = top + share * bottom;
    const y = scale(range, [end - 4 - below, top + 24 + above], share > 0.4 ? 22 : 15);
    add(view, "text", { x: left, y: top + 15 }, label);
    for (const tick of y.ticks) {
      addLine(view, `M${left - 3},${y(tick)}H${right}`, GRID, 1);
      add(view, "text", { x: left - 5, y: y(tick) + 4, "text-anchor": "end" }, tick);
    }
    const box = { x: left - 1, y: top + 16, width: right - left + 2, height: end - top - 12 };
    top = end;
    return [add(view, "svg", { ...box, viewBox: Object.values(box).join(" ") }), y];
  }

  const lower = plan.charge ? 0.21 : 0.3;
  const fastest = extent(shown(plan.speed))[1];
  const highestSign = extent(shown(plan.sign).map(sign => sign ?? 0))[1];
  const speedRange = [0, Math.max(fastest, Math.min(highestSign, 1.6 * fastest), 1)];
  const isShown = distance => distance >= from && distance <= to;
  const kinds = ["slowPoints", "lights", "stops", "chargingStops"];
  const marks = kinds.map(kind => [kind, road[kind] ?? plan[kind]]).filter(([, places]) => places.length);
  const lanes = [plan.sign.some(sign => sign !== null) ? SIGN_LANE : 0, marks.length ? MARK_LANE : 0];
  const [speeds, speed] = panel(`Speed (${road.units.speed})`, 1 - lower * (plan.charge ? 2 : 1), speedRange, lanes);
  const signs = signedStretches(along(plan.sign, sign => sign));
  const limits = signs.filter(([, , sign]) => sign <= speedRange[1]);
  addLine(speeds, limits.map(([start, end, sign]) => `M${start},${speed(sign)}H${end}`).join(""), RED, 1.2, { id: "signs" });
  addSigns(speeds, signs, speed(speedRange[1]) - SIGN_LANE / 2 - 5, [left, right]);
  const bends = plan.bends.filter(([distance]) => isShown(distance));
  // With more than this, one could not be told from the next.
  if (bends.length < (right - left) / 3) addMarks(speeds, "bends", bends.map(([distance, most]) => [x(distance), speed(most)]));
  addSpeeds(speeds, along(plan.speed, speed), shown(plan.mode), right - left);
  for (const [kind, places] of marks) {
    addMarks(speeds, kind, places.filter(isShown).map(distance => [x(distance), speed(0) + MARK_LANE / 2 + 4]));
  }

  const [heights, elevation] = panel(`Height (${road.units.height})`, lower, extent(shown(plan.elevation), 20));
  add(heights, "path", { d: `${trace(along(plan.elevation, elevation))}V${top - 2}H${xs[0]}Z`, fill: "#d9dee2", stroke: "#828282" });
  if (plan.charge) {
    const [least, most] = extent(shown(plan.charge), 4);
    const [charges, charge] = panel("Charge (%)", lower, [Math.max(Math.floor(least), 0), Math.min(Math.ceil(most), 100)]);
    addLine(charges, trace(along(plan.charge, charge)), "#006b4e", 2, { id: "charge" });
  }
  const pin = addLine(view, `M0,20V${bottom}`, PIN, 1.5, { id: "pin" });
  return { x, pin, cursor: addLine(view, `M0,20V${bottom}`, INK, 1, { id: "cursor" }) };
}

// From where to where each limit holds, in pixels.
function signedStretches(points) {
  const stretches = [];
  for (const [x, sign] of points) {
    if (stretches.length) stretches.at(-1)[1] = x;
    if (stretches.at(-1)?.[2] !== sign) stretches.push([x, x, sign]);
  }
  return stretches.filter(([, , sign]) => sign !== null);
}

// A round sign at the height `y`, over the start of each stretch that has room for one.
function addSigns(parent, stretches, y, [left, right]) {
  let last = [-Infinity, null];
  for (const [start, end, sign] of stretches) {
    const [from, to] = [Math.max(start, left), Math.min(end, right)];
    if (to - from < 30 || (sign === last[1] && from - last[0] < 160)) continue;
    last = [from, sign];
    add(parent, "circle", { cx: from + 15, cy: y, r: 13, fill: "#fff", stroke: RED, "stroke-width": 2.5 });
    add(parent, "text", { x: from + 15, y: y + 4, "text-anchor": "middle", style: "font-size: 12px" }, Math.round(sign));
  }
}

// Where the speed turns too often to be seen, a band shows its range, and a line its mean.
function addSpeeds(parent, points, modes, width) {
  const travel = points.reduce((sum, [, y], index) => sum + Math.abs(y - (points[index - 1]?.[1] ?? y)), 0);
  if (travel < 16 * width) return addByMode(parent, points, modes, 2);
  const columns = new Map();
  for (const [x, y] of points) {
    const column = 4 * Math.round(x / 4);
    if (!columns.has(column)) columns.set(column, []);
    columns.get(column).push(y);
  }
  const each = measure => [...columns].map(([x, ys]) => [x, measure(ys)]);
  add(parent, "path", { d: trace([...each(ys => extent(ys)[0]), ...each(ys => extent(ys)[1]).reverse()]), fill: "#d0d5da" });
  addLine(parent, trace(each(ys => ys.reduce((sum, y) => sum + y) / ys.length)), INK, 1.2);
}
