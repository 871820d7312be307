// What explains the 3D view: its axes, a ruler and the scale of colours.

import * as THREE from './three/build/three.module.js';
import { html, svg } from './dom.js';
import { figure, roundStep } from './ticks.js';

/** @import { Camera } from './camera.js' */
/** @import { Scale } from './types.js' */

const TRIAD = { inset: 42, arm: 26, colours: ['#c0392b', '#1e8449', '#1f5fae'] };
const LEAST_RULER = 45; // pixels

/** @param {Camera} camera */
export function triad({ lens, height }) {
  const toView = lens.quaternion.clone().inverse();
  const arms = ['x', 'y', 'z'].flatMap((name, index) => {
    const { x, y } = new THREE.Vector3().setComponent(index, TRIAD.arm).applyQuaternion(toView);
    const label = svg('text', { class: 'title', x: 1.3 * x, y: 4 - 1.3 * y, 'text-anchor': 'middle' }, name);
    return [svg('line', { x2: x, y2: -y, stroke: TRIAD.colours[index], 'stroke-width': 2 }), label];
  });
  return svg('g', { transform: `translate(${TRIAD.inset} ${height - TRIAD.inset})` }, ...arms);
}

/**
 * @param {Camera} camera
 * @param {number} unit in millimetres
 * @param {string} units
 */
export function ruler({ scale, width, height }, unit, units) {
  const length = roundStep(LEAST_RULER / (scale * unit));
  const pixels = length * unit * scale;
  return svg(
    'g',
    { transform: `translate(${width - 14 - pixels} ${height - 12})` },
    svg('path', { class: 'ruler', d: `M0-5V0H${pixels}V-5` }),
    svg('text', { class: 'title', x: pixels / 2, y: -6, 'text-anchor': 'middle' }, `${figure(length)} ${units}`),
  );
}

/**
 * @param {string} title
 * @param {Scale} scale
 */
export function legend(title, { unit, range: [low, high], colours, open }) {
  const ramp = html('div', { class: 'ramp' });
  ramp.style.background = `linear-gradient(to top, ${colours.join()})`;
  const values = [1, 0.75, 0.5, 0.25, 0].map((share) => low + share * (high - low));
  const figures = values.map((value) => html('span', {}, figure(Math.abs(value) < 1e-9 * (high - low) ? 0 : value, 4)));
  if (open) figures[0].prepend('≥ ');
  if (open) figures.at(-1)?.prepend('≤ ');
  const bar = html('div', { class: 'bar' }, ramp, html('div', { class: 'figures' }, ...figures));
  return [html('b', {}, title), html('div', {}, unit), bar];
}
