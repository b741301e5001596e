// Keeps the page in step with what the reader has picked.

byId('map').hidden = !data.map;
const map = data.map ? new MapView(byId('map').querySelector('canvas')) : null;

/** Takes any of `plan`, `day` and `picked`. Another plan or day lets go of the picked route. */
function show(change) {
  const restoreFocus = rememberFocus();
  Object.assign(view, { picked: null }, change);
  if (change.plan) {
    for (const render of [renderVerdicts, renderTotals, renderFront, renderChanges, renderUncertainty, renderAttention, renderDetails]) render(view.plan);
  }
  // A pick leaves the lists standing, since they may hold thousands of routes.
  if (change.plan || 'day' in change) {
    view.shifts = shiftsOf(view.plan).filter(({ route }) => route.day === view.day);
    for (const render of [renderDays, renderRoutes, renderTimeline]) render();
  }
  renderPickedRoute();
  renderPickedLane();
  map?.update();
  showTooltip();
  restoreFocus();
}

/** Lists are built anew, which would send a keyboard user back to the top of the page. */
function rememberFocus() {
  const list = document.activeElement?.closest('#days, #route-list, #timeline-rows');
  const place = list && [...list.querySelectorAll('button')].indexOf(document.activeElement);
  return () => list?.querySelectorAll('button')[place]?.focus({ preventScroll: true });
}

/** For choices made far below the map. */
function reveal(change) {
  show(change);
  byId('routes').scrollIntoView({ behavior: 'smooth', block: 'center' });
}

byId('show-all').onclick = () => show({});
addEventListener('keydown', (event) => event.key === 'Escape' && show({}));
const firstDay = least(shiftsOf(data.plans[0]), ({ route }) => route.day);
show({ plan: data.plans[0], day: Number.isFinite(firstDay) ? firstDay : 0 });
