// The list of routes beside the map, and the days above it.

const toggle = (shift) => show({ picked: shift === view.picked ? null : shift });
/** A picked route's first trip keeps the route's colour. */
const tripColour = (shift, trip) => (trip ? PALETTE.filter((colour) => colour !== shift.colour)[(trip - 1) % 9] : shift.colour);

function renderDays() {
  const button = (name, day) => html('button', { 'aria-pressed': day === view.day, click: () => show({ day }) }, name);
  fill(byId('days'), data.days.map(button)).hidden = data.days.length < 2;
}

function tripDetails(shift, trip, index) {
  const calls = callsOf(shift.route).filter((call) => call.trip === index), colour = tripColour(shift, index);
  // With compartments, a trip may carry more than it tips.
  const load = Math.max(trip.load, greatest(calls, (call) => call.aboard));
  const chance = shift.risk?.trips[index].overflow_chance.mean;
  const facts = present([
    [...new Set(present(calls.map((call) => call.task?.fraction)))].join(', '),
    counted(sum(calls, (call) => call.task?.count ?? 0), data.labels.task),
    `load ${amount(load)} of ${amount(shift.truck.capacity)}`,
    trip.reserve > 0 && `${amount(trip.reserve)} in reserve`,
    chance > 0 && `${percent(chance)} chance of overflow`,
  ]);
  const ending = trip.unloadings.length > 0 && ` to ${trip.unloadings.map(([site]) => data.sites[site].name).join(', ')}`;
  const stops = table(calls, [
    ['Stop', (call) => html('b', {}, call.stop)],
    ['', (call) => [callName(call), note(present([call.task?.street, call.task?.fraction]).join(' · '))]],
    ['Time', (call) => moment(call.starts)],
    ['On board', (call) => call.kind !== 'home' && amount(call.aboard)],
  ], { style: 'words', choose: map?.centreOn });
  return html('details', { class: 'trip' },
    html('summary', {}, swatch(colour, 'round'), html('b', {}, `Trip ${index + 1}`), ending,
      gauge(load / shift.truck.capacity || 0, colour), html('span', { class: 'note' }, facts.join(' · '))),
    stops);
}

function routeEntry(shift) {
  const { route, truck, name, colour } = shift;
  const facts = present([
    data.trucks.length > 1 && truck.name,
    (data.labels.seconds ? '' : 'time ') + duration(route.duration),
    counted(route.served, data.labels.task),
    counted(route.trips.length, 'trip'),
    route.wages > 0 && `wages ${storedMoney(route.wages)}`,
    route.penalty > 0 && `penalty ${storedMoney(route.penalty)}`,
    shift.risk?.overtime_chance.mean > 0 && `overtime ${percent(shift.risk.overtime_chance.mean)}`,
  ]);
  return html('button', { class: 'route', 'aria-pressed': false, click: () => toggle(shift) },
    swatch(colour), html('b', {}, name), html('span', {}, length(route.distance)), html('small', {}, facts.join(' · ')));
}

function renderRoutes() {
  fill(byId('route-list'), view.shifts.length ? view.shifts.map(routeEntry) : note('No truck goes out.'));
}

function renderPickedRoute() {
  const list = byId('route-list'), scrolled = list.scrollTop;
  const entry = unfold(list, (shift) => [
    shift.sheet && html('a', { class: 'sheet', href: shift.sheet }, 'Driver’s sheet, to print'),
    shift.route.trips.map((trip, index) => tripDetails(shift, trip, index)),
  ]);
  const inSight = !entry || (entry.offsetTop >= scrolled && entry.offsetTop < scrolled + list.clientHeight - 200);
  list.scrollTop = inSight ? scrolled : entry.offsetTop;
  byId('show-all').hidden = !view.picked;
}
