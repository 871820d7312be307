// The input panel: the sections, and the values of the chosen one and of the row.

import { assign, Entry, faultBox, html } from './dom.js';

/** @import { Client } from './client.js' */
/** @import { Design, Field } from './types.js' */

/** @type {Record<string, string | undefined>} */
const GROUP_TITLES = { section: '', camber: 'Camber', thickness: 'Thickness', stack: 'Stacking' };

/** @type {Record<string, string | undefined>} */
const CHOICE_LABELS = {
  cubic: 'three angles',
  arc: 'circular arc',
  line: 'control points',
  'metal-angle': 'metal-angle curve',
  wrap: 'wrap curve',
  values: 'three values',
  between: 'between hub and shroud',
  own: 'a curve of its own',
};

/** @typedef {{nodes: HTMLElement[], show: (field: Field) => void}} Control */

/**
 * Midway to the next section, or else to the one before.
 * @param {Design} design
 */
function freeSpan({ sections, chosen }) {
  const next = sections[chosen + 1]?.blade === sections[chosen].blade ? chosen + 1 : chosen - 1;
  return Number(((sections[chosen].span + sections[next].span) / 2).toFixed(3));
}

export class Panel {
  #list = html('div', { id: 'sections', role: 'group', 'aria-label': 'Sections' });
  #listed = '';
  #span = html('input', { id: 'new-span', 'aria-label': 'Span of the new section', autocomplete: 'off' });
  #layout = '';
  /** @type {Map<string, Control>} */
  #controls = new Map();
  /** @type {Map<string, {section: HTMLElement, grid: HTMLElement, fault: HTMLElement}>} */
  #boxes = new Map();
  #client;
  #holder;

  /**
   * @param {Client} client
   * @param {HTMLElement} holder
   */
  constructor(client, holder) {
    this.#client = client;
    this.#holder = holder;
    const fault = faultBox();
    const add = html('button', { id: 'add-section' }, 'New at span');
    const remove = html('button', { id: 'remove-section' }, 'Remove');
    add.onclick = () => client.edit({ kind: 'add-section', value: this.#span.value.trim() }, fault);
    remove.onclick = () => client.edit({ kind: 'remove-section' }, fault);
    this.#span.onkeydown = (event) => void (event.key === 'Enter' && add.click());
    const entry = html('span', { class: 'entry' }, this.#span);
    const row = html('div', { class: 'row' }, add, entry, html('span', { class: 'gap' }), remove);
    holder.append(html('section', {}, html('h3', {}, 'Sections'), this.#list, row, fault));
  }

  /** @param {Design} design */
  show(design) {
    this.#showSections(design);
    const layout = design.fields.map((field) => field.name).join();
    if (layout !== this.#layout) this.#arrange(design.fields);
    this.#layout = layout;
    for (const field of design.fields) this.#controls.get(field.name)?.show(field);
  }

  /** @param {Design} design */
  #showSections(design) {
    const listed = JSON.stringify([design.sections, design.chosen]);
    if (listed === this.#listed) return;
    const focused = this.#list.contains(document.activeElement);
    const buttons = design.sections.map(({ blade, name, span }, section) => {
      const owner = blade === 'blade' ? '' : `${blade}: `;
      const label = html('span', { class: name ? '' : 'unnamed' }, owner + (name ?? `section ${section + 1}`));
      const pressed = { 'aria-pressed': String(section === design.chosen) };
      const button = html('button', pressed, label, html('span', {}, `span ${span.toFixed(2)}`));
      button.onclick = () => this.#client.request('choose', { section });
      return button;
    });
    this.#listed = listed;
    this.#list.replaceChildren(...buttons);
    this.#span.value = String(freeSpan(design));
    buttons[design.chosen].scrollIntoView({ block: 'nearest' });
    if (focused) buttons[design.chosen].focus();
  }

  /**
   * Controls are kept by name, and with them what is being typed.
   * @param {Field[]} fields
   */
  #arrange(fields) {
    const focused = document.activeElement;
    for (const { section } of this.#boxes.values()) section.hidden = true;
    for (const group of new Set(fields.map((field) => field.group))) {
      const { section, grid, fault } = this.#boxFor(group);
      const title = GROUP_TITLES[group] ?? group;
      const nodes = fields
        .filter((field) => field.group === group)
        .flatMap((field) => this.#controlFor(field, fault).nodes);
      grid.replaceChildren(...(title ? [html('h3', {}, title)] : []), ...nodes);
      section.hidden = false;
    }
    if (focused instanceof HTMLElement && this.#holder.contains(focused)) focused.focus();
  }

  /** @param {string} group */
  #boxFor(group) {
    let box = this.#boxes.get(group);
    if (box) return box;
    const [grid, fault] = [html('div', { class: 'fields' }), faultBox()];
    box = { section: this.#holder.appendChild(html('section', { 'data-group': group }, grid, fault)), grid, fault };
    this.#boxes.set(group, box);
    return box;
  }

  /**
   * @param {Field} field
   * @param {HTMLElement} fault
   */
  #controlFor({ name, label, choices }, fault) {
    /** @param {string} value */
    const set = (value) => this.#client.edit({ kind: 'set', name, value }, fault);
    const control = this.#controls.get(name) ?? (choices ? makeChoice : makeEntry)(name, label, set);
    this.#controls.set(name, control);
    return control;
  }
}

/**
 * @param {string} name
 * @param {string} label
 * @param {(value: string) => Promise<boolean>} set
 * @returns {Control}
 */
function makeEntry(name, label, set) {
  const entry = new Entry({ id: name, name }, async (text) => {
    if (!(await set(text))) assign(entry.input, { 'aria-invalid': 'true' });
  });
  return {
    nodes: [html('label', { for: name }, label), entry.element],
    show({ value, unit, settable, stated }) {
      entry.show(value, unit, settable);
      entry.element.classList.toggle('derived', !stated);
      assign(entry.element, {
        title: stated ? '' : `Not stated in the file${settable ? '; type a value to state it' : ''}`,
      });
    },
  };
}

/**
 * @param {string} name
 * @param {string} label
 * @param {(value: string) => Promise<boolean>} set
 * @returns {Control}
 */
function makeChoice(name, label, set) {
  const isForm = name.endsWith('.form');
  const select = html('select', { id: name, name, class: isForm ? 'form' : '', 'aria-label': label });
  let shown = '';
  let listed = '';
  select.onchange = async () => {
    if (!(await set(select.value))) select.value = shown;
  };
  return {
    nodes: isForm ? [select] : [html('label', { for: name }, label), select],
    show({ value, choices }) {
      const words = [...new Set([...(choices ?? '').split(' '), value])];
      if (words.join() !== listed)
        select.replaceChildren(...words.map((word) => html('option', { value: word }, CHOICE_LABELS[word] ?? word)));
      listed = words.join();
      if (select.value !== value) select.value = value;
      shown = value;
    },
  };
}
