// The order of the work. Each change of data or settings cancels what was under way, and starts again.

/** @import {Settings, State} from "./types.js" */
import { button, byId, fill, make } from "./dom.js";
import { ask, hold, Problem } from "./python.js";
import { showReading } from "./reading.js";
import { clearResult, showOverview, showSubject, subjectId } from "./result.js";
import { blame, change, message, setState, state } from "./settings.js";
import { deliver, isWindows, showWays } from "./takeaway.js";
import { showWelcome, welcome } from "./welcome.js";

/** The settings that are about no one file, and so stay when another is opened. */
const LASTING = ["horizon", "level", "holidays", "year_starts"];

let work = new AbortController();
let charting = new AbortController();
/** What was last asked for, as JSON. */
let asked = "";
/** @type {State | undefined} The last state that gave a forecast. */
let good;
/** @type {Promise<unknown>} Settles once the past forecasts are made. */
let testing = Promise.resolve();
let untested = "";
/** @type {Map<string, import("./welcome.js").Source | "example">} Where each file came from, by id. */
const sources = new Map();

/** "working", "shown" once the chart is current, "tested" once all is done, or "stopped". @param {string} phase */
function setPhase(phase) {
  const isCurrent = phase === "shown" || phase === "tested";
  document.body.dataset.phase = phase;
  byId("forecast").classList.toggle("stale", !isCurrent);
  byId("downloads").toggleAttribute("disabled", !isCurrent);
}

function startAfresh() {
  work.abort();
  work = new AbortController();
  return work.signal;
}

/** @param {string} title @param {string} text @param {HTMLElement[]} actions */
function stop(title, text, actions, isQuestion = true) {
  const back = good;
  const isOtherFile = back?.files.data.id !== state().files.data?.id || !asked;
  const undo =
    back &&
    button(isOtherFile ? `Back to ${back.files.data.name}` : "Undo the change", () => {
      asked = "";
      setState(back);
    });
  const other = !back && !actions.length && button("Choose other data", () => byId("other").click());
  const buttons = make("div", { className: "buttons" }, ...actions, undo, other);
  fill("problem", make("h2", {}, title), make("p", {}, ...message(text)), buttons);
  Object.assign(byId("problem"), { hidden: false, className: isQuestion ? "card question" : "card" });
  byId("problem").scrollIntoView({ block: "nearest" });
  setPhase("stopped");
}

/** A message as a sentence, with any setting that it opens with as its control. @param {unknown} error */
function worded(error) {
  const text = (error instanceof Error ? error.message : String(error))
    .replace(/^(horizon|level|service|period|holidays|ignore)\b(?=,| is| has| must)/, "⟦$1⟧")
    .replace(/\.?$/, ".");
  return /^\S+\.\w/.test(text) ? text : text[0].toUpperCase() + text.slice(1); // A file's name keeps its case.
}

/** @param {unknown} error */
function showProblem(error) {
  const answers = (error instanceof Problem && error.question?.alternatives) || [];
  const text = worded(error);
  blame(text);
  if (!answers.length) return stop("This needs a change", text, [], false);
  const buttons = answers.map(({ label, settings }) => button(label, () => change(settings), "primary"));
  stop("Which is right?", text.replace(/: (?!.*: ).*⟦.*/, "."), buttons); // The buttons are the remedy.
  buttons[0].focus();
}

/** Chart whatever is chosen, unless something else is chosen first. @param {State} request */
async function chart(request) {
  charting.abort();
  const own = new AbortController();
  charting = own;
  try {
    const signal = AbortSignal.any([work.signal, own.signal]);
    showSubject(await ask("chart", { ...request, subject: subjectId() }, "Drawing", signal), untested);
  } catch (error) {
    if (!own.signal.aborted) throw error;
  }
}

async function refresh() {
  const request = state();
  if (!request.files.data || JSON.stringify(request) === asked) return;
  const signal = startAfresh();
  if (!asked || JSON.parse(asked).files.data.id !== request.files.data.id) clearResult();
  asked = JSON.stringify(request);
  fill("source", request.files.data.name);
  fill("delivered");
  blame("");
  byId("problem").hidden = true;
  setPhase("working");
  try {
    showReading(await ask("read", request, `Reading ${request.files.data.name}`, signal));
    const overview = await ask("forecast", request, "Forecasting", signal);
    showOverview(overview);
    [good, untested] = [request, "Being worked out"];
    await chart(request);
    setPhase("shown");
    if (!document.activeElement?.checkVisibility() || document.activeElement === document.body) {
      byId("title").focus({ preventScroll: true });
    }
    testing = ask("test", request, "Testing past forecasts", signal);
    await testing;
    untested = "Too little history, or not in the sample tested";
    await chart(request);
    setPhase("tested");
  } catch (error) {
    if (!signal.aborted) showProblem(error);
  }
}

/** @param {File | Promise<File>} file @param {import("./welcome.js").Source} source @param {Settings} [example] */
async function open(file, source, example) {
  const signal = startAfresh();
  showWelcome(false);
  setPhase("working");
  try {
    const data = await hold(await file);
    signal.throwIfAborted();
    const before = state();
    sources.set(data.id, example ? "example" : source);
    if (example || sources.get(before.files.data?.id) === "example")
      setState({ files: { data }, settings: example ?? {} });
    else if (before.files.data?.name === data.name && source === "file")
      setState({ ...before, files: { ...before.files, data } });
    else
      setState({ files: { data }, settings: Object.fromEntries(LASTING.map((name) => [name, before.settings[name]])) });
  } catch (error) {
    if (signal.aborted) return;
    asked = "";
    clearResult();
    showProblem(error);
  }
}

/** Do something with the forecast on show, and say beside the buttons how it went.
 * @param {(request: State, signal: AbortSignal) => Promise<string>} act */
async function take(act) {
  const { signal } = work;
  fill("delivered");
  try {
    const said = await act(/** @type {State} */ (good), signal);
    Object.assign(byId("delivered"), { className: "", textContent: said });
  } catch (error) {
    if (signal.aborted) return;
    byId("delivered").className = "failed";
    fill("delivered", ...message(worded(error)));
  }
}

for (const kind of ["workbook", "csv", "lesson"]) {
  byId(`get-${kind}`).onclick = () =>
    take(async (request, signal) => {
      const wanted = { ...request, kind, subject: subjectId() };
      if (kind === "workbook") await testing;
      return deliver(await ask("download", wanted, `Writing the ${kind === "csv" ? "CSV file" : kind}`, signal));
    });
}
byId("ask-repeat").onclick = () =>
  take(async (request, signal) => {
    const { id, name } = request.files.data;
    const source = sources.get(id) ?? "file";
    const ways = await ask("repeat", { ...request, powershell: isWindows }, "Checking the formula", signal);
    showWays(ways, source === "example" ? "file" : source, name);
    return "";
  });
byId("cancel").onclick = () => {
  startAfresh();
  testing = Promise.resolve();
  const { phase } = document.body.dataset;
  const again = button(
    "Start again",
    () => {
      asked = "";
      refresh();
    },
    "primary",
  );
  if (phase === "working") stop("Cancelled", "Your data and settings are kept.", [again]);
  if (phase !== "shown") return;
  untested = "The test was cancelled";
  setPhase("tested");
  chartAgain();
};

function chartAgain() {
  const { signal } = work;
  const { phase } = document.body.dataset;
  if (good && phase !== "stopped" && JSON.stringify(good) === asked)
    chart(good).catch((error) => signal.aborted || showProblem(error));
}

byId("subject").addEventListener("chosen", chartAgain);
byId("settings").addEventListener("settled", refresh);
byId("settings").addEventListener("attach", async (event) => {
  const { role, file } = /** @type {CustomEvent} */ (event).detail;
  try {
    const held = await hold(file);
    setState({ ...state(), files: { ...state().files, [role]: held } });
  } catch (error) {
    showProblem(error);
  }
});
welcome(open);
