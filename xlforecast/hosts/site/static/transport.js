// Carries the calls to Python in a Web Worker, so that the user's file never leaves the browser.

/** @import {Progress, Transport} from "./types.js" */
import { byId } from "./dom.js";

const FAILED =
  "The forecasting engine could not start. Check your connection and load this page again, or use a newer browser.";

/** Store the site for use offline. A new release takes over only now, once this page has all that it needs. */
async function store() {
  const stored = await navigator.serviceWorker.register("offline.js");
  const takeOver = () => stored.waiting?.postMessage("take over");
  const watch = () => stored.installing?.addEventListener("statechange", takeOver);
  stored.onupdatefound = watch;
  watch();
  takeOver();
  await stored.update();
}

/** @param {(progress: Progress | null) => void} tellLoading @returns {Transport} */
export function connect(tellLoading) {
  const worker = new Worker("worker.js", { type: "module" });
  /** @type {Map<number, (message: {progress?: Progress, answer?: object}) => void>} */
  const listeners = new Map();
  let [calls, hasFailed] = [0, false];

  function fail() {
    hasFailed = true;
    tellLoading(null);
    Object.assign(byId("stopped"), { hidden: false, textContent: FAILED });
    for (const listener of listeners.values()) listener({ answer: { problem: FAILED } });
  }
  worker.onerror = fail;
  worker.onmessage = ({ data }) => {
    if (data.id) listeners.get(data.id)?.(data);
    else if (data.failed) fail();
    else tellLoading(data.loading ?? null);
    if (data.ready) store().catch(() => {}); // Offline already, or in a window that may store nothing.
  };

  /** @param {object} message @param {(progress: Progress) => void} tell @param {AbortSignal} signal */
  function send(message, tell, signal) {
    const id = ++calls;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      if (hasFailed) throw new Error(FAILED);
      listeners.set(id, ({ progress, answer }) => (progress ? tell(progress) : resolve(answer)));
      signal.addEventListener("abort", () => {
        worker.postMessage({ id });
        reject(signal.reason);
      });
      worker.postMessage({ id, ...message });
    }).finally(() => listeners.delete(id));
  }
  return {
    async keep(file, blob, signal) {
      const { fault } = await send({ file, content: await blob.arrayBuffer() }, () => {}, signal);
      if (fault) throw new Error(fault);
    },
    call: (name, request, tell, signal) => send({ name, request: JSON.stringify(request) }, tell, signal),
  };
}
