#!/usr/bin/env node
// Opens a report in headless Chromium and uses it as a reader would. Fails on any console error.
//
//   node scripts/check-report.mjs REPORT.html [--screenshot PREFIX] [--height PIXELS]
//
// Needs Node 20 and Chromium (set CHROMIUM to its command), and no package.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const WIDTH = 1360;
const PATIENCE_MS = 180_000;

/** Speaks the DevTools protocol over a pipe, so no port is opened. */
class Browser {
  complaints = [];
  #waiting = new Map();
  #lastId = 0;

  constructor() {
    this.profile = mkdtempSync(join(tmpdir(), 'dustcart-report-'));
    const offline = ['--disable-background-networking', '--disable-component-update', '--host-resolver-rules=MAP * ~NOTFOUND'];
    const flags = ['--headless', '--remote-debugging-pipe', '--no-first-run', '--disable-gpu', '--hide-scrollbars', ...offline];
    // Chromium's sandbox is not available to root, as in most containers.
    if (process.getuid?.() === 0) flags.push('--no-sandbox');
    const stdio = ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'];
    this.process = spawn(process.env.CHROMIUM ?? 'chromium', [...flags, `--user-data-dir=${this.profile}`], { stdio });
    this.ended = once(this.process, 'exit').then(() => 'the browser ended', (error) => `${error.message}; set CHROMIUM`);
    let unread = '';
    this.process.stdio[3].on('error', () => {});
    this.process.stdio[4].on('error', () => {}).setEncoding('utf8').on('data', (chunk) => {
      const messages = (unread + chunk).split('\0');
      unread = messages.pop();
      messages.forEach((message) => this.#receive(JSON.parse(message)));
    });
  }

  #receive({ id, method, params, ...reply }) {
    this.#waiting.get(id ?? method)?.(reply);
    const complaint = {
      'Runtime.exceptionThrown': () => params.exceptionDetails.exception?.description ?? params.exceptionDetails.text,
      'Runtime.consoleAPICalled': () => ['error', 'assert'].includes(params.type) && params.args[0]?.value,
      'Log.entryAdded': () => params.entry.level === 'error' && params.entry.text,
      'Network.requestWillBeSent': () => params.type !== 'Document' && !params.request.url.startsWith('data:') && `it fetches ${params.request.url}`,
      'Page.javascriptDialogOpening': () => `a script opened a dialog: ${params.message}`,
    }[method]?.();
    if (complaint) this.complaints.push(complaint);
    if (method === 'Page.javascriptDialogOpening') this.send('Page.handleJavaScriptDialog', { accept: false });
  }

  /** The reply with this id, or the event with this name. */
  next(key) {
    return new Promise((resolve) => this.#waiting.set(key, resolve));
  }

  async send(method, params = {}) {
    const id = ++this.#lastId, reply = this.next(id);
    this.process.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.sessionId })}\0`);
    const { result, error } = await reply;
    assert.ok(!error, `${method}: ${error?.message}`);
    return result;
  }

  async open(url, height) {
    const { targetId } = await this.send('Target.createTarget', { url: 'about:blank' });
    ({ sessionId: this.sessionId } = await this.send('Target.attachToTarget', { targetId, flatten: true }));
    for (const domain of ['Runtime', 'Log', 'Network', 'Page']) await this.send(`${domain}.enable`);
    await this.send('Emulation.setDeviceMetricsOverride', { width: WIDTH, height, deviceScaleFactor: 1, mobile: false });
    await Promise.all([this.next('Page.loadEventFired'), this.send('Page.navigate', { url })]);
  }

  /** Runs a function in the page, once the page has been painted. */
  async run(action, ...values) {
    const painted = 'new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))';
    const expression = `${painted}.then(() => (${action})(...${JSON.stringify(values)}))`;
    const { result, exceptionDetails } = await this.send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true });
    assert.ok(!exceptionDetails, exceptionDetails?.exception?.description);
    return result.value;
  }

  count = (selector) => this.run((wanted) => [...document.querySelectorAll(wanted)].filter((one) => one.checkVisibility()).length, selector);
  text = (selector) => this.run((wanted) => document.querySelector(wanted).innerText, selector);
  picture = () => this.run(() => document.querySelector('canvas').toDataURL());
  mouse = (type, spot, more) => this.send('Input.dispatchMouseEvent', { type, ...spot, ...more });

  middleOf(selector) {
    return this.run((wanted) => {
      const element = document.querySelector(wanted);
      element.scrollIntoView({ block: 'nearest' });
      const box = element.getBoundingClientRect();
      return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    }, selector);
  }

  async drag(from, to) {
    await this.mouse('mousePressed', from, { button: 'left', clickCount: 1 });
    await this.mouse('mouseMoved', to, { button: 'left' });
    await this.mouse('mouseReleased', to, { button: 'left', clickCount: 1 });
  }

  async click(selector) {
    const spot = await this.middleOf(selector);
    await this.drag(spot, spot);
  }

  async screenshot(path) {
    await this.mouse('mouseMoved', { x: 0, y: 0 });
    await this.run(() => scrollTo(0, 0));
    writeFileSync(path, (await this.send('Page.captureScreenshot')).data, 'base64');
  }

  async close() {
    this.sessionId = undefined;
    this.send('Browser.close').catch(() => {});
    const lingering = setTimeout(() => this.process.kill('SIGKILL'), 10_000);
    await this.ended;
    clearTimeout(lingering);
    rmSync(this.profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A spot on the map that has the colour of the first route in the list. */
function spotOnFirstRoute() {
  const canvas = document.querySelector('canvas');
  const colour = getComputedStyle(document.querySelector('.route .swatch')).backgroundColor.match(/\d+/g);
  const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
  canvas.scrollIntoView({ block: 'nearest' });
  const box = canvas.getBoundingClientRect();
  for (let at = 0; at < pixels.length; at += 4) {
    if (pixels[at + 3] < 200 || colour.some((part, index) => Math.abs(pixels[at + index] - part) > 12)) continue;
    const spot = { x: box.x + ((at / 4) % canvas.width), y: box.y + Math.floor(at / 4 / canvas.width) };
    if (document.elementFromPoint(spot.x, spot.y) === canvas) return spot;
  }
  return null;
}

async function checkText(browser) {
  assert.ok(await browser.count('#totals .figure'), 'no totals are shown');
  const shown = await browser.run(() => [...document.querySelectorAll('body :not(script)')]
    .map((element) => (element.children.length ? '' : element.textContent) + [...element.attributes].map(({ value }) => value)).join('\n'));
  assert.equal(shown.match(/.*(NaN|undefined|Infinity|∞|\[object).*/)?.[0], undefined, 'a figure is missing');
  assert.equal(await browser.run(() => document.querySelectorAll('script, img, iframe').length), 2, 'a name has become markup');
}

async function checkMap(browser) {
  const spot = await browser.run(spotOnFirstRoute);
  assert.ok(spot, 'the first route is not on the map');
  await browser.mouse('mouseMoved', spot);
  await browser.drag(spot, spot);
  assert.equal(await browser.count('.route[aria-pressed=true]'), 1, 'a click on the map picks no route');
  const moves = {
    zoom: () => browser.mouse('mouseWheel', spot, { deltaX: 0, deltaY: -300 }),
    pan: () => browser.drag(spot, { x: spot.x + 40, y: spot.y + 30 }),
  };
  for (const [name, move] of Object.entries(moves)) {
    const before = await browser.picture();
    await move();
    assert.ok(before !== await browser.picture(), `the map does not ${name}`);
  }
  await browser.click('#show-all');
  assert.equal(await browser.count('.route[aria-pressed=true]'), 0, 'the route stays picked');
}

async function checkPicking(browser) {
  await browser.click('.route');
  assert.ok(await browser.count('.trip'), 'a picked route shows no trip');
  assert.equal(await browser.count('.lane[aria-pressed=true]'), 1, 'the timeline does not follow the pick');
  await browser.click('.trip summary');
  assert.ok(await browser.count('.trip td'), 'an opened trip shows no stop');
  await checkText(browser);
}

async function checkChoices(browser) {
  if (await browser.count('#days button') > 1) {
    const before = await browser.text('#days [aria-pressed=true]');
    await browser.click('#days [aria-pressed=false]');
    assert.notEqual(await browser.text('#days [aria-pressed=true]'), before, 'another day cannot be picked');
  }
  if (await browser.count('#front .point') > 1) {
    const routes = () => browser.run(() => document.querySelector('#totals').innerText + document.querySelector('#route-list').innerText);
    const before = await routes();
    await browser.click('#front .point:nth-last-of-type(2)');
    assert.notEqual(await routes(), before, 'a point of the front does not show its plan');
  }
  await checkText(browser);
}

async function check(browser, report, { screenshot, height }) {
  await browser.open(pathToFileURL(report).href, Number(height));
  await checkText(browser);
  if (screenshot) await browser.screenshot(`${screenshot}.png`);
  if (await browser.count('.route')) {
    if (await browser.count('#map canvas')) await checkMap(browser);
    await checkPicking(browser);
    if (screenshot) await browser.screenshot(`${screenshot}-picked.png`);
  }
  await checkChoices(browser);
}

const options = { screenshot: { type: 'string' }, height: { type: 'string', default: '1000' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (positionals.length !== 1) {
  console.error('usage: check-report.mjs REPORT.html [--screenshot PREFIX] [--height PIXELS]');
  process.exit(2);
}
const browser = new Browser();
const timeUp = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, 'the page does not answer').unref());
const failure = await Promise.race([check(browser, positionals[0], values).catch((error) => error.message), browser.ended, timeUp]);
await browser.close();
const faults = [...browser.complaints, failure].filter(Boolean);
faults.forEach((fault) => console.error(`${positionals[0]}: ${fault}`));
if (!faults.length) console.log(`${positionals[0]}: ok`);
process.exit(faults.length ? 1 : 0);
