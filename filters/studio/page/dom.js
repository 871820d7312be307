// Making elements. Text goes in as text nodes and attribute values only, and is never parsed as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * What is unchanged is left alone, here and in setText, so that the browser need not lay it out again.
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 */
export function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes))
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = assign(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} [attributes]
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = assign(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${type.name} #${id}`);
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @param {string} title
 * @param {string} path in a square of 12
 * @param {() => void} action
 */
export function iconButton(title, path, action) {
  const picture = svg('svg', { width: 12, height: 12 }, svg('path', { d: path }));
  const button = html('button', { class: 'icon', title, 'aria-label': title }, picture);
  button.onclick = action;
  return button;
}

/** @param {HTMLElement} pane */
export function enlargeButton(pane) {
  return iconButton('Enlarge or restore', 'M7 1h4v4M11 1 7 5M5 11H1V7M1 11l4-4', () =>
    part('views').classList.toggle('single', pane.classList.toggle('enlarged')),
  );
}

/**
 * Fills `holder` with a button for each choice, and returns the function that marks one as pressed.
 * @template {string} T
 * @param {HTMLElement} holder
 * @param {[T, string][]} choices each value and its label
 * @param {(value: T) => void} choose
 * @returns {(value: string) => void}
 */
export function segments(holder, choices, choose) {
  const buttons = choices.map(([value, label]) => {
    const button = html('button', { value }, label);
    button.onclick = () => choose(value);
    return button;
  });
  holder.replaceChildren(...buttons);
  return (value) => buttons.forEach((button) => assign(button, { 'aria-pressed': String(button.value === value) }));
}

/** A text box with its unit. Enter or leaving it takes what was typed, Escape drops that, and Up and Down step it. */
export class Entry {
  #shown = '';
  #typed = false;
  #unit = html('span');

  /**
   * @param {Attributes} attributes of the input
   * @param {(text: string) => void} take
   */
  constructor(attributes, take) {
    this.input = html('input', { autocomplete: 'off', spellcheck: 'false', ...attributes });
    this.element = html('span', { class: 'entry' }, this.input, this.#unit);
    const commit = () => {
      if (!this.#typed) return;
      this.#typed = false;
      take(this.input.value.trim());
    };
    this.input.oninput = () => (this.#typed = true);
    this.input.onblur = commit;
    this.input.onfocus = () => this.input.select();
    this.input.onkeydown = (event) => {
      const isUndo = this.#typed && event.key === 'z' && (event.ctrlKey || event.metaKey);
      if (isUndo) event.preventDefault();
      if (isUndo || event.key === 'Escape') this.#restore();
      if (event.key === 'ArrowUp' || event.key === 'ArrowDown') this.#step(event);
      if (['Enter', 'ArrowUp', 'ArrowDown'].includes(event.key)) commit();
    };
    this.input.addEventListener('commit', commit);
  }

  #restore() {
    this.#typed = false;
    this.input.value = this.#shown;
    this.input.removeAttribute('aria-invalid');
  }

  /**
   * By one in the last digit that is shown.
   * @param {KeyboardEvent} event
   */
  #step(event) {
    const match = /^-?\d+(?:\.(\d*))?$/.exec(this.input.value);
    if (!match || this.input.readOnly) return;
    const decimals = match[1]?.length ?? 0;
    const step = (event.key === 'ArrowUp' ? 1 : -1) * (event.shiftKey ? 10 : 1) * 10 ** -decimals;
    this.input.value = (Number(match[0]) + step).toFixed(decimals);
    this.#typed = true;
    event.preventDefault();
  }

  /**
   * What is being typed is left alone.
   * @param {string} value
   * @param {string} unit
   * @param {boolean} settable
   */
  show(value, unit, settable) {
    this.#shown = value;
    setText(this.#unit, unit);
    this.input.toggleAttribute('readonly', !settable);
    assign(this.input, { tabindex: settable ? 0 : -1 });
    this.input.removeAttribute('aria-invalid');
    if (this.#typed || this.input.value === value) return;
    const selected = document.activeElement === this.input && this.input.selectionStart !== this.input.selectionEnd;
    this.input.value = value;
    if (selected) this.input.select();
  }
}

/** Takes what is being typed in an Entry, as Enter would. */
export function commitTyping() {
  document.activeElement?.dispatchEvent(new Event('commit'));
}

/** A place for the cause of a refusal. */
export const faultBox = () => html('div', { class: 'fault', role: 'alert' });

export function clearFaults() {
  for (const box of document.querySelectorAll('.fault')) setText(box, '');
}

/**
 * @param {string} text
 * @param {boolean} [bad]
 */
export function say(text, bad = false) {
  const status = assign(part('status'), { title: text });
  setText(status, text);
  status.classList.toggle('bad', bad);
}

/**
 * @param {string} question
 * @param {string[]} answers the first is the safe one, which Escape gives too
 * @returns {Promise<string>}
 */
export function ask(question, answers) {
  const dialog = find('question', HTMLDialogElement);
  part('question-text').textContent = question;
  part('answers').replaceChildren(...answers.map((value) => html('button', { value }, value)));
  dialog.returnValue = answers[0];
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
