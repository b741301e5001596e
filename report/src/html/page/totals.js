// The headline figures, the tables beneath, and whatever needs the reader's attention.

const MOST_LISTED = 2000;
const costName = () => (data.labels.costIsDistance ? 'Distance' : 'Cost');
const minimisedName = () => (data.search.expected ? `Expected ${costName().toLowerCase()}` : costName());
const minimised = (plan) => plan.cost + (data.search.expected ? plan.totals.detour_cost / data.units.cost : 0);
const tripsOf = (shifts) => shifts.flatMap(({ route, truck }) => route.trips.map((trip) => ({ ...trip, truck })));
const usage = (shifts) => ({
  distance: length(sum(shifts, ({ route }) => route.distance)),
  load: amount(sum(tripsOf(shifts), (trip) => trip.load)),
});
const countOf = (omitted) => sum(omitted, ([task]) => tasks[task].count);
const servedCount = (plan) => sum(tasks, (task) => task.count) - countOf(plan.leftOut) - countOf(plan.declined);

function renderVerdicts(plan) {
  const flag = (tone, count, noun, words = '') =>
    count > 0 && html('a', { class: `verdict ${tone}`, href: '#attention' }, `${counted(count, noun)} ${words}`);
  const complete = !plan.leftOut.length && !plan.violations.length && !data.skipped.length;
  fill(byId('verdicts'),
    complete && html('span', { class: 'verdict' }, `Every ${plan.declined.length ? 'required ' : ''}${data.labels.task} served, every rule kept`),
    flag('bad', countOf(plan.leftOut), data.labels.task, 'left out'),
    flag('warn', countOf(plan.declined), `optional ${data.labels.task}`, 'declined'),
    flag('bad', plan.violations.length, 'broken rule'),
    flag('warn', data.skipped.length, 'row', 'skipped'),
    flag('warn', plan.missedLimits.length + data.warnings.length, 'warning'));
}

function savingFigure(plan) {
  const saving = data.start.cost - plan.cost;
  const share = data.start.cost > 0 ? percent(Math.abs(saving) / data.start.cost) : '–';
  const alike = data.start.leftOut.length === plan.leftOut.length && !data.start.violations.length;
  const remark = `${money(Math.abs(saving))}${alike ? '' : '; not like for like, see below'}`;
  return figure(saving < 0 ? 'Above the start plan' : 'Saving on the start plan', share, remark, saving < 0 ? 'bad' : 'good');
}

function boundFigure(plan) {
  const bound = data.search.lower_bound, hundredths = Math.ceil(((plan.cost - 1e-6) / bound - 1) * 1e4);
  const verdict = hundredths > 0 ? `at most ${(hundredths / 100).toFixed(2)}%` : 'proven 0%';
  return figure('Above the optimum', verdict, `no plan costs under ${money(bound)}`, hundredths > 0 ? '' : 'good');
}

function renderTotals(plan) {
  const shifts = shiftsOf(plan), trips = tripsOf(shifts);
  const mean = (value) => sum(shifts, ({ route }) => value(route)) / Math.max(1, shifts.length);
  const room = sum(trips, (trip) => trip.truck.capacity);
  const period = data.days.length > 1 ? ` over ${data.days.length} days` : '';
  fill(byId('totals'),
    !data.labels.costIsDistance && figure('Cost', money(plan.cost), period || 'in all'),
    figure('Distance', length(plan.distance), `${length(mean((route) => route.distance))} a route`),
    figure('Trucks', number(plan.totals.trucks), counted(shifts.length, 'route') + period),
    figure('Longest day', duration(plan.totals.longest), `${duration(mean((route) => route.duration))} on average, spread ${percent(plan.spread)}`),
    plan.mingling && figure('Overlap of areas', percent(plan.mingling.overlap), `${percent(plan.mingling.mixed)} of neighbours mixed`),
    figure(`${capital(data.labels.task)}s served`, number(servedCount(plan)), `total load ${usage(shifts).load}`),
    figure('Trips', number(trips.length), room > 0 && `${percent(sum(trips, (trip) => trip.load) / room)} full on average`),
    data.search.lower_bound > 0 && boundFigure(plan),
    data.start && savingFigure(plan),
    plan.moved !== null && figure(`${capital(data.labels.task)}s moved`, percent(plan.moved), 'to another truck or day'),
    baseline && robustnessFigure(plan));
}

function startCard(plan) {
  const rows = [
    !data.labels.costIsDistance && ['Cost', (one) => one.cost, money],
    ['Distance', (one) => one.distance, length],
    ['Trucks', (one) => one.totals.trucks, number],
    ['Longest day', (one) => one.totals.longest, duration],
    [`${capital(data.labels.task)}s served`, servedCount, number],
    ['Broken rules', (one) => one.violations.length, number],
  ].filter(Boolean);
  const change = (step, label) => (step ? (step < 0 ? '−' : '+') + label(Math.abs(step)) : '–');
  return card('Against the start plan', scrolling(table(rows, [
    ['', ([title]) => title],
    ['Start plan', ([, of, label]) => label(of(data.start))],
    ['This plan', ([, of, label]) => label(of(plan))],
    ['Change', ([, of, label]) => change(of(plan) - of(data.start), label)],
  ])));
}

function costCard({ cost, totals }) {
  const others = [
    ['Wages', totals.wages], ['Trucks', totals.fleet_cost], ['Opening sites', totals.site_cost],
    ['Penalties for early and late service', totals.penalty], [`Declined ${data.labels.task}s`, totals.left_out.cost],
  ].map(([title, stored]) => [title, stored / data.units.cost])
    .filter(([, part]) => part > 0);
  return others.length > 0 && card('What the cost is made of', table([['Driving', cost - sum(others, ([, part]) => part)], ...others], [
    ['Part', ([title, part]) => [title, gauge(part / cost, 'var(--accent)')]],
    ['Cost', ([, part]) => money(part)],
    ['Share', ([, part]) => percent(part / cost)],
  ]));
}

function fleetCard(shifts) {
  const rows = data.trucks.map((truck) => ({ ...truck, shifts: shifts.filter((shift) => shift.truck === truck) }));
  const used = (row) => greatest([...data.days.keys()], (day) => row.shifts.filter(({ route }) => route.day === day).length);
  const compartment = ([fraction, room]) => (room === null ? fraction : `${fraction} ${amount(room)}`);
  return card('Fleet', scrolling(table(rows, [
    ['Truck type', (row) => [row.name, row.carries.length > 0 && note(row.carries.map(compartment).join(', '))]],
    ['Used', (row) => used(row) + (row.count === null ? '' : ` of ${row.count}`)],
    ['Capacity', (row) => amount(row.capacity)],
    rows.some((row) => row.shift !== null) && ['Shift', (row) => (row.shift === null ? '–' : duration(row.shift))],
    rows.some((row) => row.timeOut !== null) && ['Time out', (row) => (row.timeOut === null ? '–' : duration(row.timeOut))],
    ['Load', (row) => usage(row.shifts).load],
    ['Distance', (row) => usage(row.shifts).distance],
  ])));
}

function daysCard(shifts) {
  const rows = data.days.map((name, day) => ({ name, day, shifts: shifts.filter(({ route }) => route.day === day) }));
  return card('Days', scrolling(table(rows, [
    ['Day', (row) => row.name],
    ['Routes', (row) => number(row.shifts.length)],
    ['Trips', (row) => number(tripsOf(row.shifts).length)],
    ['Load', (row) => usage(row.shifts).load],
    ['Distance', (row) => usage(row.shifts).distance],
  ], { choose: ({ day }) => reveal({ day }) })));
}

function sitesCard(shifts) {
  const rows = data.sites.map((site) => ({ ...site, loads: 0, load: 0, days: new Map() }));
  for (const { route } of shifts) {
    for (const [site, load] of unloadingsOf(route)) {
      rows[site].loads += 1;
      rows[site].load += load;
      rows[site].days.set(route.day, load + (rows[site].days.get(route.day) ?? 0));
    }
  }
  const days = (row) => (data.days.length > 1 ? `: ${data.days.filter((_, day) => row.days.has(day)).join(', ')}` : '');
  const state = (row) => (row.openingCost === null ? 'Permanent' : row.days.size ? `Opened${days(row)}` : 'Not opened');
  const busiest = (row) => amount(Math.max(0, ...row.days.values())) + (row.dailyCapacity === null ? '' : ` of ${amount(row.dailyCapacity)}`);
  const candidates = rows.some((row) => row.openingCost !== null);
  return card('Disposal sites', scrolling(table(rows, [
    ['Site', (row) => [row.name, row.accepts.length > 0 && note(row.accepts.join(', ')), candidates && note(state(row))]],
    rows.some((row) => row.hours.length) && ['Hours', (row) => spans(row.hours) || '–'],
    candidates && ['Paid to open', (row) => (row.openingCost === null ? '–' : storedMoney(row.openingCost * row.days.size))],
    ['Unloadings', (row) => number(row.loads)],
    ['Load', (row) => amount(row.load)],
    rows.some((row) => row.dailyCapacity !== null) && ['Busiest day', busiest],
  ])));
}

function renderDetails(plan) {
  const shifts = shiftsOf(plan);
  fill(byId('details'),
    data.start && startCard(plan),
    costCard(plan),
    data.days.length > 1 && daysCard(shifts),
    fleetCard(shifts),
    data.sites.length > 0 && sitesCard(shifts),
    convergenceCard());
}

function renderAttention(plan) {
  const part = (title, items, content) => items.length > 0 && [
    html('h3', {}, title),
    scrolling(content(items.slice(0, MOST_LISTED))),
    items.length > MOST_LISTED && note(`And ${number(items.length - MOST_LISTED)} more.`),
  ];
  const list = (lines) => html('ul', {}, lines.map((line) => html('li', {}, line)));
  const reasons = (rows) => table(rows, [['Name', (row) => row.id], ['Reason', (row) => row.reason]], { style: 'words' });
  const named = ([task, reason]) => ({ id: tasks[task].name, reason: data.reasons[reason] });
  const parts = present([
    part('Left out', plan.leftOut.map(named), reasons),
    part('Broken rules', plan.violations, list),
    part('Declined', plan.declined.map(named), reasons),
    part('Skipped in the input', data.skipped, reasons),
    part('Warnings', [...plan.missedLimits, ...data.warnings], list),
  ]);
  fill(byId('attention'), heading('Needs attention'), parts).hidden = parts.length === 0;
}
