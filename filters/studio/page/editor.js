// The page for a design: its panes, its commands and their keys.

import { ask, assign, commitTyping, find, part, say, segments, setText } from './dom.js';
import { Panel } from './panel.js';
import { Plot } from './plot.js';
import { figure } from './ticks.js';

/** @import { Client } from './client.js' */
/** @import { Arguments, State } from './types.js' */

const LARGEST_UPLOAD = 1 << 20;

/** @param {string} id */
const button = (id) => find(id, HTMLButtonElement);

/**
 * Gives the plot buttons that set a field, and returns the function that marks the one in force.
 * @param {Client} client
 * @param {Plot} plot
 * @param {string} name
 * @param {[string, string][]} choices
 * @returns {(state: State) => void}
 */
function formSwitch(client, plot, name, choices) {
  const mark = segments(plot.switches, choices, (value) => void client.edit({ kind: 'set', name, value }, plot.fault));
  return ({ design }) => mark(design?.fields.find((field) => field.name === name)?.value ?? '');
}

/** @param {Client} client */
function startViews(client) {
  const panel = new Panel(client, part('panel'));
  const stacking = new Plot(client, part('stacking'), 'Streams and stacking', 'meridional');
  const section = new Plot(client, part('section'), 'Section', 'section');
  const angle = new Plot(client, part('angle'), 'Metal angle', 'angle');
  const thickness = new Plot(client, part('thickness'), 'Thickness', 'thickness');
  const markPlane = segments(
    stacking.switches,
    [
      ['meridional', 'r–z'],
      ['axial', 'r–θ'],
    ],
    (plane) => {
      markPlane(plane);
      stacking.turnTo(plane);
    },
  );
  markPlane('meridional');
  client.listen(
    formSwitch(client, section, 'camber.form', [
      ['cubic', 'Angles'],
      ['line', 'Control points'],
      ['arc', 'Arc'],
    ]),
  );
  client.listen(
    formSwitch(client, angle, 'camber.form', [
      ['metal-angle', 'Curve'],
      ['arc', 'Line'],
    ]),
  );
  client.listen(
    formSwitch(client, thickness, 'thickness.form', [
      ['values', 'Three values'],
      ['curve', 'Curve'],
    ]),
  );
  client.listen(({ design }) => {
    if (design) for (const view of [panel, stacking, section, angle, thickness]) view.show(design);
  });
}

/**
 * @param {Client} client
 * @param {string} route
 * @param {string} done what to say afterwards
 * @param {Arguments} [values]
 * @param {Blob} [body]
 */
async function command(client, route, done, values, body) {
  const { fault } = await client.request(route, values, body);
  if (fault) await ask(fault, ['Close']);
  else say(done);
}

/** @param {Client} client */
async function save(client) {
  commitTyping();
  const { fault, conflict } = await client.request('save');
  if (!fault) return say('Saved.');
  if (!conflict) return ask(fault, ['Close']);
  const answer = await ask(`${fault}.`, ['Cancel', 'Reload', 'Overwrite']);
  if (answer === 'Reload') await command(client, 'reload', 'Reloaded; Undo brings your version back.');
  if (answer === 'Overwrite') await command(client, 'save', 'Saved.', { overwrite: true });
}

/**
 * @param {Client} client
 * @param {string} format
 * @param {boolean} [overwrite]
 * @returns {Promise<void>}
 */
async function exportAs(client, format, overwrite = false) {
  const values = { part: find('part', HTMLSelectElement).value, format, overwrite };
  const { fault, conflict, written } = await client.request('export', values);
  if (!fault)
    return say(`Wrote ${written}${values.part !== 'blade' && client.view.fillet ? ', with the fillet' : ''}.`);
  const answer = await ask(fault, conflict ? ['Cancel', 'Overwrite'] : ['Close']);
  if (answer === 'Overwrite') await exportAs(client, format, true);
}

/** @param {Client} client */
function startFiles(client) {
  const upload = find('upload', HTMLInputElement);
  button('save').onclick = () => save(client);
  button('reload').onclick = () => command(client, 'reload', 'Reloaded; Undo brings your version back.');
  button('export-iges').onclick = () => exportAs(client, 'iges');
  button('export-step').onclick = () => exportAs(client, 'step');
  button('open').onclick = () => upload.click();
  upload.onchange = async () => {
    const file = upload.files?.[0];
    if (!file) return;
    const done = `Took the design from ${file.name}; Save writes it to ${part('file').textContent}.`;
    if (file.size > LARGEST_UPLOAD)
      await ask(`${file.name} is larger than 1 MiB; start blade-studio on it.`, ['Close']);
    else await command(client, 'open', done, { name: file.name }, file);
    upload.value = '';
  };
  window.onfocus = async () => {
    const { overtaken } = await client.request('watch');
    if (overtaken) say('Another program has changed the file. Reload takes its version.', true);
  };
}

/** @param {Client} client */
function startFillet(client) {
  const [wanted, radius] = [find('fillet', HTMLInputElement), find('radius', HTMLInputElement)];
  const where = find('fillet-at', HTMLSelectElement);
  const update = () => {
    client.view.fillet = wanted.checked ? radius.value.trim() || 'auto' : undefined;
    client.view.both = where.value === 'both';
    void client.request('state');
  };
  wanted.onchange = update;
  radius.onchange = where.onchange = () => {
    wanted.checked = true;
    update();
  };
  client.listen(({ fillet, design }) => {
    const placeholder = fillet?.radius && !radius.value ? figure(fillet.radius, 3) : 'auto';
    setText(part('radius-unit'), design?.units ?? '');
    assign(radius, { placeholder, 'aria-invalid': String(Boolean(fillet?.fault)) });
  });
}

/** @param {Client} client */
function startKeys(client) {
  let chosen = 0;
  client.listen(({ design }) => (chosen = design?.chosen ?? 0));
  /** @type {Record<string, (() => unknown) | undefined>} */
  const actions = {
    'Ctrl+z': () => button('undo').click(),
    'Ctrl+Shift+z': () => button('redo').click(),
    'Ctrl+y': () => button('redo').click(),
    'Ctrl+s': () => save(client),
    'Ctrl+o': () => button('open').click(),
    pageup: () => client.request('choose', { section: chosen + 1 }),
    pagedown: () => client.request('choose', { section: chosen - 1 }),
  };
  document.onkeydown = (event) => {
    const held = (event.ctrlKey || event.metaKey ? 'Ctrl+' : '') + (event.shiftKey ? 'Shift+' : '');
    const action = actions[held + event.key.toLowerCase()];
    if (!action || event.defaultPrevented || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    commitTyping();
    action();
  };
}

/** @param {Client} client */
export function startEditor(client) {
  document.body.classList.add('design');
  startViews(client);
  startFiles(client);
  startFillet(client);
  startKeys(client);
  for (const route of ['undo', 'redo']) button(route).onclick = () => command(client, route, '');
  client.listen(({ design, file }) => {
    button('undo').toggleAttribute('disabled', !design?.canUndo);
    button('redo').toggleAttribute('disabled', !design?.canRedo);
    part('unsaved').toggleAttribute('hidden', !design?.unsaved);
    assign(part('download'), { download: file });
  });
}
