// Starts blade-studio and a headless Chromium, and works the page as a user does.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';

const PATIENCE = 120_000; // ms; other tests share the machine

/** Runs a command line, and returns what it printed. */
export const shell = (command) => execFileSync('bash', ['-o', 'pipefail', '-c', command], { encoding: 'utf8' });

export function launch() {
  return chromium.launchPersistentContext('', {
    executablePath: shell('command -v "${BP_CHROMIUM:-chromium}"').trim(),
    args: [
      '--use-angle=swiftshader',
      '--disable-gpu-compositing',
      '--disable-gpu-rasterization',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
    timeout: PATIENCE,
  });
}

export class Studio {
  /** Errors of the page, and requests that left its server. */
  mishaps = [];

  /** WebGL in software is slow, so the page gets none unless it is to draw. */
  static async open(browser, input, { webgl = false, viewport = { width: 1366, height: 768 } } = {}) {
    const studio = new Studio();
    studio.server = spawn('blade-studio', ['--no-open', '--quiet', input], { stdio: ['ignore', 'pipe', 'inherit'] });
    process.once('exit', () => studio.server.kill());
    for await (studio.url of createInterface(studio.server.stdout)) break;
    assert.ok(studio.url, `blade-studio did not start on ${input}`);
    const page = (studio.page = await browser.newPage());
    await page.setViewportSize(viewport);
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => studio.mishaps.push(error.stack));
    page.on('console', (message) => {
      const isRefusal = /status of 4(00|09|22)/.test(message.text());
      if (message.type() === 'error' && !isRefusal) studio.mishaps.push(message.text());
    });
    page.on('request', (request) => request.url().startsWith(studio.url) || studio.mishaps.push(request.url()));
    if (!webgl) await page.addInitScript('HTMLCanvasElement.prototype.getContext = () => null');
    await page.goto(studio.url);
    await studio.rest();
    await studio.drawn();
    return studio;
  }

  async close() {
    await this.page.close();
    this.server.kill();
    assert.deepEqual(await once(this.server, 'exit'), [0, null]);
    assert.deepEqual(this.mishaps, []);
  }

  /** Waits until the server has answered everything. */
  async rest() {
    const isIdle = () => document.body.getAttribute('aria-busy') === 'false';
    while (!this.mishaps.length && !(await this.page.evaluate(isIdle))) await this.page.waitForTimeout(25);
    assert.deepEqual(this.mishaps, []);
  }

  drawn() {
    return this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  }

  /** The pixel of a handle. */
  async placeOf(pane, name) {
    const box = await this.page.locator(`#${pane} .handle[data-name="${name}"] .reach`).boundingBox();
    return [box.x + box.width / 2, box.y + box.height / 2];
  }

  /** Drags a handle through each of the offsets in pixels, and returns by how many it has moved. */
  async drag(pane, name, ...offsets) {
    const [x, y] = await this.placeOf(pane, name);
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
    for (const [across, down] of offsets) {
      await this.page.mouse.move(x + across, y + down);
      await this.rest();
    }
    const [endX, endY] = await this.placeOf(pane, name);
    await this.page.mouse.up();
    await this.rest();
    return [endX - x, endY - y];
  }

  async type(selector, text) {
    await this.page.fill(selector, text);
    await this.press('Enter');
  }

  async press(keys) {
    await this.page.keyboard.press(keys);
    await this.rest();
  }

  async click(selector) {
    await this.page.click(selector);
    await this.rest();
  }

  async choose(selector, value) {
    await this.page.selectOption(selector, value);
    await this.rest();
  }

  async number(selector) {
    return Number(await this.page.inputValue(selector));
  }

  text(selector) {
    return this.page.textContent(selector);
  }
}

/** The selector of a field in the input panel. */
export const field = (name) => `[name="${name}"]`;
