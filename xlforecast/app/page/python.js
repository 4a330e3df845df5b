// Asking Python, through any transport, with progress on show. app/calls.py has the calls.

/** @import {Choice, Progress, Start, Transport, Upload} from "./types.js" */
import { byId, counted } from "./dom.js";
import { connect } from "./transport.js";

/** A failure that the user can mend, perhaps by answering a question. */
export class Problem extends Error {
  /** @param {string} message @param {Choice | null} question */
  constructor(message, question = null) {
    super(message);
    this.question = question;
  }
}

/** @type {Start} */
export const start = await (await fetch("start.json")).json();
/** @type {Map<string, Blob>} */
const contents = new Map();
/** @type {Map<symbol, Progress>} */
const underWay = new Map();
/** @type {Progress | null} How far Python has got with starting. */
let loading = null;
/** @type {Transport} */
const transport = connect((progress) => {
  loading = progress;
  showProgress();
});

function showProgress() {
  const latest = loading ?? [...underWay.values()].at(-1);
  byId("cancel").hidden = !underWay.size;
  byId("status").hidden = !latest;
  if (!latest) return;
  const { stage, done = 0, total = 0 } = latest;
  byId("stage").textContent = total > 1 ? `${stage}: ${counted(done)} of ${counted(total)}` : `${stage}…`;
  if (done) byId("progress").setAttribute("value", String(done / (loading ? total + 1 : total)));
  else byId("progress").removeAttribute("value");
}

/**
 * Take a copy of a file, which its owner may go on to change or delete.
 * @param {File} file
 * @returns {Promise<Upload>}
 */
export async function hold(file) {
  if (file.size > start.mostBytes) {
    const installed = start.inBrowser ? "use the installed xlforecast, which takes ten times as much; or " : "";
    const remedy = `${installed}keep only the rows and columns that you need`;
    throw new Problem(`${file.name} is larger than ${start.mostBytes / 1e6} MB, which is the limit here: ${remedy}`);
  }
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Problem(`${file.name} cannot be opened: choose a file, not a folder, and close it in other programs`);
  });
  const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
  contents.set(id, new Blob([bytes]));
  return { id, name: file.name };
}

/**
 * Make a call. Once `signal` is aborted it throws, so a late answer is never shown.
 * @param {string} name
 * @param {object} request
 * @param {string} stage What to say until Python reports its progress.
 * @param {AbortSignal} signal
 * @returns {Promise<any>}
 */
export async function ask(name, request, stage, signal) {
  const call = Symbol();
  /** @param {Progress} progress */
  const tell = (progress) => {
    underWay.set(call, progress.stage ? progress : { stage });
    showProgress();
  };
  try {
    for (;;) {
      tell({});
      const answer = await transport.call(name, request, tell, signal);
      signal.throwIfAborted();
      if (answer.fault) throw new Error(`This is a fault in xlforecast, so please report it: ${answer.fault}`);
      if (answer.problem) throw new Problem(answer.problem, answer.question);
      if (!answer.missing) return answer;
      await transport.keep(answer.missing, /** @type {Blob} */ (contents.get(answer.missing)), signal);
    }
  } finally {
    underWay.delete(call);
    showProgress();
  }
}
