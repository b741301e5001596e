// Each truck's day as a bar. The picked route also shows its stops' windows, one to a line.

const LANE = 1000, FIRST_LANES = 100;
const ACTIVITIES = ['driving', 'service', 'waiting', 'unloading', 'break'];

const spellsOf = once((route) => callsOf(route)
  .flatMap((call) => [['driving', call.departs, call.arrives], ['waiting', call.arrives, call.starts], [call.kind, call.starts, call.leaves]])
  .filter(([kind, from, to]) => to > from || kind === 'service' || kind === 'unloading'));
/** A window that is open all the time the truck is out says nothing. */
const binds = (window, route) => window && (window[0] > route.leaves || (window[1] ?? Infinity) < route.returns);
const windowedCalls = (route) => callsOf(route).filter(({ task }) => task && [...task.hard, task.soft].some((window) => binds(window, route)));
const isMistimed = ({ task: { soft }, starts }) => soft && (starts < soft[0] || starts > (soft[1] ?? Infinity));

const need = (lane) => lane.dispatchEvent(new Event('needed'));
const laneWatcher = new IntersectionObserver(
  (lanes) => lanes.forEach(({ target, isIntersecting }) => isIntersecting && need(target)),
  { root: byId('timeline-rows'), rootMargin: '600px' });
addEventListener('beforeprint', () => document.querySelectorAll('button.lane').forEach(need));

function timeScale(shifts) {
  const start = least(shifts, ({ route }) => route.leaves), last = greatest(shifts, ({ route }) => route.returns);
  const end = start + Math.max(last - start, 1) * 1.02;
  const x = (time) => +Math.max(0, Math.min(LANE, ((time - start) / (end - start)) * LANE)).toFixed(2);
  const marks = timeTicks(start, end, Math.max(3, byId('timeline-rows').clientWidth / 110));
  return { start, end, x, marks };
}

/** One path for each activity keeps a day of many hundred stops light. */
function strip(scale, handlers, draw) {
  const bars = (spans, colour, top, height, opacity = 1) => spans.length > 0 && svg('path', {
    d: spans.map(([from, to]) => `M${scale.x(from)} ${top}H${scale.x(to ?? scale.end)}v${height}H${scale.x(from)}z`).join(''),
    fill: `var(--${colour})`, opacity,
  });
  const rules = (times, colour, top, height, width) => times.length > 0 && svg('path', {
    d: times.map((time) => `M${scale.x(time)} ${top}v${height}`).join(''), stroke: `var(--${colour})`, 'stroke-width': width,
  });
  const frame = { viewBox: `0 0 ${LANE} 24`, preserveAspectRatio: 'none', ...handlers };
  return svg('svg', frame, rules(scale.marks, 'rule', 0, 24, 1), draw(bars, rules));
}

function describeMoment(route, scale, event) {
  const box = event.currentTarget.getBoundingClientRect();
  const time = scale.start + ((event.clientX - box.left) / box.width) * (scale.end - scale.start);
  const call = callsOf(route).find(({ departs, leaves }) => departs <= time && time <= leaves);
  return call && (time < call.arrives ? ['Driving', span([call.departs, call.arrives]), `Next: ${callName(call)}`] : describeCall(call));
}

function dayStrip(route, scale) {
  const spells = spellsOf(route), windowed = windowedCalls(route);
  const during = (activity) => spells.filter(([kind]) => kind === activity).map(([, from, to]) => [from, to]);
  return strip(scale, withTooltip((event) => describeMoment(route, scale, event)), (bars, rules) => [
    ACTIVITIES.map((activity) => bars(during(activity), activity, 5, 14)),
    // A stop that takes no time still gets a mark.
    ACTIVITIES.map((activity) => rules(during(activity).filter(([from, to]) => from === to).map(([from]) => from), activity, 5, 14, 1.5)),
    rules(windowed.map((call) => call.starts), 'window', 1, 3, 2),
    rules(windowed.filter(isMistimed).map((call) => call.starts), 'bad', 0, 24, 2),
  ]);
}

/** Below the first lanes, a bar is drawn when it is scrolled to, or printed. */
function shiftLane(shift, scale, index) {
  const { route } = shift, gap = html('span');
  const draw = () => gap.parentNode && gap.replaceWith(dayStrip(route, scale));
  const lane = html('button', { class: 'lane', 'aria-pressed': false, click: () => toggle(shift), needed: draw },
    html('span', {}, swatch(shift.colour), shift.name), gap, html('span', {}, duration(route.returns - route.leaves)));
  if (index < FIRST_LANES) draw();
  else laneWatcher.observe(lane);
  return lane;
}

function windowLane(call, scale) {
  const { name, hard, soft } = call.task;
  const line = strip(scale, withTooltip(() => describeCall(call)), (bars, rules) => [
    bars(hard, 'window', 5, 14, 0.2),
    soft && bars([soft], 'window', 5, 14, 0.4),
    rules([call.starts], isMistimed(call) ? 'bad' : 'service', 1, 22, 3),
  ]);
  return html('div', { class: 'lane window' }, html('span', {}, html('b', {}, call.stop), ` ${name}`), line, html('span', {}, moment(call.starts)));
}

function renderPickedLane() {
  unfold(byId('timeline-rows'), ({ route }) => {
    const scale = timeScale(view.shifts);
    return windowedCalls(route).map((call) => windowLane(call, scale));
  });
}

function renderTimeline() {
  const { shifts } = view, rows = byId('timeline-rows'), scrolled = rows.scrollTop;
  byId('timeline').hidden = shifts.length === 0;
  if (!shifts.length) return;
  const scale = timeScale(shifts);
  laneWatcher.disconnect();
  const label = (time) => svg('text', { x: `${scale.x(time) / 10}%`, y: 17, 'text-anchor': 'middle' }, moment(time));
  const ruler = html('div', { class: 'lane axis' }, html('span'), svg('svg', {}, scale.marks.map(label)), html('span', {}, 'Time out'));
  fill(rows, ruler, shifts.map((shift, index) => shiftLane(shift, scale, index))).scrollTop = scrolled;

  const seen = new Set(shifts.flatMap(({ route }) => spellsOf(route).map(([kind]) => kind)));
  const windowed = shifts.flatMap(({ route }) => windowedCalls(route));
  fill(byId('timeline-key'),
    ACTIVITIES.filter((activity) => seen.has(activity)).map((activity) => keyItem(capital(activity), `var(--${activity})`)),
    windowed.length > 0 && keyItem('Window (pick a truck to see them)', 'var(--window)', 'line'),
    windowed.some(isMistimed) && keyItem('Early or late', 'var(--bad)', 'line'));
}
