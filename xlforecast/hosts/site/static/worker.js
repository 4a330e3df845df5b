// The Web Worker: it starts Python, and answers the page's calls. transport.js is the other end.

/** The calls that the page still wants. @type {Set<number>} */
const wanted = new Set();

/** @param {string} name */
async function fetched(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name}: ${response.status}`);
  return response.arrayBuffer();
}

async function startPython() {
  /** @param {number} done */
  const tell = (done) => postMessage({ loading: { stage: "Getting ready", done, total: 3 } });
  tell(1);
  const indexURL = new URL("pyodide/", import.meta.url).href;
  const [python, packages] = await Promise.all([
    import(`${indexURL}pyodide.mjs`).then(({ loadPyodide }) => loadPyodide({ indexURL })),
    fetched("packages.zip"),
  ]);
  tell(2);
  python.unpackArchive(packages, "zip", { extractDir: python.runPython("import site; site.getsitepackages()[0]") });
  tell(3);
  python.runPython("from xlforecast.cli.site_worker import answer, session");
  return python;
}

const started = startPython();
started.then(
  () => postMessage({ ready: true }),
  (error) => postMessage({ failed: String(error) }),
);

/** Let any messages that have come be heard, and then say whether a call is wanted. @param {number} id */
const isWanted = (id) => new Promise((resolve) => setTimeout(() => resolve(wanted.has(id))));

self.onmessage = async ({ data: { id, name, request, file, content } }) => {
  if (!name && !file) return void wanted.delete(id);
  wanted.add(id);
  try {
    const python = await started;
    if (file) python.globals.get("session").keep(file, python.toPy(new Uint8Array(content)).tobytes());
    if (file || !(await isWanted(id))) return postMessage({ id, answer: {} });
    const answer = await python.globals.get("answer")(name, request, (/** @type {string} */ progress) => {
      postMessage({ id, progress: JSON.parse(progress) });
      return isWanted(id);
    });
    postMessage({ id, answer: JSON.parse(answer) });
  } catch (error) {
    const lines = String(error).trim().split("\n");
    postMessage({ id, answer: { fault: lines.findLast((line) => /^\w+: /.test(line)) ?? lines.at(-1) } });
  } finally {
    wanted.delete(id);
  }
};
