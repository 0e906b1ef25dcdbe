// What the phone keeps, in IndexedDB. Pages and the service worker share it.
//
// `state` has the signed-in `user`, the `copy` of their visits, the later visits that they `askedFor`, and any
// `trouble` in reaching the portal. An entry is `draft`, `ready`, `refused` or `sent`, and belongs to its `owner`.

import { openDB } from "../vendor/idb/index.js";

const SENT_STAY_MS = 7 * 24 * 60 * 60 * 1000;
const channel = new BroadcastChannel("citygate-field");
const listeners = [];
let opened;

function database() {
  opened ??= openDB("citygate-field", 1, {
    upgrade(db) {
      db.createObjectStore("state");
      db.createObjectStore("entries", { keyPath: "id" });
      db.createObjectStore("photos", { keyPath: "id", autoIncrement: true }).createIndex("entry", "entry");
    },
  });
  return opened;
}

async function inTransaction(mode, work) {
  try {
    const transaction = (await database()).transaction(["state", "entries", "photos"], mode, { durability: "strict" });
    const stores = Object.fromEntries([...transaction.objectStoreNames].map((name) => [name, transaction.objectStore(name)]));
    return (await Promise.all([work(stores), transaction.done]))[0];
  } catch (error) {
    opened = undefined; // a phone closes the connection of a page that has slept for long
    throw error;
  }
}

const read = (work) => inTransaction("readonly", work);

async function write(work) {
  const result = await inTransaction("readwrite", work);
  channel.postMessage("changed");
  listeners.forEach((listener) => listener());
  return result;
}

/** Call the listener after each write, in this tab or in another. */
export function onChange(listener) {
  listeners.push(listener);
  channel.addEventListener("message", listener);
}

export const isUnsent = (entry) => entry.status !== "sent";

/** Return the state with the user's own entries, in the order in which they were finished. */
export const contents = () => read(async ({ state, entries }) => {
  const [user, copy, askedFor, trouble] = await Promise.all(["user", "copy", "askedFor", "trouble"].map((key) => state.get(key)));
  const all = (await entries.getAll()).sort((a, b) => (a.order ?? Infinity) - (b.order ?? Infinity) || a.begunAt - b.begunAt);
  const own = all.filter((entry) => entry.owner === user);
  return { user, copy, askedFor: askedFor ?? [], trouble, entries: own, ofOthers: all.length - own.length };
});

/** Store a part of the state, unless the user has gone meanwhile. */
export const keep = (user, key, value) => write(async ({ state }) => {
  if ((await state.get("user")) === user) await state.put(value, key);
});

/** Hand the phone to this user. Of the former one only the unsent entries stay, hidden until they return. */
export async function switchTo(user) {
  if ((await read(({ state }) => state.get("user"))) === user) return;
  await write(async (stores) => {
    if ((await stores.state.get("user")) === user) return;
    await stores.state.clear();
    await stores.state.put(user, "user");
    await removeWhere(stores, (entry) => !isUnsent(entry));
  });
}

export const forgetUser = (user) => write(async (stores) => {
  await stores.state.clear();
  await removeWhere(stores, (entry) => entry.owner === user);
});

/** Drop what the portal gave, when the user may no longer have it. Their unsent readings stay. */
export const dropCopy = (user) => write(async (stores) => {
  if ((await stores.state.get("user")) !== user) return;
  await Promise.all(["copy", "askedFor"].map((key) => stores.state.delete(key)));
  await removeWhere(stores, (entry) => !isUnsent(entry));
});

/** Begin a draft, and return its id. */
export const addDraft = (owner, about) => write(async ({ entries }) => {
  const id = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return entries.add({ revision: 0, ...about, id, owner, status: "draft", begunAt: Date.now() });
});

export const discard = (id) => write((stores) => removeWhere(stores, (entry) => entry.id === id && isUnsent(entry)));

export const isBlank = (entry) => entry.status === "draft" && entry.revision === 0;

export const discardIfBlank = (id) => write((stores) => removeWhere(stores, (entry) => entry.id === id && isBlank(entry)));

export const withPhotos = (id) => read(async ({ entries, photos }) => {
  const entry = await entries.get(id);
  return entry && { ...entry, photos: await photos.index("entry").getAll(id) };
});

/** Let `change(entry, photoStore)` alter a draft, and return it. Return nothing if it is no longer a draft. */
export const editDraft = (id, change) => write(async ({ entries, photos }) => {
  const entry = await entries.get(id);
  if (entry?.status !== "draft") return undefined;
  await change(entry, photos);
  Object.assign(entry, { revision: entry.revision + 1, confirmed: "" });
  await entries.put(entry);
  return entry;
});

/** Put an entry in line to be sent. One that has been in line before keeps its place. */
export const queue = (id, fields = {}) => write(async ({ entries }) => {
  const entry = await entries.get(id);
  if (!entry || !isUnsent(entry)) return;
  const order = entry.order ?? 1 + Math.max(0, ...(await entries.getAll()).map((each) => each.order ?? 0));
  await entries.put({ ...entry, ...fields, order, status: "ready", refusal: undefined });
});

export const reopen = (id) => write(async ({ entries }) => {
  const entry = await entries.get(id);
  if (entry && isUnsent(entry)) await entries.put({ ...entry, status: "draft" });
});

/** Note the portal's answer to what was `sent`. If the entry was edited meanwhile, the answer is not about it. */
export const noteAnswer = (sent, { stored, refused }) => write(async (stores) => {
  const entry = await stores.entries.get(sent.id);
  if (entry?.revision !== sent.revision) return;
  if (stored) {
    await stores.entries.put({ ...entry, status: "sent", sentAt: Date.now(), outcome: stored, refusal: undefined });
  } else if (entry.status === "ready" && entry.confirmed === sent.confirmed) {
    await stores.entries.put({ ...entry, status: "refused", refusal: refused, mayHaveArrived: false });
  }
});

export const noteAttempt = (id) => write(async ({ entries }) => {
  const entry = await entries.get(id);
  if (entry) await entries.put({ ...entry, mayHaveArrived: true });
});

/** Bring back the sent entries that the portal has `lost`, as after the restore of a backup, and let the old ones go. */
export const reviewSent = (lost) => write(async (stores) => {
  for (const entry of await stores.entries.getAll()) {
    if (isUnsent(entry) || !lost.includes(entry.id)) continue;
    await stores.entries.put({ ...entry, status: "refused", refusal: { faults: [], isLost: true }, outcome: undefined, mayHaveArrived: false });
  }
  await removeWhere(stores, (entry) => !isUnsent(entry) && Date.now() - entry.sentAt > SENT_STAY_MS);
});

async function removeWhere(stores, condition) {
  for (const { id } of (await stores.entries.getAll()).filter(condition)) {
    await removePhotos(stores, id);
    await stores.entries.delete(id);
  }
}

async function removePhotos({ photos }, entry) {
  for (const id of await photos.index("entry").getAllKeys(entry)) await photos.delete(id);
}
