// Elements, made and found. Users' text only ever becomes text nodes.

/**
 * The element with this id, which must be of this class.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/** @param {string} id */
export const byId = (id) => find(id, HTMLElement);

/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
export const all = (root, selector) => Array.from(root.querySelectorAll(selector), (one) => /** @type {HTMLElement} */ (one));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes = {}, children = []) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}

/**
 * Runs `action` on a click, unless the control is switched off. One that is off can keep the focus.
 * @param {HTMLElement} control
 * @param {() => unknown} action
 */
export function onClick(control, action) {
  control.addEventListener("click", () => control.getAttribute("aria-disabled") !== "true" && action());
  return control;
}

/** @type {(control: HTMLElement, isOn: boolean) => void} */
export const enable = (control, isOn) => control.setAttribute("aria-disabled", String(!isOn));

/** @type {(children: (Node | string)[], action: () => unknown, attributes?: Record<string, string>) => HTMLElement} */
export const button = (children, action, attributes = {}) => onClick(make("button", { type: "button", ...attributes }, children), action);

/** A message, with what stands between backticks set as code. @param {string} message */
export const prose = (message) => message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? make("code", {}, [part]) : part));

/** @param {string} message */
export const sentence = (message) => prose(message.replace(/^[a-z]/, (first) => first.toUpperCase()));

let toastTimer = 0;

/** Says something briefly. @param {string} message */
export function toast(message) {
  byId("toast").replaceChildren(...sentence(message));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), 2000 + 40 * message.length);
}
