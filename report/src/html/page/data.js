// Unpacks the embedded data. Quantities stay in stored units until they are shown.

const data = JSON.parse(document.getElementById('data').textContent);

/** Reads the integers that packed.rs wrote. It multiplies, since JavaScript shifts only 32 bits. */
function unpack(text) {
  let place = 0;
  const next = () => {
    let value = 0;
    for (let weight = 1, digit = 32; digit >= 32; weight *= 32) {
      digit = text.charCodeAt(place++) - 63;
      value += (digit % 32) * weight;
    }
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  const all = (read) => {
    const items = [];
    while (place < text.length) items.push(read(items.length));
    return items;
  };
  const some = (read) => Array.from({ length: next() }, read);
  let x = 0, y = 0;
  const point = () => [(x += next()), (y += next())];
  return { next, all, some, point };
}

function once(compute) {
  const known = new Map();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key);
}

function readTasks({ names, streets, facts, windows }) {
  const reader = unpack(facts);
  const all = reader.all((index) => ({
    name: names[index], street: streets[reader.next()], count: reader.next(), load: reader.next(),
    fraction: data.fractions[reader.next()], at: reader.point(), hard: [],
  }));
  for (const [task, hard, soft] of windows) Object.assign(all[task], { hard, soft });
  return all;
}

/** A leg ends at one stop. Its lines are runs of the points that all legs share. */
function readLegs(packed) {
  const reader = unpack(packed);
  const runs = () => reader.some(() => [reader.next(), reader.next()]);
  const kinds = ['service', 'unloading', 'break', 'home'];
  return reader.all(() => ({ kind: kinds[reader.next()], target: reader.next(), way: runs(), served: runs() }));
}

/** A bare number says too little on its own. */
const titled = (kind, name) => (/^\d+$/.test(name) ? `${kind} ${name}` : name);

data.sites.forEach((site) => (site.name = titled('Site', site.name)));
const tasks = readTasks(data.tasks);
const legs = readLegs(data.legs);

/** The route's stops and its return, each with its trip and its times. */
const callsOf = once((route) => {
  const reader = unpack(route.calls);
  let leg = 0, now = route.leaves, trip = 0, stop = 0, isEmpty = true, aboard = 0, unloaded = 0;
  return reader.all(() => {
    const call = { ...legs[(leg += reader.next())], trip: Math.min(trip, route.trips.length - 1), departs: now };
    call.arrives = now += reader.next();
    call.starts = now += reader.next();
    call.leaves = now += reader.next();
    call.transfer = call.kind !== 'service' || isEmpty;
    if (call.kind === 'service') {
      call.task = tasks[call.target];
      call.stop = ++stop;
      isEmpty = false;
      aboard += call.task.load;
    }
    call.aboard = aboard;
    if (call.kind === 'unloading') {
      const { unloadings } = route.trips[call.trip];
      aboard -= unloadings[unloaded++][1];
      if (unloaded === unloadings.length) [trip, isEmpty, unloaded] = [trip + 1, true, 0];
    }
    return call;
  });
});

const PALETTE = ['#2a6fbb', '#e07b1a', '#1d9a6c', '#d13b54', '#7d5bb5', '#0d9db5', '#a3791a', '#d45fa8', '#5f8f22', '#46557a'];
const colourOf = (index) => PALETTE[index] ?? `hsl(${(index * 137.508) % 360} 52% ${33 + (index % 3) * 6}%)`;

/** A plan's routes with their trucks. A truck keeps its colour from day to day. */
const shiftsOf = once((plan) => {
  const colours = new Map();
  return plan.routes.map(({ route, vehicle, place }, index) => {
    if (!colours.has(vehicle)) colours.set(vehicle, colourOf(colours.size));
    const details = data.routes[route];
    return {
      route: details,
      truck: data.trucks[details.truck],
      name: titled('Truck', vehicle),
      colour: colours.get(vehicle),
      sheet: plan === data.plans[0] && data.sheets[index],
      risk: plan.simulation?.routes[place],
    };
  });
});

/** Each unloading of a route: the site's number and the load. */
const unloadingsOf = (route) => route.trips.flatMap((trip) => trip.unloadings);

const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);
const greatest = (items, value) => items.reduce((most, item) => Math.max(most, value(item)), -Infinity);
const least = (items, value) => -greatest(items, (item) => -value(item));

/** What the reader has picked. `show` in main.js is the only one to change it. */
const view = { plan: null, day: 0, picked: null, shifts: [] };
