// Turns quantities into text. `length` and `money` take reported units, the others stored ones.

const formatter = once((digits) => new Intl.NumberFormat('en-GB', { maximumFractionDigits: digits }));
const number = (value, digits = 2) => formatter(digits).format(value + 0);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const twoDigits = (value) => String(value).padStart(2, '0');

function measure(value, unit, digits) {
  if (unit === 'm') return Math.abs(value) < 1000 ? `${number(value, 0)} m` : `${number(value / 1000, digits ?? 1)} km`;
  return `${number(value, digits)} ${unit}`.trim();
}

const length = (value, digits) => measure(value, data.labels.distance, digits);
const money = (value, digits) => measure(value, data.labels.cost, digits);
const storedMoney = (value) => money(value / data.units.cost);
const amount = (value) => number(value / data.units.load);

function percent(share) {
  return share > 0 && share < 0.0005 ? '<0.1%' : `${number(100 * share, 1)}%`;
}

function duration(value) {
  const time = value / data.units.time;
  if (!data.labels.seconds) return number(time);
  if (time < 60) return `${number(time, 0)} s`;
  const minutes = Math.floor(time / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${twoDigits(minutes % 60)} min`;
}

/** The time of day, or the time since leaving where the problem has no clock. */
function moment(value) {
  const time = value / data.units.time;
  if (!data.labels.seconds) return number(time);
  const minutes = Math.floor(time / 60), hours = Math.floor(minutes / 60);
  if (!data.labels.clock) return `${hours}:${twoDigits(minutes % 60)}`;
  const days = Math.max(0, Math.ceil(minutes / 1440) - 1);
  return `${twoDigits(hours - 24 * days)}:${twoDigits(minutes % 60)}${days ? ` +${days}d` : ''}`;
}

const span = ([opens, closes]) => (closes === null ? `from ${moment(opens)}` : `${moment(opens)}–${moment(closes)}`);

const spans = (windows) => windows.map(span).join(', ');

function callName(call) {
  if (call.kind === 'unloading') return `Unloading at ${data.sites[call.target].name}`;
  return call.task?.name ?? { break: 'Break', home: 'Back at the depot' }[call.kind];
}

function describeCall(call) {
  const { street, fraction, load, hard, soft } = call.task ?? {};
  return [
    callName(call),
    street,
    fraction,
    call.leaves > call.starts ? span([call.starts, call.leaves]) : moment(call.starts),
    call.starts > call.arrives && `After waiting ${duration(call.starts - call.arrives)}`,
    call.task && `Trip ${call.trip + 1}, stop ${call.stop}: load ${amount(load)}, on board ${amount(call.aboard)}`,
    hard?.length > 0 && `Window ${spans(hard)}`,
    soft && `Preferred ${span(soft)}`,
  ];
}

/** About `count` round values from `low` to `high`. */
function ticks(low, high, count, smallest = 0) {
  const rough = Math.max((high - low) / count, smallest) || 1, power = 10 ** Math.floor(Math.log10(rough));
  return multiples(low, high, power * [1, 2, 5, 10].find((factor) => power * factor >= rough));
}

function timeTicks(low, high, count) {
  const minute = 60 * data.units.time, rough = (high - low) / count / minute;
  const step = data.labels.seconds && [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].find((minutes) => minutes >= rough);
  return step ? multiples(low, high, step * minute) : ticks(low, high, count);
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}
