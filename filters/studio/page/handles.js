// The points that can be dragged, in a diagram or over the 3D view.

import { assign, setText, svg } from './dom.js';

/** @import { Client } from './client.js' */
/** @import { Arguments, DiagramName, Handle } from './types.js' */

/**
 * @typedef {object} Host
 * @property {HTMLElement} fault
 * @property {() => DiagramName} diagram
 * @property {(handle: Handle) => [number, number]} pixelOf
 * @property {(handle: Handle, x: number, y: number) => Arguments | undefined} placeAt where a move to that pixel goes
 * @property {() => void} changed the picked handle is another, or a drag has ended
 */

const DENSE = 12; // points in a curve
const LEAST_GAP = 16; // pixels between those
const SLACK = 3; // pixels that a click may move
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Handles {
  element = svg('g');
  dragging = false;
  /** @type {Map<string, {handle: Handle, node: SVGGElement}>} */
  #shown = new Map();
  #picked = '';
  #refused = svg('path', { class: 'refused', d: 'M-5-5 5 5M5-5-5 5', visibility: 'hidden' });
  /** @type {{gesture: string, handle: Handle, pixel: [number, number]} | undefined} */
  #nudging;
  #client;
  #host;

  /**
   * @param {Client} client
   * @param {Host} host
   */
  constructor(client, host) {
    this.#client = client;
    this.#host = host;
    this.element.append(this.#refused);
  }

  get picked() {
    return this.#shown.get(this.#picked)?.handle;
  }

  /**
   * Nodes are kept by name, and with them the focus and the pointer.
   * @param {Handle[]} all
   */
  show(all) {
    const handles = this.#thin(all);
    const names = new Set(handles.map((handle) => handle.name));
    for (const [name, { node }] of this.#shown) {
      if (names.has(name)) continue;
      node.remove();
      this.#shown.delete(name);
    }
    for (const handle of handles) {
      const node = this.#shown.get(handle.name)?.node ?? this.#makeNode(handle);
      const [x, y] = this.#host.pixelOf(handle);
      const picked = handle.name === this.#picked ? ' picked' : '';
      assign(node, {
        class: `handle ${handle.kind}${picked}`,
        transform: `translate(${x} ${y})`,
        'aria-label': handle.label,
      });
      setText(node.children[0], handle.label);
      this.#shown.set(handle.name, { handle, node });
    }
  }

  /**
   * Of a curve with many points, those that would lie on top of each other wait for a closer look.
   * @param {Handle[]} handles
   */
  #thin(handles) {
    const curves = handles.map(({ name }) => name.replace(/-\d+$/, ''));
    let [lastX, lastY] = [Infinity, Infinity];
    return handles.filter((handle, index) => {
      const [x, y] = this.#host.pixelOf(handle);
      const isDense = curves.lastIndexOf(curves[index]) - curves.indexOf(curves[index]) >= DENSE;
      if (isDense && handle.name !== this.#picked && Math.hypot(x - lastX, y - lastY) < LEAST_GAP) return false;
      [lastX, lastY] = [x, y];
      return true;
    });
  }

  /**
   * An edit of the picked handle.
   * @param {Arguments} values
   */
  edit(values) {
    return this.#client.edit({ diagram: this.#host.diagram(), name: this.#picked, ...values }, this.#host.fault);
  }

  /** @param {Handle} handle */
  #makeNode({ name, kind }) {
    const mark = kind === 'shift' ? svg('path', { d: 'M0-6 6 0 0 6-6 0Z' }) : svg('circle', { r: 4 });
    const reach = svg('circle', { class: 'reach', r: 9 });
    const attributes = { tabindex: 0, role: 'button', 'data-name': name };
    const node = svg('g', attributes, svg('title'), reach, assign(mark, { class: 'mark' }));
    node.onpointerdown = (event) => this.#grab(event, node, name);
    node.onkeydown = (event) => this.#press(event);
    node.onkeyup = () => this.#endNudging();
    node.ondblclick = (event) => event.stopPropagation();
    node.addEventListener('focus', () => this.#pick(name));
    node.addEventListener('blur', () => this.#endNudging());
    return this.element.appendChild(node);
  }

  /** @param {string} name */
  #pick(name) {
    this.#picked = name;
    for (const [other, { node }] of this.#shown) node.classList.toggle('picked', other === name);
    this.#host.changed();
  }

  /**
   * @param {Handle} handle as it was when the gesture began
   * @param {number} x
   * @param {number} y
   * @param {string} gesture
   */
  async #move(handle, x, y, gesture) {
    const place = this.#host.placeAt(handle, x, y);
    if (!place) return;
    const made = await this.edit({ kind: 'move', name: handle.name, ...place, gesture, rough: true });
    assign(this.#refused, {
      visibility: made || !this.dragging ? 'hidden' : 'visible',
      transform: `translate(${x} ${y})`,
    });
  }

  #release() {
    this.dragging = false;
    assign(this.#refused, { visibility: 'hidden' });
    this.#client.settle();
    this.#host.changed();
  }

  /**
   * @param {PointerEvent} down
   * @param {SVGGElement} node
   * @param {string} name
   */
  #grab(down, node, name) {
    const handle = this.#shown.get(name)?.handle;
    if (!handle || down.button !== 0) return;
    const [x, y] = this.#host.pixelOf(handle);
    const gesture = crypto.randomUUID();
    down.stopPropagation();
    down.preventDefault();
    node.focus({ preventScroll: true });
    this.#pick(name);
    node.setPointerCapture(down.pointerId);
    node.onpointermove = (event) => {
      const [across, along] = [event.clientX - down.clientX, event.clientY - down.clientY];
      this.dragging ||= Math.hypot(across, along) >= SLACK;
      if (this.dragging) void this.#move(handle, x + across, y + along, gesture);
    };
    node.onlostpointercapture = () => {
      node.onpointermove = null;
      if (this.dragging) this.#release();
    };
  }

  /**
   * A key that is held down is one gesture.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const handle = this.picked;
    const arrow = ARROWS[event.key];
    if (!handle) return;
    if (arrow) {
      const nudging = (this.#nudging ??= { gesture: crypto.randomUUID(), handle, pixel: this.#host.pixelOf(handle) });
      const step = event.shiftKey ? 10 : 1;
      nudging.pixel = [nudging.pixel[0] + step * arrow[0], nudging.pixel[1] + step * arrow[1]];
      this.dragging = true;
      void this.#move(nudging.handle, ...nudging.pixel, nudging.gesture);
    } else if (event.key === 'Insert' || event.key === 'Delete') {
      void this.edit({ kind: event.key === 'Insert' ? 'add-point' : 'remove-point' });
    } else {
      return;
    }
    event.preventDefault();
  }

  #endNudging() {
    if (this.#nudging) this.#release();
    this.#nudging = undefined;
  }
}
