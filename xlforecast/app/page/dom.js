// Making elements. Text always goes in as text, and never as HTML.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Child[]} children */
const present = (children) => children.flatMap((child) => (child ? [child] : []));

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

/** @param {string} label @param {() => void} onclick */
export const button = (label, onclick, className = "") => make("button", { type: "button", className, onclick }, label);

/**
 * Replace an element's content. If that removes the control in focus, its successor takes the focus.
 * @param {string} id
 * @param {Child[]} children
 */
export function fill(id, ...children) {
  const focused = document.activeElement;
  byId(id).replaceChildren(...present(children));
  if (focused?.id && !focused.isConnected) document.getElementById(focused.id)?.focus();
}

/** @param {number} count */
export const counted = (count) => count.toLocaleString("en");
