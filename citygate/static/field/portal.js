// Runs on every page of a device that is used in the field. It sends what waits, and says what has not left.

import "./install.js";
import * as store from "./store.js";
import { MY_DAY, SYNC_TAG, dropCopyIfRevoked, synchronise } from "./sync.js";

const RETRY_MS = 30 * 1000;
const said = document.getElementById("device").dataset;
const pageUser = Number(said.user), isMyDay = Boolean(document.getElementById("my-day"));
const banner = Object.assign(document.createElement("p"), { className: "notice warning", id: "unsent", role: "status", hidden: true });
document.querySelector("main").prepend(banner);

/** Resolves once the phone holds nothing that this page's user may not see. */
export const started = pageUser ? store.switchTo(pageUser) : Promise.resolve();

export async function send(options = {}) {
  await started;
  const { entries } = await store.contents();
  // With Background Sync, the browser sends it also after this page is closed.
  if (entries.some((entry) => entry.status === "ready")) {
    navigator.serviceWorker?.ready.then((worker) => worker.sync?.register(SYNC_TAG)).catch(() => {});
  }
  return synchronise({ language: pageUser ? document.documentElement.lang : "", ...options });
}

export async function signOut(form) {
  await started;
  const unsent = (await store.contents()).entries.filter(store.isUnsent).length;
  if (unsent && !confirm(said.signOut.replace("{number}", unsent))) return;
  await store.forgetUser(pageUser);
  form.submit();
}

async function showUnsent() {
  const { entries, ofOthers } = await store.contents();
  const unsent = entries.filter(store.isUnsent).length;
  const link = Object.assign(document.createElement("a"), { href: isMyDay ? "#" : MY_DAY, textContent: said.unsent.replace("{number}", unsent) });
  const parts = [unsent ? link : "", " ", ofOthers ? said.ofOthers.replace("{number}", ofOthers) : ""];
  if (banner.textContent !== parts.map((part) => part.textContent ?? part).join("")) banner.replaceChildren(...parts);
  banner.hidden = !unsent && !ofOthers;
}

let busy = false;
async function sendUnlessBusy(options) {
  if (busy) return;
  busy = true;
  // My day reports it if the phone cannot store.
  await send(options).catch(console.warn);
  busy = false;
}

started.then(showUnsent).then(() => store.onChange(showUnsent), console.warn);
if (pageUser || isMyDay) {
  sendUnlessBusy({ renew: isMyDay });
  addEventListener("online", () => send().catch(console.warn));
  document.addEventListener("visibilitychange", () => document.hidden || sendUnlessBusy());
  setInterval(() => document.hidden || sendUnlessBusy(), RETRY_MS);
} else {
  dropCopyIfRevoked().catch(console.warn);
}
