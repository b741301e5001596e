// Pans, zooms and picks on the map.

const REACH = 10;

class MapView {
  constructor(canvas) {
    this.canvas = canvas;
    const landmarks = [...data.trucks.flatMap((truck) => [truck.depot, truck.home]), ...data.sites.map((site) => site.at)];
    this.camera = { whole: boundsOf([...landmarks, ...tasks.map((task) => task.at)]) };
    this.painter = new Painter(canvas, this.camera);
    this.pointers = new Map();
    this.listen();
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  listen() {
    const { canvas } = this;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      if (!this.pointers.size) this.dragged = 0;
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointermove = (event) => (this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event));
    canvas.onpointerup = canvas.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    canvas.onpointerleave = showTooltip;
    canvas.onclick = (event) => this.dragged > 4 || this.pick(event);
    canvas.onkeydown = (event) => this.press(event);
    canvas.addEventListener('wheel', (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), [event.offsetX, event.offsetY]);
    }, { passive: false });
    byId('zoom-in').onclick = () => this.zoom(1.6);
    byId('zoom-out').onclick = () => this.zoom(1 / 1.6);
    byId('zoom-fit').onclick = () => this.frame(this.camera.whole);
  }

  resize() {
    const { canvas, camera } = this, first = !camera.width;
    Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
    Object.assign(canvas, { width: camera.width * devicePixelRatio, height: camera.height * devicePixelRatio });
    if (first) this.frame(camera.whole);
    this.paint();
  }

  scaleFor({ width, height }) {
    return Math.min(Math.max(50, this.camera.width - 110) / (width + 100), (this.camera.height - 70) / (height + 100));
  }

  frame(bounds) {
    Object.assign(this.camera, { x: bounds.x, y: bounds.y, scale: this.scaleFor(bounds) });
    this.repaint();
  }

  centreOn = (call) => {
    const [x, y] = placeOf(call) ?? [this.camera.x, this.camera.y];
    Object.assign(this.camera, { x, y, scale: Math.max(this.camera.scale, 5 * this.scaleFor(this.camera.whole)) });
    this.repaint();
  };

  spotAt([x, y]) {
    const { camera } = this;
    return [camera.x + (x - camera.width / 2) / camera.scale, camera.y + (y - camera.height / 2) / camera.scale];
  }

  pan(dx, dy) {
    this.camera.x -= dx / this.camera.scale;
    this.camera.y -= dy / this.camera.scale;
    this.repaint();
  }

  /** Keeps the spot under `pixel` in its place. */
  zoom(factor, pixel = [this.camera.width / 2, this.camera.height / 2]) {
    const spot = this.spotAt(pixel), fitted = this.scaleFor(this.camera.whole);
    this.camera.scale = Math.max(fitted / 4, Math.min(Math.max(3, fitted), this.camera.scale * factor));
    const [x, y] = this.painter.pixel(spot);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  /** One pointer pans; two pinch. */
  drag(event) {
    const from = this.pointers.get(event.pointerId), to = [event.offsetX, event.offsetY];
    const other = [...this.pointers.values()].find((pointer) => pointer !== from);
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    this.pointers.set(event.pointerId, to);
    this.dragged += apart(from, to);
    if (other) this.zoom(apart(to, other) / (apart(from, other) || 1), other);
    else this.pan(to[0] - from[0], to[1] - from[1]);
    showTooltip();
  }

  press(event) {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    const factor = { '+': 1.6, '=': 1.6, '-': 1 / 1.6 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor)) return;
    event.preventDefault();
    if (step) this.pan(...step);
    else this.zoom(factor);
  }

  hover(event) {
    const spot = this.spotAt([event.offsetX, event.offsetY]), reach = REACH / this.camera.scale;
    const missed = [...view.plan.leftOut, ...view.plan.declined].find(([task]) => Math.hypot(tasks[task].at[0] - spot[0], tasks[task].at[1] - spot[1]) < reach / 2);
    const near = stopNear(view.shifts, spot, reach);
    this.canvas.style.cursor = near ? 'pointer' : '';
    if (missed) showTooltip(event, [tasks[missed[0]].name, `${view.plan.leftOut.includes(missed) ? 'Left out' : 'Declined'}: ${data.reasons[missed[1]]}`]);
    else showTooltip(event, near && [...describeCall(near.call), near.shift.name]);
  }

  /** A route picked on the map is already in sight, so the camera stays. */
  pick(event) {
    const picked = routeNear(view.shifts, this.spotAt([event.offsetX, event.offsetY]), REACH / this.camera.scale) ?? null;
    this.framed = picked;
    show({ picked });
  }

  update() {
    const { picked, plan } = view;
    const points = picked ? callsOf(picked.route).flatMap(wholeLine) : [];
    if (this.camera.width && picked !== this.framed) this.frame(points.length ? boundsOf(points) : this.camera.whole);
    this.framed = picked;
    fill(byId('map-key'),
      keyItem('Depot', INK),
      data.sites.length > 0 && keyItem('Disposal site', SITE, 'diamond'),
      picked && [keyItem('Collecting', picked.colour, 'line'), keyItem('Driving only', picked.colour, 'dashed')],
      plan.leftOut.length > 0 && keyItem('Left out', LEFT_OUT, 'ring'),
      plan.declined.length > 0 && keyItem('Declined', DECLINED, 'ring'),
      data.closed.length > 0 && keyItem('Closed area', CLOSED),
      !picked && view.shifts.length > 0 && html('span', {}, 'Click a route on the map to follow it.'));
    this.repaint();
  }

  repaint() {
    this.pending ||= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.pending);
    this.pending = 0;
    if (!this.camera.width) return;
    this.painter.paint();
    if (!data.map.metres) return;
    const perPixel = data.map.metres / this.camera.scale, metres = ticks(0, 300 * perPixel, 6)[1];
    fill(byId('map-scale'), measure(metres, 'm')).style.width = `${metres / perPixel}px`;
  }
}
