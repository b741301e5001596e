// Paints the map. Lines are drawn in grid units; marks in pixels, so that they keep their size.

const INK = '#17252a', SITE = '#d9662b', LEFT_OUT = '#c0362c', DECLINED = '#6b787b', CLOSED = '#c0362c33', FADED = '#b9c2c2', ARROW_GAP = 64;

class Painter {
  /** `camera` holds the grid point in the middle, the pixels to a grid unit and the size in pixels. */
  constructor(canvas, camera) {
    this.context = canvas.getContext('2d');
    this.camera = camera;
    this.backdrop = readBackdrop(data.map.backdrop);
  }

  pixel([x, y]) {
    const { camera } = this;
    return [(x - camera.x) * camera.scale + camera.width / 2, (y - camera.y) * camera.scale + camera.height / 2];
  }

  visible([x, y]) {
    return x > -20 && y > -20 && x < this.camera.width + 20 && y < this.camera.height + 20;
  }

  meets({ x, y, width, height }) {
    const { camera } = this, reach = (pixels) => (pixels / 2 + 20) / camera.scale;
    return Math.abs(x - camera.x) < width / 2 + reach(camera.width) && Math.abs(y - camera.y) < height / 2 + reach(camera.height);
  }

  stroke(path, colour, width, { opacity = 1, dashes = [] } = {}) {
    const { context, camera: { scale } } = this;
    context.save();
    context.transform(scale, 0, 0, scale, ...this.pixel([0, 0]));
    Object.assign(context, { strokeStyle: colour, lineWidth: width / scale, globalAlpha: opacity, lineJoin: 'round', lineCap: 'round' });
    context.setLineDash(dashes.map((dash) => dash / scale));
    context.stroke(path);
    context.restore();
  }

  /** Fills the current path, with a white edge around it. */
  finish(colour, edge) {
    const { context } = this;
    Object.assign(context, { fillStyle: colour, strokeStyle: '#fff', lineWidth: 2 * edge, lineJoin: 'round' });
    if (edge) context.stroke();
    context.fill();
  }

  dots(points, colour, radius, edge = 0) {
    this.context.beginPath();
    for (const [x, y] of points.map((point) => this.pixel(point)).filter((spot) => this.visible(spot))) {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.finish(colour, edge);
  }

  rings(omitted, colour, radius) {
    const points = omitted.map(([task]) => tasks[task].at);
    this.dots(points, colour, radius, 1);
    this.dots(points, '#fff', radius / 2);
  }

  area(rings, fillStyle, globalAlpha) {
    Object.assign(this.context, { fillStyle, globalAlpha });
    this.context.fill(pathOf(rings.map((ring) => ring.map((point) => this.pixel(point)))), 'evenodd');
    this.context.globalAlpha = 1;
  }

  text(words, [x, y], colour, size, halo = false) {
    const { context } = this;
    Object.assign(context, { font: `600 ${size}px Inter, "Segoe UI", Roboto, Arial, sans-serif`, textAlign: 'center', textBaseline: 'middle' });
    Object.assign(context, { fillStyle: colour, strokeStyle: '#fff', lineWidth: 3.5 });
    if (halo) context.strokeText(words, x, y, 220);
    context.fillText(words, x, y, 220);
  }

  /** Arrowheads at even gaps along a line. */
  arrows(line, colour) {
    const { context } = this, spots = line.map((point) => this.pixel(point));
    let ahead = ARROW_GAP / 2;
    context.beginPath();
    for (let index = 1; index < spots.length; index++) {
      const [ax, ay] = spots[index - 1], [bx, by] = spots[index], reach = Math.hypot(bx - ax, by - ay);
      const dx = (bx - ax) / reach, dy = (by - ay) / reach;
      for (; ahead < reach; ahead += ARROW_GAP) {
        const x = ax + dx * ahead, y = ay + dy * ahead;
        if (!this.visible([x, y])) continue;
        context.moveTo(x + 6 * dx, y + 6 * dy);
        context.lineTo(x - 4 * dx - 5 * dy, y - 4 * dy + 5 * dx);
        context.lineTo(x - 4 * dx + 5 * dy, y - 4 * dy - 5 * dx);
        context.closePath();
      }
      ahead -= reach;
    }
    this.finish(colour, 1);
  }

  landmark(point, name, colour, turned) {
    const { context } = this, [x, y] = this.pixel(point);
    context.save();
    context.translate(x, y);
    context.rotate(turned ? Math.PI / 4 : 0);
    context.beginPath();
    context.rect(-6.5, -6.5, 13, 13);
    this.finish(colour, 2.5);
    context.restore();
    this.text(name, [x, y + 20], colour === FADED ? '#6b787b' : INK, 12, true);
  }

  overview(shifts, weight) {
    const inSight = shifts.filter(({ route }) => this.meets(routeBounds(route)));
    const each = (draw) => inSight.forEach((shift) => tripShapes(shift.route).forEach((trip) => draw(trip, view.picked ? FADED : shift.colour)));
    for (const { route, colour } of !view.picked && showsTransfers(shifts) ? shifts : []) {
      tripShapes(route).forEach((trip) => this.stroke(trip.transfer(), colour, 1, { opacity: Math.min(0.55, 0.1 + 4 / shifts.length) }));
    }
    each((trip, colour) => this.stroke(trip.collecting, colour, view.picked ? 1 : weight, { opacity: 0.9 }));
    each((trip, colour) => this.dots(trip.dots, colour, view.picked ? Math.min(2, weight) : weight * 1.25, weight > 1.8 ? 0.8 : 0));
  }

  picked(shift) {
    const trips = tripShapes(shift.route);
    const each = (draw) => trips.forEach((trip, index) => draw(trip, tripColour(shift, index), index));
    each((trip, colour) => this.stroke(trip.transfer(), colour, 1.8, { dashes: [5, 5] }));
    each((trip) => this.stroke(trip.collecting, '#fff', 6));
    each((trip, colour) => this.stroke(trip.collecting, colour, 3));
    each((trip, colour) => this.dots(trip.dots, colour, 3.5, 1.2));
    each((trip, colour) => this.arrows(trip.calls.flatMap(wholeLine), colour));
    each((trip, colour) => this.stopNumbers(trip.calls.filter((call) => call.task), colour));
  }

  /** The first stop always has its number; the others once most of them have room for one. */
  stopNumbers(calls, colour) {
    const spots = calls.map((call) => this.pixel(placeOf(call))), numbered = [];
    for (const [index, [x, y]] of spots.entries()) {
      const crowded = (other) => Math.hypot(spots[other][0] - x, spots[other][1] - y) < 22;
      if (this.visible([x, y]) && !numbered.some(crowded)) numbered.push(index);
    }
    const roomy = numbered.length >= 0.75 * spots.filter((spot) => this.visible(spot)).length;
    for (const index of numbered.filter((place) => roomy || place === 0)) {
      this.dots([placeOf(calls[index])], colour, calls[index].stop < 100 ? 8.5 : 10.5, 1.5);
      this.text(calls[index].stop, [spots[index][0], spots[index][1] + 0.5], '#fff', 10);
    }
  }

  landmarks() {
    const used = new Set(view.shifts.flatMap(({ route }) => unloadingsOf(route).map(([site]) => site)));
    const depots = new Map(data.trucks.flatMap(({ depot, home }) => [depot, home]).map((depot) => [String(depot), depot]));
    const starts = new Set(data.trucks.map(({ depot }) => String(depot)));
    data.sites.forEach(({ at, name }, site) => this.landmark(at, depots.has(String(at)) ? '' : name, used.has(site) ? SITE : FADED, true));
    depots.forEach((depot) => this.landmark(depot, starts.has(String(depot)) ? 'Depot' : 'End depot', INK, false));
  }

  paint() {
    const { context, camera } = this;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, camera.width, camera.height);
    // Ten metres wide, within what stays legible.
    this.stroke(this.backdrop, '#dcdad2', Math.max(0.8, Math.min(12, (10 * camera.scale) / (data.map.metres ?? Infinity))));
    data.closed.forEach((rings) => this.area(rings, CLOSED, 1));
    for (const { route, colour } of view.picked ? [view.picked] : view.shifts) if (route.area.length) this.area([route.area], colour, 0.13);
    const spacing = (camera.scale * Math.max(camera.whole.width, camera.whole.height)) / Math.sqrt(tasks.length + 1);
    this.overview(view.shifts.filter((shift) => shift !== view.picked), Math.max(0.9, Math.min(2.6, 0.6 + spacing / 22)));
    if (view.picked) this.picked(view.picked);
    this.rings(view.plan.declined, DECLINED, 3.2);
    this.rings(view.plan.leftOut, LEFT_OUT, 4.5);
    this.landmarks();
  }
}
