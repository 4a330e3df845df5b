// The form of settings, which holds them all, and the messages that name its controls.

/** @import {Settings, State, Upload} from "./types.js" */
import { button, byId, fill, inputById, make } from "./dom.js";

const form = /** @type {HTMLFormElement} */ (byId("settings"));
const controls = new Map(
  [...form.querySelectorAll("[name]")].map((each) => {
    const control = /** @type {HTMLInputElement} */ (each);
    return [control.name, control];
  }),
);
/** The other files that a forecast can take, by the option that each one sets. */
const FILES = { budget: "Budget", previous: "Last month's workbook", holidays: "Your own events" };
const PLACEHOLDER = /⟦([a-z_]+)(?:=(true|false|"(?:[^"\\]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"))?⟧/;
const TYPING_MILLISECONDS = 200;

/** @type {Record<string, Upload>} */
let files = {};

/** @returns {State} */
export function state() {
  /** @type {Settings} */
  const settings = {};
  for (const [name, control] of controls) {
    const text = control.validity.badInput ? "not a number" : control.value.trim();
    if (text) settings[name] = name === "dayfirst" ? text === "true" : text;
  }
  return { files, settings };
}

/** Put everything as given, and announce it. @param {State} wanted */
export function setState(wanted) {
  files = wanted.files;
  for (const [name, control] of controls) control.value = String(wanted.settings[name] ?? "");
  announce();
}

/** @param {Settings} changes */
export const change = (changes) => setState({ files, settings: { ...state().settings, ...changes } });

const stretches = () =>
  String(state().settings.ignore ?? "")
    .split(";")
    .filter(Boolean);

/** @param {string} stretch */
export const ignore = (stretch) => change({ ignore: [...new Set([...stretches(), stretch])].join(";") });

/** @param {string} id @param {string} text @param {string} successor @param {() => void} remove */
function chip(id, text, successor, remove) {
  const onclick = () => {
    remove();
    byId(successor).focus();
  };
  return make("button", { type: "button", id, className: "chip", ariaLabel: `Remove ${text}`, onclick }, text);
}

/** @param {string} role @param {string} title */
function fileRow(role, title) {
  const { [role]: file, ...others } = files;
  const id = `file-${role}`;
  const input = make("input", { type: "file", hidden: true, id: `${id}-input` });
  input.onchange = (event) => {
    event.stopPropagation();
    form.dispatchEvent(new CustomEvent("attach", { detail: { role, file: input.files?.[0] } }));
    input.value = "";
  };
  const add = Object.assign(
    button("Add a file", () => input.click(), "link"),
    { id, ariaLabel: `${title}: add a file` },
  );
  const remove = () => setState({ ...state(), files: others });
  return make(
    "div",
    { className: "file" },
    make("span", {}, title),
    file ? chip(id, file.name, id, remove) : add,
    input,
  );
}

function announce() {
  const chips = stretches().map((each, at) => {
    const remove = () => change({ ignore: stretches().toSpliced(at, 1).join(";") });
    return make("li", {}, chip(`ignored-${at}`, each.replace("..", " to "), "new-ignore", remove));
  });
  fill("ignored", ...chips);
  fill("files", ...Object.entries(FILES).map(([role, title]) => fileRow(role, title)));
  form.dispatchEvent(new Event("settled"));
}

/** The control that the user sees for an option. @param {string} name */
const controlOf = (name) =>
  name === "ignore" ? inputById("new-ignore") : (controls.get(name) ?? document.getElementById(`file-${name}`));

/** @param {string} name */
export function titleOf(name) {
  const other = { output: "the download", series: "the list of series" }[name] ?? name.replaceAll("_", " ");
  return controlOf(name)?.closest("label, .file")?.firstElementChild?.textContent ?? other;
}

/** @param {HTMLElement} control */
function reveal(control) {
  control.closest("details")?.setAttribute("open", "");
  control.focus();
}

/**
 * A message from Python. An option in it becomes a link to its control or, with a value, a button that sets it.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function message(text) {
  const found = PLACEHOLDER.exec(text);
  if (!found) return [text];
  const [whole, name, json] = found;
  const control = controlOf(name);
  /** @type {Node | string} */
  let shown = control ? button(titleOf(name), () => reveal(control), "link") : titleOf(name);
  if (json && controls.has(name)) {
    const value = JSON.parse(json);
    const words = name === "dayfirst" ? `${value ? "day" : "month"} first` : value;
    shown = button(`${titleOf(name)}: ${words}`, () => change({ [name]: value }), "apply");
  }
  return [text.slice(0, found.index), shown, ...message(text.slice(found.index + whole.length))];
}

/** @param {string[]} texts */
export const listed = (texts) =>
  texts.map((text) => make("li", {}, ...message(text[0].toUpperCase() + text.slice(1).replace(/\.?$/, "."))));

/** Mark the control that a problem opens with, or none. @param {string} problem */
export function blame(problem) {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.ariaInvalid = null;
  const control = controlOf(/^⟦([a-z_]+)/.exec(problem)?.[1] ?? "");
  if (control) control.ariaInvalid = "true";
}

let typing = 0;
form.oninput = (event) => {
  clearTimeout(typing);
  if (/** @type {HTMLInputElement} */ (event.target).type === "number")
    typing = setTimeout(announce, TYPING_MILLISECONDS);
};
form.onchange = (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.id === "new-ignore" && control.value.trim()) {
    const stretch = control.value.trim();
    control.value = "";
    ignore(stretch);
  } else if (control.name) form.dispatchEvent(new Event("settled"));
};
form.onsubmit = (event) => event.preventDefault();
byId("reset").onclick = () => setState({ files, settings: {} });
announce();
