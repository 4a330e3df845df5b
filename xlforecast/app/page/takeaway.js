// What the user leaves with: files, the formula and the command line.

import { button, byId, fill, make } from "./dom.js";
import { start } from "./python.js";

const HOST = start.sheet?.host;
export const isWindows = navigator.userAgent.includes("Windows");

/** Save a file in the browser, unless it has gone back to the spreadsheet.
 * @param {{name: string, content: string, saved?: string}} file */
export function deliver({ name, content, saved }) {
  if (saved) return `It opens in ${HOST} as a new workbook, and is saved as ${saved}.`;
  const text = atob(content);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const href = URL.createObjectURL(new Blob([bytes]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `${name} is in your downloads.`;
}

/** @param {string} title @param {string} text */
function copyable(title, text) {
  const code = make("code", {}, text);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(code); // For Ctrl+C, where the browser refuses the clipboard.
    await navigator.clipboard.writeText(text);
    copy.textContent = "Copied";
  });
  return make("div", { className: "copy" }, make("div", {}, make("span", { className: "quiet" }, title), code), copy);
}

/**
 * @param {{own: boolean, formulas: Record<string, string>, command: string}} ways
 * @param {"file" | "paste" | "sheet"} source Where the data came from.
 * @param {string} name
 */
export function showWays({ own, formulas, command }, source, name) {
  const offered = Object.entries(formulas).filter(([host]) => !HOST || host.endsWith(HOST));
  const cells = { file: `the cells of ${name}`, paste: "your cells, if they start at A1", sheet: "your own cells" };
  let about = `It reads ${cells[source]}, and follows them as they change.`;
  if (!own) {
    about =
      "Your cells needed tidying, or your events need cells of their own, so this reads the hidden sheets of the forecast workbook. Enter it there.";
  }
  const entering = "It needs the add-in. In Calc and older versions of Excel, finish with Ctrl+Shift+Enter.";
  fill(
    "ways",
    make("h3", {}, "As a formula"),
    make(
      "p",
      {},
      offered.length ? `${about} ${entering}` : "There is none: these data are too few or too many for one.",
    ),
    ...offered.map(([host, formula]) => copyable(host, formula)),
    make("h3", {}, "As a command"),
    make("p", {}, source === "file" ? "Run it in the folder of your file." : `First save just these cells as ${name}.`),
    copyable(isWindows ? "PowerShell" : "Terminal", command),
  );
  /** @type {HTMLDialogElement} */ (byId("repeat")).showModal();
}

if (HOST) {
  const isLesson = start.sheet?.action === "lesson";
  Object.assign(
    byId("get-workbook"),
    isLesson ? { className: "", textContent: "Workbook" } : { textContent: `Open the workbook in ${HOST}` },
  );
  if (isLesson) Object.assign(byId("get-lesson"), { className: "primary", textContent: `Open the lesson in ${HOST}` });
}
