// The first screen and the help: every way for data to come in.

/** @import {Settings} from "./types.js" */
import { byId, fill, inputById, make } from "./dom.js";
import { start } from "./python.js";

/** @typedef {"file" | "paste" | "sheet"} Source */

/** @param {string} address @param {string} name */
async function fetchFile(address, name) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${name} could not be fetched: load this page again.`);
  return new File([await response.blob()], name);
}

/** @param {boolean} isShown */
export function showWelcome(isShown) {
  byId("start").hidden = !isShown;
  byId("work").hidden = byId("other").hidden = isShown;
  scrollTo(0, 0);
}

async function showHelp() {
  /** @type {HTMLDialogElement} */ (byId("help")).showModal();
  /** @type {string[][]} */
  const functions = await (await fetch("functions.json")).json();
  fill("functions", ...functions.flatMap(([call, summary]) => [make("dt", {}, call), make("dd", {}, summary)]));
}

/** @param {(file: File | Promise<File>, source: Source, settings?: Settings) => void} open */
export async function welcome(open) {
  const picker = inputById("data");
  byId("choose").onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files?.[0]) open(picker.files[0], "file");
    picker.value = "";
  };
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = (event) => event.relatedTarget || document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    open(event.dataTransfer.files[0], "file");
  };
  document.addEventListener("paste", (event) => {
    if (event.target instanceof HTMLInputElement || !event.clipboardData) return;
    // Excel puts a picture of the cells on the clipboard too, so text comes first.
    const [text, file] = [event.clipboardData.getData("text/plain"), event.clipboardData.files[0]];
    const isTable = text.trim().includes("\n") || text.includes("\t");
    if (!isTable && byId("start").hidden) return;
    event.preventDefault();
    if (file && !isTable) open(file, "file");
    else open(new File([text.replace(/\r?\n?$/, "\n")], "pasted.txt"), "paste");
  });
  const cards = start.examples.map(({ file, title, about, credit, settings }) => {
    const onclick = () => open(fetchFile(`examples/${file}`, file), "file", settings);
    const parts = [make("strong", {}, title), make("span", {}, about), make("small", {}, credit)];
    return make("button", { type: "button", onclick }, ...parts);
  });
  fill("examples", ...cards);
  if (start.inBrowser) {
    fill("privacy", "Your file never leaves this browser: the forecast is made here, even offline.");
    const links = start.workbooks?.map(([file, title]) => make("a", { href: `workbooks/${file}` }, title)) ?? [];
    fill("workbooks", ...links.map((link) => make("li", {}, link)));
    byId("shelf").hidden = byId("browser-limits").hidden = false;
  }
  byId("other").onclick = () => {
    showWelcome(true);
    byId("back").hidden = false;
    byId("choose").focus();
  };
  byId("back").onclick = () => showWelcome(false);
  byId("ask-help").onclick = showHelp;
  fill("version", `xlforecast ${start.version}`);

  const { sheet } = start;
  if (sheet?.action === "help") showHelp();
  else if (sheet?.problem) open(Promise.reject(new Error(sheet.problem)), "sheet");
  else if (sheet) open(fetchFile("selection", sheet.name), "sheet");

  /** @type {string[][]} */
  const countries = await (await fetch("countries.json")).json();
  fill("countries", ...countries.map(([code, name]) => new Option(code, name)));
}
