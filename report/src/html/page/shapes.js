// The lines of the map, in grid units, and what lies near a spot on it.

function readPoints(packed) {
  const reader = unpack(packed);
  return reader.all(reader.point);
}

const sharedPoints = readPoints(data.map?.points ?? '');

/** Each run starts where the one before it ends. */
const lineOf = once((runs) => runs.flatMap(([first, count], index) => sharedPoints.slice(first + (index ? 1 : 0), first + count)));
const wholeLine = (call) => [...lineOf(call.way), ...lineOf(call.served)];
const isPoint = (call) => call.task && call.served.length === 0;

function placeOf(call) {
  if (!isPoint(call) && call.task) return halfway(lineOf(call.served));
  return call.task?.at ?? wholeLine(call).at(-1);
}

function halfway(line) {
  const [a, b] = [line[Math.floor((line.length - 1) / 2)], line[Math.ceil((line.length - 1) / 2)]];
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) line.forEach(([x, y], index) => (index ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}

function readBackdrop(packed) {
  const reader = unpack(packed);
  return pathOf(reader.all(() => reader.some(reader.point)));
}

/** For each trip: the streets served or the ways between stops, and the ways that only lead there. */
const tripShapes = once((route) => route.trips.map((_, trip) => {
  const calls = callsOf(route).filter((call) => call.trip === trip);
  const collects = (call) => !call.transfer && isPoint(call);
  return {
    calls,
    collecting: pathOf(calls.map((call) => lineOf(collects(call) ? call.way : call.served))),
    transfer: once(() => pathOf(calls.filter((call) => !collects(call)).map((call) => lineOf(call.way)))),
    dots: calls.filter(isPoint).map(placeOf),
  };
}));

/** The ways to the depots and sites are most of what is driven. Of hundreds of routes they are a slow blur. */
const showsTransfers = (shifts) => shifts.length <= 300;

function boundsOf(points) {
  const [left, top] = [0, 1].map((part) => least(points, (point) => point[part]));
  const [right, bottom] = [0, 1].map((part) => greatest(points, (point) => point[part]));
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/** Of what the overview draws of a route, apart from the ways to the depots and sites. */
const routeBounds = once((route) => boundsOf(callsOf(route).filter((call) => call.task)
  .flatMap((call) => [call.task.at, ...(call.transfer ? lineOf(call.served) : wholeLine(call))])));

function distanceToLine([x, y], line) {
  let nearest = Infinity;
  for (let index = 1; index < line.length; index++) {
    const [ax, ay] = line[index - 1], dx = line[index][0] - ax, dy = line[index][1] - ay;
    const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
    nearest = Math.min(nearest, Math.hypot(ax + along * dx - x, ay + along * dy - y));
  }
  return nearest;
}

/** The shift and call with the least `distance(call)`, if that is within reach. */
function nearestCall(shifts, reach, distance) {
  let best = null;
  for (const shift of shifts) {
    for (const call of callsOf(shift.route)) {
      const gap = distance(call);
      if (gap < reach) [reach, best] = [gap, { shift, call }];
    }
  }
  return best;
}

function stopNear(shifts, spot, reach) {
  return nearestCall(shifts, reach, (call) => (isPoint(call)
    ? Math.hypot(call.task.at[0] - spot[0], call.task.at[1] - spot[1])
    : distanceToLine(spot, lineOf(call.served))));
}

/** Many routes share the ways to the depot and the sites, so those count last. */
function routeNear(shifts, spot, reach) {
  const way = (call) => (call.transfer && !showsTransfers(shifts) ? Infinity : distanceToLine(spot, lineOf(call.way)) + (call.transfer ? reach / 2 : 0));
  return (stopNear(shifts, spot, reach) ?? nearestCall(shifts, reach, way))?.shift;
}
