// Sends the finished entries and renews the copy. It runs in pages and in the service worker.
//
// The portal stores an entry once per id, so sending it again after any doubt is always safe.

import * as store from "./store.js";

export const MY_DAY = "/my-day/";
export const SYNC_TAG = "send-entries";
const COPY_FRESH_MS = 10 * 60 * 1000;
const ASK_MS = 30 * 1000, UPLOAD_MS = 10 * 60 * 1000;
const MOST_ASKED_ABOUT = 60;

class Trouble extends Error {}

/** Return the earlier entry of the same station that this one must wait for, if any. */
export function blockerOf(entry, entries) {
  return entries.find((each) => each.station === entry.station && each.order < entry.order && store.isUnsent(each));
}

/** Send what waits, and renew the copy if it is old or `renew` is set. Return the trouble that stopped it, or "". */
export function synchronise(options = {}) {
  const run = () => exchange(options);
  return navigator.locks ? navigator.locks.request("citygate-field", run) : run();
}

async function exchange({ renew, language }) {
  const { user, copy, entries, trouble: before } = await store.contents();
  const waiting = entries.some((entry) => entry.status === "ready");
  const isOld = renew || !copy || Math.abs(Date.now() - copy.at) > COPY_FRESH_MS || (language && language !== copy.language);
  if (!user || !(waiting || isOld || before)) return "";
  let trouble = "";
  try {
    const session = await ask("entries/");
    if (session.user !== user) {
      await store.switchTo(session.user);
      return await exchange({ renew: true });
    }
    const { stored, failed } = await sendAll(session);
    if (isOld || stored) await renewCopy(user);
    if (failed) trouble = "portalFailed";
  } catch (error) {
    if (!(error instanceof Trouble)) throw error;
    trouble = error.message;
    if (trouble === "signedOut") await dropCopyIfRevoked();
  }
  if (trouble !== (before ?? "")) await store.keep(user, "trouble", trouble);
  return trouble;
}

async function sendAll(session) {
  const tried = new Set(), count = { stored: 0, failed: 0 };
  for (;;) {
    const { entries } = await store.contents();
    const next = entries.find((each) => each.status === "ready" && !tried.has(each.id) && !blockerOf(each, entries));
    if (!next) return count;
    tried.add(next.id);
    const entry = await store.withPhotos(next.id);
    if (entry?.status !== "ready") continue;
    await store.noteAttempt(entry.id);
    const response = await request("entries/", UPLOAD_MS, { method: "POST", body: bodyOf(entry), headers: { "X-CSRFToken": session.token } });
    // Only the portal's own answer counts. After an error page the entry waits, and those of other stations go on.
    const answer = await response.json().catch(() => null);
    if (answer?.stored || answer?.refused) await store.noteAnswer(entry, answer);
    else count.failed += 1;
    if (answer?.stored) count.stored += 1;
  }
}

function bodyOf(entry) {
  const { id: key, owner: user, form, plan = "", station, dso, subject, confirmed = "" } = entry;
  const signature = { signature: entry.signature?.drawing ?? "", changed_after_signing: Boolean(entry.changedAfterSigning) };
  const body = new FormData();
  for (const pair of Object.entries({ ...entry.values, key, user, form, plan, station, dso, subject, confirmed, ...signature })) {
    body.append(...pair);
  }
  for (const { data, name } of entry.photos) body.append("photos", new Blob([data], { type: "image/jpeg" }), name);
  return body;
}

async function renewCopy(user) {
  const { askedFor, entries } = await store.contents();
  const sent = entries.filter((entry) => !store.isUnsent(entry)).slice(-MOST_ASKED_ABOUT);
  const query = new URLSearchParams([...askedFor.map((plan) => ["plan", plan]), ...sent.map(({ id }) => ["sent", id])]);
  const { lost, ...copy } = await ask(`copy/?${query}`);
  if (copy.user !== user) return;
  await store.keep(user, "copy", { ...copy, at: Date.now() });
  await store.reviewSent(lost);
}

/** Without a sign-in, ask whether the copy's user was blocked or removed. A sign-in that only expired keeps the copy. */
export async function dropCopyIfRevoked() {
  const { user, copy } = await store.contents();
  if (!copy) return;
  const asking = request("revoked/", ASK_MS, { credentials: "omit", headers: { "X-Holder": copy.holder } });
  const answer = await asking.then((response) => response.json()).catch(() => null);
  if (answer?.revoked) await store.dropCopy(user);
}

async function ask(path) {
  const response = await request(path, ASK_MS);
  const answer = await response.json().catch(() => null);
  if (!response.ok || !answer?.user) throw new Trouble("unreachable");
  return { ...answer, token: response.headers.get("X-CSRFToken") };
}

async function request(path, patience, options = {}) {
  const response = await fetch(MY_DAY + path, { ...options, redirect: "manual", signal: AbortSignal.timeout(patience) }).catch(() => null);
  if (!response) throw new Trouble("unreachable");
  if (response.type === "opaqueredirect") throw new Trouble("signedOut");
  return response;
}
