// The service worker. It keeps one page without anybody's data, and shows that when the portal cannot be reached.
// It never keeps another page, and the network always goes first.

import { MY_DAY, SYNC_TAG, synchronise } from "./sync.js";

const PREFIX = "citygate-field-";
// With one bar of coverage a request neither fails nor arrives. My day has no need to wait for it.
const PATIENCE_MS = 5000;
const OF_AN_INCIDENT = /^\/(incidents|a)\//;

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

  async function navigate({ request, resultingClientId }, isMyDay) {
    const online = fetch(request).catch(() => null);
    const response = await (isMyDay ? Promise.race([online, new Promise((done) => setTimeout(done, PATIENCE_MS))]) : online);
    if (response && !(isMyDay && response.status >= 500)) return response;
    offlinePages.add(resultingClientId);
    return (await kept(page)) ?? (await online) ?? Response.error();
  }

  // The kept page gets the scripts of its own release.
  async function file({ request, clientId }, path) {
    const own = offlinePages.has(clientId) && (await kept(path));
    return own || fetch(request).catch(async () => (await kept(path)) ?? Response.error());
  }

  async function sendInBackground() {
    if ((await synchronise()) === "unreachable") throw new Error("Not sent. The browser will try again.");
  }

  self.addEventListener("install", (event) => event.waitUntil(install()));
  self.addEventListener("activate", (event) => event.waitUntil(activate()));
  self.addEventListener("sync", (event) => event.tag === SYNC_TAG && event.waitUntil(sendInBackground()));
  self.addEventListener("fetch", (event) => {
    const { mode, method, url } = event.request, { pathname } = new URL(url);
    // Any other form is left to the browser, which can send it again. An incident must not wait for that.
    if (mode === "navigate" && (method === "GET" || OF_AN_INCIDENT.test(pathname))) event.respondWith(navigate(event, pathname === MY_DAY));
    else if (files.includes(pathname)) event.respondWith(file(event, pathname));
  });
}
