// The page for a model: lists of its bodies, roles and history beside the 3D view.

import { ask, find, html, part, say } from './dom.js';
import { figure } from './ticks.js';

/** @import { Client } from './client.js' */
/** @import { Space } from './space.js' */
/** @import { Body, State } from './types.js' */

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/**
 * @param {string} title
 * @param {HTMLElement[]} items
 */
function list(title, items) {
  const id = title.toLowerCase();
  return items.length ? [html('section', {}, html('h3', {}, title), html('ul', { id, class: 'list' }, ...items))] : [];
}

/**
 * @param {Space} space
 * @param {string} key as the scene knows it
 * @param {(Node | string)[]} label
 */
function tick(space, key, ...label) {
  const box = html('input', { type: 'checkbox' });
  box.checked = !space.hidden.has(key);
  box.onchange = () => space.setShown(key, box.checked);
  return html('label', {}, box, ...label);
}

/**
 * @param {Space} space
 * @param {Body} body
 * @param {number} index
 */
function bodyItem(space, { name, kind, faces, volume, freeEdgeCount }, index) {
  const facts = [kind, ...(faces ? [counted(faces, 'face')] : []), ...(volume ? [`${figure(volume)} mm³`] : [])];
  const item = html('li', {}, tick(space, `body ${index}`, html('b', {}, name)), html('small', {}, facts.join(', ')));
  if (faces) item.append(html('small', { class: freeEdgeCount ? 'bad' : '' }, counted(freeEdgeCount, 'free edge')));
  return item;
}

/**
 * @param {Space} space
 * @param {Body[]} bodies
 */
function roleItems(space, bodies) {
  const colours = new Map(bodies.flatMap((body) => body.parts.map(({ role, colour }) => [role, colour])));
  return [...colours].map(([role, colour]) => {
    const swatch = html('span', { class: 'swatch' });
    swatch.style.background = colour;
    return html('li', {}, tick(space, `role ${role}`, swatch, role || 'no role'));
  });
}

/**
 * At first only the most telling bodies are shown: the fluid would hide the blade, and curves would clutter it.
 * @param {Space} space
 * @param {Body[]} bodies
 */
function chooseBodies(space, bodies) {
  const ranks = bodies.map((body) => (body.kind === 'wire' ? 0 : body.hides ? 1 : 2));
  const best = ranks.reduce((a, b) => Math.max(a, b), /** @type {number} */ (0));
  ranks.forEach((rank, index) => space.hidden[rank < best ? 'add' : 'delete'](`body ${index}`));
}

/**
 * @param {Client} client
 * @param {Space} space
 * @returns {(state: State) => void} what must see each state before the 3D view does
 */
export function startViewer(client, space) {
  const reload = find('reload', HTMLButtonElement);
  let names = '';
  reload.onclick = async () => {
    const { fault } = await client.request('reload', { show: (client.view.show = 'shaded') });
    if (fault) await ask(fault, ['Close']);
    else say('Reloaded.');
  };
  return ({ scene: { bodies }, model }) => {
    const now = JSON.stringify(bodies.map((body) => body.name));
    if (now !== names) chooseBodies(space, bodies);
    names = now;
    reload.disabled = !model?.canReload;
    part('panel').replaceChildren(
      ...list(
        'Bodies',
        bodies.map((body, index) => bodyItem(space, body, index)),
      ),
      ...list('Roles', roleItems(space, bodies)),
      ...list(
        'History',
        (model?.history ?? []).map((step) =>
          html('li', {}, ...step.split(/ (?=--)/).flatMap((words) => [html('span', {}, words), ' '])),
        ),
      ),
    );
  };
}
