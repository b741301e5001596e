// Builds the page's parts. Text only ever enters as text nodes, so a name cannot become markup.

const byId = (id) => document.getElementById(id);
const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function fill(element, ...children) {
  element.replaceChildren();
  for (const child of present(children)) element.append(child);
  return element;
}

function equip(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

const html = (tag, attributes = {}, ...children) => equip(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  equip(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const note = (...text) => html('p', { class: 'note' }, text);
const heading = (title) => html('div', { class: 'heading' }, html('h2', {}, title));
const card = (title, ...content) => html('section', { class: 'card' }, heading(title), content);
const swatch = (colour, shape = '') => html('i', { class: `swatch ${shape}`, style: `--colour:${colour}` });
const keyItem = (label, colour, shape) => html('span', {}, swatch(colour, shape), label);

function figure(label, value, remark, tone = '') {
  const parts = [html('span', {}, label), html('strong', { class: tone }, value), html('small', {}, remark)];
  return html('div', { class: 'figure' }, parts);
}

function gauge(share, colour) {
  return html('span', { class: 'gauge' }, html('i', { style: `--colour:${colour};width:${Math.min(100, 100 * share)}%` }));
}

/** `columns` are `[title, cell]` pairs; those that are false are left out. `choose` makes rows pickable. */
function table(items, columns, { style = '', choose } = {}) {
  const shown = columns.filter(Boolean);
  const handlers = (item) =>
    (choose ? { tabindex: 0, click: () => choose(item), keydown: (event) => event.key === 'Enter' && choose(item) } : {});
  const row = (item) => html('tr', handlers(item), shown.map(([, cell]) => html('td', {}, cell(item))));
  const titles = html('tr', {}, shown.map(([title]) => html('th', {}, title)));
  return html('table', { class: style }, html('thead', {}, titles), html('tbody', {}, items.map(row)));
}

/** Presses the picked route's button in `list`, and puts `details(shift)` after it. Returns the button. */
function unfold(list, details) {
  list.querySelector('[aria-pressed=true]')?.setAttribute('aria-pressed', false);
  list.querySelector('.unfolded')?.remove();
  const button = view.picked && list.querySelectorAll(':scope > button')[view.shifts.indexOf(view.picked)];
  button?.setAttribute('aria-pressed', true);
  button?.after(html('div', { class: 'unfolded' }, details(view.picked)));
  return button;
}

const scrolling = (content) => html('div', { class: 'scroll' }, content);

/** Without lines, it hides. */
function showTooltip(event, lines) {
  const tooltip = byId('tooltip');
  tooltip.hidden = !lines;
  if (!lines) return;
  fill(tooltip, present(lines).map((line) => html('div', {}, line)));
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 20))}px`;
  tooltip.style.top = `${Math.min(event.clientY + 14, innerHeight - tooltip.offsetHeight - 4)}px`;
}

const withTooltip = (lines) => ({ pointermove: (event) => showTooltip(event, lines(event)), pointerleave: showTooltip });
