// What has changed for each truck since the start plan.

const dutyName = ([day, vehicle]) => titled('Truck', vehicle) + (data.days.length > 1 ? `, ${data.days[day]}` : '');

/** A count that opens into its list. The list is built only then, since a city can have thousands. */
function listed(count, lines) {
  const open = ({ target }) => target.children.length === 1 && target.append(html('ul', {}, lines().map((line) => html('li', {}, line))));
  return count > 0 ? html('details', { toggle: open }, html('summary', {}, number(count))) : '–';
}

function renderChanges(plan) {
  const named = (list) => listed(list.length, () => list.map((task) => tasks[task].name));
  const moved = (list, word) => listed(list.length, () => list.map(([task, duty]) => `${tasks[task].name} ${word} ${dutyName(duty)}`));
  const any = (key) => plan.changes.some((row) => row[key].length > 0);
  const changes = () => table(plan.changes.slice(0, MOST_LISTED), [
    ['Truck', (row) => dutyName([row.day, row.vehicle])],
    [`${capital(data.labels.task)}s kept`, (row) => number(row.kept)],
    ['Stops gained', (row) => moved(row.gained, 'from')],
    ['Stops given up', (row) => moved(row.lost, 'to')],
    any('new') && ['New', (row) => named(row.new)],
    any('vanished') && ['Gone', (row) => listed(row.vanished.length, () => row.vanished)],
    any('waiting') && ['Not served', (row) => named(row.waiting)],
  ]);
  fill(byId('changes'), plan.changes.length > 0 && [heading('What changed for each truck'), scrolling(changes())]).hidden = !plan.changes.length;
}
