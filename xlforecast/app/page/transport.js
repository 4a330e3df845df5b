// Carries the calls to the server of `xlforecast app`. Hanging up cancels the work.

import { byId } from "./dom.js";

const STOPPED = "xlforecast has stopped on this computer. Start it again, and it opens a new page.";

/** @param {string} address @param {BodyInit} body @param {AbortSignal} signal */
async function post(address, body, signal) {
  const response = await fetch(address, { method: "POST", body, signal }).catch(() => null);
  if (!response?.ok || !response.body) throw new Error(STOPPED);
  return response.body;
}

/**
 * The site has its own module of this name, in hosts/site/static, whose Python takes a while to start.
 * @param {(progress: import("./types.js").Progress | null) => void} _tellLoading
 * @returns {import("./types.js").Transport}
 */
export function connect(_tellLoading) {
  // The server ends once no page holds this open.
  const presence = new EventSource("presence");
  presence.onerror = () => Object.assign(byId("stopped"), { hidden: false, textContent: STOPPED });
  presence.onopen = () => Object.assign(byId("stopped"), { hidden: true });
  return {
    async keep(id, content, signal) {
      await post(`file/${id}`, content, signal);
    },
    async call(name, request, tell, signal) {
      const body = await post(`call/${name}`, JSON.stringify(request), signal);
      const reader = body.pipeThrough(new TextDecoderStream()).getReader();
      let rest = "";
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const lines = part.value.split("\n");
        lines[0] = rest + lines[0];
        rest = lines.pop() ?? "";
        for (const message of lines.map((line) => JSON.parse(line))) {
          if (message.answer) return message.answer;
          tell(message.progress);
        }
      }
      throw new Error(STOPPED);
    },
  };
}
