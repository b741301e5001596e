// The front of plans. Picking a point shows its plan.

const OBJECTIVES = {
  cost: { title: minimisedName, of: minimised, label: (value) => money(value) },
  longest: { title: () => 'Longest day', of: (plan) => plan.totals.longest, label: duration, marks: timeTicks },
  trucks: { title: () => 'Trucks', of: (plan) => plan.totals.trucks, label: (value) => number(value), marks: wholeTicks },
  compactness: { title: () => 'Scatter', of: (plan) => plan.totals.scatter / data.units.distance, label: (value) => length(value) },
  risk: { title: () => 'Expected overflows', of: (plan) => plan.totals.risk, label: (value) => number(value, 3) },
};

/** Up, across and by colour. The number of trucks has few values, so it suits colour best. */
const frontObjectives = Object.keys(OBJECTIVES)
  .filter((name) => data.search.objectives.includes(name))
  .sort((a, b) => (a === 'trucks') - (b === 'trucks'))
  .map((name) => OBJECTIVES[name]);

function describePlan(plan) {
  const facts = frontObjectives.map(({ title, of, label }) => `${title()} ${label(of(plan))}`);
  return [`Plan ${data.plans.indexOf(plan) + 1} of ${data.plans.length}`, ...facts];
}

/** One colour for each of a few values, or a ramp over many. */
function frontShades(objective) {
  if (!objective) return { shade: () => 'var(--accent)' };
  const values = [...new Set(data.plans.map(objective.of))].sort((a, b) => a - b);
  const few = values.length <= PALETTE.length;
  const colour = (value) => (few ? PALETTE[values.indexOf(value)] : `hsl(${210 - (190 * values.indexOf(value)) / values.length} 65% 45%)`);
  const items = (few ? values : [values[0], values.at(-1)]).map((value) => keyItem(objective.label(value), colour(value), 'round'));
  return { shade: (plan) => colour(objective.of(plan)), key: html('div', { class: 'key' }, html('b', {}, objective.title()), items) };
}

function renderFront() {
  byId('front').hidden = frontObjectives.length < 2;
  if (byId('front').hidden) return;
  const [upward, sideways, third] = frontObjectives;
  const [up, across] = [upward, sideways].map(({ title, of, label, marks }) => axis(title(), data.plans.map(of), label, { marks }));
  const { shade, key } = frontShades(third);
  const point = (plan, x, y) => svg('circle', {
    class: plan === view.plan ? 'point picked' : 'point',
    cx: x(sideways.of(plan)), cy: y(upward.of(plan)), r: plan === view.plan ? 8 : 6, fill: shade(plan),
    click: () => show({ plan }),
    ...withTooltip(() => describePlan(plan)),
  });
  const pickedLast = [...data.plans.filter((plan) => plan !== view.plan), view.plan];
  const width = Math.max(420, byId('front-chart').clientWidth);
  fill(byId('front-chart'), chart(width, 250, across, up, (x, y) => pickedLast.map((plan) => point(plan, x, y))), key);
  const choice = byId('plan-choice');
  if (!choice.length) fill(choice, data.plans.map((plan) => html('option', {}, describePlan(plan).join(' · '))));
  choice.selectedIndex = data.plans.indexOf(view.plan);
  choice.onchange = () => show({ plan: data.plans[choice.selectedIndex] });
}
