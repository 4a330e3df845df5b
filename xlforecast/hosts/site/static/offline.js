// The service worker, which stores one whole release of the site and serves it with or without a connection.

/** The build puts the release's hash here, and then the names of its files. */
const [RELEASE, ...FILES] = ["release"];
const worker = /** @type {any} */ (self);
/** Other sites may share this origin, and its caches. */
const OURS = `xlforecast ${worker.registration.scope} `;

async function install() {
  const cache = await caches.open(OURS + RELEASE);
  // Some hosts redirect index.html to its folder.
  await cache.addAll(FILES.map((name) => new Request(name === "index.html" ? "./" : name, { cache: "no-cache" })));
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(OURS) && name !== OURS + RELEASE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const address = request.url.replace(/\/index\.html([?#]|$)/, "/$1");
  return (await caches.match(address, { cacheName: OURS + RELEASE, ignoreSearch: true })) ?? fetch(request);
}

worker.oninstall = (/** @type {any} */ event) => event.waitUntil(install());
worker.onactivate = (/** @type {any} */ event) => event.waitUntil(activate());
worker.onfetch = (/** @type {any} */ event) => event.respondWith(respond(event.request));
worker.onmessage = () => worker.skipWaiting();
