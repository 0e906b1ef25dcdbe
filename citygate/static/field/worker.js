// The service worker. It keeps one page without anybody's data, and shows that when the portal cannot be reached.
// It never keeps another page, and the network always goes first.

import { MY_DAY, SYNC_TAG, synchronise } from "./sync.js";

const PREFIX = "citygate-field-";
// With one bar of coverage a request neither fails nor arrives. These do not wait for it longer than so many milliseconds.
const PATIENCE = { [MY_DAY]: 5000, "/incidents/report/": 10000 }, PATIENCE_FOR_A_FILE = 5000;
const OF_AN_INCIDENT = /^\/(incidents|a)\//, OF_READINGS = /\/new\/(series-check|test)\/$/;
const FROM_A_PROXY = [502, 504];

const within = (patience, answer) => Promise.race([answer, new Promise((done) => setTimeout(done, patience))]);

export function serve({ release, page, files }) {
  const cacheName = PREFIX + release, offlinePages = new Set();
  const kept = (path) => caches.match(path, { cacheName, ignoreVary: true });

  async function install() {
    const cache = await caches.open(cacheName);
    await cache.addAll([page, ...files].map((path) => new Request(path, { cache: "reload" })));
    await self.skipWaiting();
  }

  async function activate() {
    const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== cacheName);
    await Promise.all(old.map((name) => caches.delete(name)));
    await self.clients.claim();
  }

  async function navigate({ request, resultingClientId }, patience) {
    const online = fetch(request).catch(() => null);
    const response = await (patience ? within(patience, online) : online);
    if (response && !(patience && response.status >= 500)) return response;
    offlinePages.add(resultingClientId);
    return (await kept(page)) ?? (await online) ?? Response.error();
  }

  // The kept page gets the scripts of its own release.
  async function file({ request, clientId }, path) {
    const own = await kept(path);
    if (own && offlinePages.has(clientId)) return own;
    const online = fetch(request).catch(() => null), response = await within(PATIENCE_FOR_A_FILE, online);
    return response && response.status < 500 ? response : (own ?? (await online) ?? Response.error());
  }

  // An answer without content leaves the form on the screen, where an error page would take its readings away.
  async function saveReadings({ request }, path) {
    const response = await fetch(request).catch(() => null);
    if (response && !FROM_A_PROXY.includes(response.status)) return response;
    for (const client of await self.clients.matchAll()) if (new URL(client.url).pathname === path) client.postMessage("unanswered");
    return new Response(null, { status: 204 });
  }

  async function sendInBackground() {
    if (["unreachable", "portalFailed"].includes(await synchronise())) throw new Error("Not sent. The browser will try again.");
  }

  self.addEventListener("install", (event) => event.waitUntil(install()));
  self.addEventListener("activate", (event) => event.waitUntil(activate()));
  self.addEventListener("sync", (event) => event.tag === SYNC_TAG && event.waitUntil(sendInBackground()));
  self.addEventListener("fetch", (event) => {
    const { mode, method, url } = event.request, { pathname } = new URL(url);
    if (mode !== "navigate") {
      if (files.includes(pathname)) event.respondWith(file(event, pathname));
    } else if (method === "GET") event.respondWith(navigate(event, PATIENCE[pathname]));
    else if (OF_AN_INCIDENT.test(pathname)) event.respondWith(navigate(event));
    else if (OF_READINGS.test(pathname)) event.respondWith(saveReadings(event, pathname));
    // Any other form is left to the browser, which can send it again.
  });
}
