// A pane that draws one of the library's diagrams on labelled axes, and lets its points be dragged or typed.

import { assign, enlargeButton, Entry, faultBox, html, iconButton, setText, svg } from './dom.js';
import { Handles } from './handles.js';
import { figure, roundTo, ticks } from './ticks.js';

/** @import { Client } from './client.js' */
/** @import { Design, Diagram, DiagramName, Handle, Line } from './types.js' */

const MARGIN = { left: 50, right: 8, top: 19, bottom: 33 };
const PADDING = 13; // pixels between the frame and the axes
const TICK_GAP = { x: 48, y: 28 };
const LEAST_FILL = 0.45; // of the axes: a frame that has shrunk below this is fitted again
const MOST_ZOOM = 1e3;
const FINEST = 0.7; // pixels

/**
 * @param {string} label
 * @param {string} unit
 */
const titled = (label, unit) => (unit ? `${label} (${unit})` : label);

export class Plot {
  /** For the buttons that choose a form. */
  switches = html('div', { class: 'segments', role: 'group' });
  fault = faultBox();
  /** @type {Design | undefined} */
  #design;
  #name;
  /** The place at the middle of the axes, and pixels to a unit. */
  #view = { x: 0, y: 0, scaleX: 1, scaleY: 1 };
  #fittedTo = '';
  #drawnFor = '';
  /** @type {Line[]} */
  #drawn = [];
  #zoom = 1;
  #steered = false;
  #width = 0;
  #height = 0;

  #axes = svg('g');
  #lines = svg('g');
  #caption = svg('text', { class: 'caption', 'text-anchor': 'end' });
  #area = svg('svg', { x: MARGIN.left, y: MARGIN.top });
  #canvas = svg('svg');
  #stage = html('div', { class: 'stage' }, this.#canvas, this.fault);
  #label = html('span', { class: 'point' });
  #entries = [0, 1].map((axis) => new Entry({ name: axis ? 'y' : 'x' }, (text) => this.#type(axis, text)));
  #listButtons;
  #handles;

  /**
   * @param {Client} client
   * @param {HTMLElement} pane
   * @param {string} title
   * @param {DiagramName} name
   */
  constructor(client, pane, title, name) {
    this.#name = name;
    this.#handles = new Handles(client, {
      fault: this.fault,
      diagram: () => this.#name,
      pixelOf: ({ at }) => this.#pixel(...at),
      placeAt: (handle, x, y) => this.#placeAt(handle, x, y),
      changed: () => this.#draw(),
    });
    this.#listButtons = [
      iconButton('Add a point (Insert)', 'M6 1v10M1 6h10', () => void this.#handles.edit({ kind: 'add-point' })),
      iconButton('Remove the point (Delete)', 'M1 6h10', () => void this.#handles.edit({ kind: 'remove-point' })),
    ];
    const fit = iconButton('Fit (double click)', 'M1 4V1h3M8 1h3v3M11 8v3H8M4 11H1V8', () => this.#reset());
    this.#area.append(this.#lines, this.#handles.element);
    this.#canvas.append(this.#axes, this.#caption, this.#area);
    pane.append(
      html(
        'header',
        {},
        html('h2', {}, title),
        this.switches,
        html('span', { class: 'gap' }),
        fit,
        enlargeButton(pane),
      ),
      this.#stage,
      html('footer', {}, this.#label, ...this.#entries.map((entry) => entry.element), ...this.#listButtons),
    );
    this.#stage.ondblclick = () => this.#reset();
    this.#stage.onpointerdown = (event) => this.#pan(event);
    this.#stage.addEventListener('wheel', (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => this.#resize()).observe(this.#stage);
  }

  /** @param {Design} design */
  show(design) {
    this.#design = design;
    this.#draw();
  }

  /** @param {DiagramName} name */
  turnTo(name) {
    this.#name = name;
    this.#reset();
  }

  #reset() {
    this.#steered = false;
    this.#fittedTo = '';
    this.#draw();
  }

  #resize() {
    this.#width = this.#stage.clientWidth - MARGIN.left - MARGIN.right;
    this.#height = this.#stage.clientHeight - MARGIN.top - MARGIN.bottom;
    this.#reset();
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {[number, number]}
   */
  #pixel(x, y) {
    const view = this.#view;
    return [this.#width / 2 + (x - view.x) * view.scaleX, this.#height / 2 - (y - view.y) * view.scaleY];
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {[number, number]}
   */
  #place(x, y) {
    const view = this.#view;
    return [view.x + (x - this.#width / 2) / view.scaleX, view.y - (y - this.#height / 2) / view.scaleY];
  }

  /**
   * No finer than a pixel, and the same as before along an axis in which the handle has not moved.
   * @param {Handle} handle
   * @param {number} pixelX
   * @param {number} pixelY
   */
  #placeAt({ at }, pixelX, pixelY) {
    const scales = [this.#view.scaleX, this.#view.scaleY];
    const [x, y] = this.#place(pixelX, pixelY).map((value, axis) =>
      Math.abs(value - at[axis]) * scales[axis] < 0.5 ? at[axis] : roundTo(value, 1 / scales[axis]),
    );
    return { x, y };
  }

  /**
   * The axes stay put while a point is dragged, and afterwards for as long as they suit.
   * @param {Diagram} diagram
   */
  #keepInView({ frame: [left, bottom, right, top], aspect, axes, units }) {
    const subject = [this.#name, this.#name === 'section' ? this.#design?.chosen : '', axes, units].join();
    const [[x0, y0], [x1, y1]] = [this.#pixel(left, top), this.#pixel(right, bottom)];
    const fills = [(x1 - x0) / this.#width, (y1 - y0) / this.#height];
    const inside = x0 >= 0 && y0 >= 0 && x1 <= this.#width && y1 <= this.#height;
    const suits = inside && (aspect ? Math.max(...fills) : Math.min(...fills)) > LEAST_FILL;
    if (this.#handles.dragging || (subject === this.#fittedTo && (suits || this.#steered))) return;
    const least = units.includes('°') && !aspect ? 4 : 1e-9; // degrees, so that a level line has room round it
    let scaleX = (this.#width - 2 * PADDING) / Math.max(right - left, units[0] === '°' ? least : 1e-9);
    let scaleY = (this.#height - 2 * PADDING) / Math.max(top - bottom, least);
    if (aspect) {
      scaleX = Math.min(scaleX, scaleY * aspect);
      scaleY = scaleX / aspect;
    }
    this.#view = { x: (left + right) / 2, y: (bottom + top) / 2, scaleX, scaleY };
    this.#fittedTo = subject;
    this.#steered = false;
    this.#zoom = 1;
  }

  /** @param {Diagram} diagram */
  #drawAxes({ axes, units }) {
    const [width, height] = [this.#width, this.#height];
    const [[left, top], [right, bottom]] = [this.#place(0, 0), this.#place(width, height)];
    const marks = [];
    let grid = '';
    for (const value of ticks(left, right, width / TICK_GAP.x)) {
      const [x] = this.#pixel(value, 0);
      grid += `M${x} 0V${height}`;
      marks.push(svg('text', { x, y: height + 13, 'text-anchor': 'middle' }, figure(value)));
    }
    for (const value of ticks(bottom, top, height / TICK_GAP.y)) {
      const [, y] = this.#pixel(0, value);
      grid += `M0 ${y}H${width}`;
      marks.push(svg('text', { x: -4, y: y + 3.5, 'text-anchor': 'end' }, figure(value)));
    }
    const title = { class: 'title', 'text-anchor': 'middle' };
    assign(this.#axes, { transform: `translate(${MARGIN.left} ${MARGIN.top})` }).replaceChildren(
      svg('path', { class: 'grid', d: grid }),
      svg('rect', { class: 'border', width, height }),
      ...marks,
      svg('text', { ...title, x: width / 2, y: height + 27 }, titled(axes[0], units[0])),
      svg('text', { ...title, transform: `translate(-37 ${height / 2}) rotate(-90)` }, titled(axes[1], units[1])),
    );
  }

  /**
   * Only those that have changed, and without the points that are too near the last to be seen.
   * @param {Line[]} lines
   */
  #drawLines(lines) {
    const nodes = this.#lines.children;
    while (nodes.length > lines.length) nodes[lines.length].remove();
    lines.forEach(({ kind, points }, index) => {
      const node = assign(nodes[index] ?? this.#lines.appendChild(svg('polyline')), { class: `line ${kind}` });
      if (this.#drawn[index]?.points === points) return;
      let [text, lastX, lastY] = ['', Infinity, Infinity];
      for (let i = 0; i < points.length; i += 3) {
        const [x, y] = this.#pixel(points[i], points[i + 1]);
        if (Math.abs(x - lastX) + Math.abs(y - lastY) < FINEST && i + 3 < points.length) continue;
        text += `${Math.round(10 * x)}e-1 ${Math.round(10 * y)}e-1 `; // whole numbers are far quicker to print
        [lastX, lastY] = [x, y];
      }
      node.setAttribute('points', text);
    });
    this.#drawn = lines;
  }

  /** @param {Diagram} diagram */
  #describePicked({ axes, units }) {
    const handle = this.#handles.picked;
    const title = handle?.label ?? 'Drag a point, or click it and type its place.';
    setText(assign(this.#label, { title }), title);
    this.#entries.forEach((entry, axis) => {
      entry.element.toggleAttribute('hidden', !handle);
      assign(entry.input, { title: axes[axis], 'aria-label': axes[axis] });
      if (!handle) return;
      entry.show(String(Number(handle.at[axis].toPrecision(5))), units[axis], !(axis ? handle.fixedY : handle.fixedX));
    });
    for (const button of this.#listButtons) button.toggleAttribute('hidden', !handle?.listed);
  }

  #draw() {
    const diagram = this.#design?.diagrams[this.#name];
    if (!diagram || Math.min(this.#width, this.#height) <= 2 * PADDING) return;
    this.#keepInView(diagram);
    const drawnFor = JSON.stringify([this.#view, this.#width, this.#height, this.#fittedTo]);
    if (drawnFor !== this.#drawnFor) {
      this.#drawAxes(diagram);
      this.#drawn = [];
    }
    this.#drawnFor = drawnFor;
    assign(this.#area, { width: this.#width, height: this.#height });
    setText(assign(this.#caption, { x: MARGIN.left + this.#width, y: 14 }), diagram.caption);
    this.#drawLines(diagram.lines);
    this.#handles.show(diagram.handles);
    this.#describePicked(diagram);
  }

  /**
   * @param {number} axis
   * @param {string} text
   */
  #type(axis, text) {
    const at = this.#handles.picked?.at;
    if (at) void this.#handles.edit({ kind: 'move', x: axis ? at[0] : text, y: axis ? text : at[1] });
  }

  /** @param {PointerEvent} down */
  #pan(down) {
    const start = this.#view;
    if (down.button !== 0) return;
    this.#stage.setPointerCapture(down.pointerId);
    this.#stage.onlostpointercapture = () => (this.#stage.onpointermove = null);
    this.#stage.onpointermove = (event) => {
      const x = start.x - (event.clientX - down.clientX) / start.scaleX;
      this.#view = { ...start, x, y: start.y + (event.clientY - down.clientY) / start.scaleY };
      this.#steered = true;
      this.#draw();
    };
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const factor = 1.2 ** -Math.sign(event.deltaY);
    if (this.#handles.dragging || Math.abs(Math.log(this.#zoom * factor)) > Math.log(MOST_ZOOM)) return;
    const corner = this.#stage.getBoundingClientRect();
    const [x, y] = this.#place(event.clientX - corner.left - MARGIN.left, event.clientY - corner.top - MARGIN.top);
    const view = this.#view;
    this.#view = {
      x: x + (view.x - x) / factor,
      y: y + (view.y - y) / factor,
      scaleX: view.scaleX * factor,
      scaleY: view.scaleY * factor,
    };
    this.#zoom *= factor;
    this.#steered = true;
    this.#draw();
  }
}
