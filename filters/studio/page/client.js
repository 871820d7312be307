// Talks to the server, one request at a time, and hands each new state to the views.

import { Decoder } from './decoder.js';
import { clearFaults, part, say } from './dom.js';

/** @import { Arguments, State } from './types.js' */

/**
 * @typedef {object} Reply
 * @property {string} [fault] why it was refused
 * @property {boolean} [conflict] it would have replaced a file that another program wrote
 * @property {string} [written]
 * @property {boolean} [overtaken]
 */

/**
 * @typedef {object} Job
 * @property {string} route
 * @property {Arguments} values
 * @property {Blob | undefined} body
 * @property {(reply: Reply) => void} resolve
 */

const READING_ROUTES = new Set(['state', 'watch']);

export class Client {
  /** How the scene is to be made; it goes with every request. */
  view = { show: 'shaded', streams: false, fillet: /** @type {string | undefined} */ (undefined), both: false };
  /** @type {((state: State) => void)[]} */
  #listeners = [];
  /** @type {Job[]} */
  #waiting = [];
  #busy = false;
  #decoder = new Decoder();

  /** @param {(state: State) => void} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /**
   * A move that is still waiting gives way to the next of its gesture, so a slow design never lags behind the mouse.
   * @param {string} route
   * @param {Arguments} [values]
   * @param {Blob} [body]
   * @returns {Promise<Reply>}
   */
  request(route, values = {}, body = undefined) {
    if (values.gesture && this.#waiting.at(-1)?.values.gesture === values.gesture) this.#waiting.pop();
    return new Promise((resolve) => {
      this.#waiting.push({ route, values, body, resolve });
      if (!this.#busy) void this.#work();
    });
  }

  /**
   * A refusal's cause is shown in `place`. Resolves to whether the edit was made.
   * @param {Arguments} values
   * @param {HTMLElement} place
   */
  async edit(values, place) {
    const { fault } = await this.request('edit', values);
    if (fault) {
      clearFaults();
      place.textContent = fault;
    }
    return !fault;
  }

  /** After a drag, during which the fillet and the finer shading were left out. */
  settle() {
    if (this.view.show !== 'shaded' || this.view.fillet) void this.request('state');
  }

  async #work() {
    this.#busy = true;
    document.body.setAttribute('aria-busy', 'true');
    try {
      for (let job; (job = this.#waiting.shift());) job.resolve(await this.#perform(job));
    } finally {
      this.#busy = false;
      document.body.setAttribute('aria-busy', 'false');
    }
  }

  /**
   * @param {Job} job
   * @returns {Promise<Reply>}
   */
  async #perform(job) {
    const start = performance.now();
    const reply = await this.#fetch(job);
    if (!reply.scene) return reply;
    this.#decoder.decode(reply);
    if (job.route !== 'state' && job.route !== 'save') clearFaults();

    for (const listener of this.#listeners) listener(/** @type {State} */ (reply));
    if (job.route !== 'edit') return reply;
    say('');
    part('timing').textContent = `updated in ${(performance.now() - start).toFixed(0)} ms`;
    return reply;
  }

  /**
   * @param {Job} job
   * @returns {Promise<Reply & Partial<State>>}
   */
  async #fetch({ route, values, body }) {
    const given = Object.entries({ ...this.view, ...values }).filter(([, value]) => value !== undefined);
    const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
    try {
      const response = await fetch(`${route}?${query}`, { method: READING_ROUTES.has(route) ? 'GET' : 'POST', body });
      const text = await response.text();
      if (response.headers.get('Content-Type') !== 'application/json') return { fault: text.trim() };
      return { ...JSON.parse(text), conflict: response.status === 409 };
    } catch {
      const fault = 'blade-studio does not answer; it may have been stopped';
      say(fault, true);
      return { fault };
    }
  }
}
