// Installs the service worker.

/** Resolves to whether this browser can open the portal without a connection. */
export const worksOffline = install();

async function install() {
  try {
    await navigator.serviceWorker.register("/service-worker.js", { type: "module", updateViaCache: "none" });
    return true;
  } catch {
    return Boolean(navigator.serviceWorker?.controller);
  }
}
