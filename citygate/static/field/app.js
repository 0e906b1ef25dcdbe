// My day. The part of the address after # chooses the view: the day, `visit/ID` or `entry/ID`.

import { today } from "./calendar.js";
import { dayView } from "./day.js";
import { contacts, element, remark } from "./dom.js";
import { editorView } from "./editor.js";
import { worksOffline } from "./install.js";
import { send, started } from "./portal.js";
import { settings, text } from "./settings.js";
import * as store from "./store.js";
import { MY_DAY } from "./sync.js";
import { visitView } from "./visit.js";

const MOST_ASKED_FOR = 20, CLOCK_MARGIN_MS = 60 * 60 * 1000;
const root = document.getElementById("my-day"), byId = (id) => document.getElementById(id);
const warnings = new Set();
let shown = {};

function warn(name, isGrave = true) {
  if (!warnings.has(name)) byId(isGrave ? "warnings" : "hints").append(remark({ text: text(name), tone: isGrave ? "bad" : "quiet" }));
  warnings.add(name);
}

async function render() {
  const state = await store.contents(), address = location.hash, [view, id] = address.slice(1).split("/");
  const entry = view === "entry" && state.entries.find((each) => each.id === id && each.status === "draft");
  showTrouble(state.trouble);
  if (today() < state.copy?.day) warn("wrongClock");
  // An open form is left alone, and so is a view that has not changed.
  const mark = entry ? "editing" : JSON.stringify(state), isNew = shown.address !== address;
  if (!isNew && shown.mark === mark) return;
  const content = entry ? editorView(entry) : (view === "visit" && visitOrFetch(Number(id), state, isNew)) || dayView(state);
  root.replaceChildren(...content.flat().filter(Boolean));
  byId("calls").replaceChildren(contacts((state.copy ?? state.entries.find((each) => each.dispatchings))?.dispatchings ?? []));
  if (isNew && "address" in shown) {
    const heading = root.querySelector("h1");
    Object.assign(heading, { tabIndex: -1, onblur: () => heading.removeAttribute("tabindex") }).focus();
    scrollTo(0, 0);
  }
  // A form that was only looked at is no unsent work.
  if (isNew && shown.entry) store.discardIfBlank(shown.entry);
  shown = { address, mark, entry: entry?.id };
}

/** Show the visit that has this plan. If the phone holds only its heading, ask the portal for the rest. */
function visitOrFetch(plan, state, isNew) {
  const [visit, heading] = [state.copy?.visits, state.copy?.other_visits].map((all) => all?.find(({ plans }) => plans.includes(plan)));
  if (visit || !heading) return visit && visitView(visit, state);
  if (isNew) store.keep(state.user, "askedFor", [...state.askedFor, plan].slice(-MOST_ASKED_FOR)).then(() => send({ renew: true }));
  return [
    element("div", { className: "heading" }, element("h1", {}, heading.title)),
    element("p", { className: "lead" }, element("a", { href: "#" }, text("myDay")), ` · ${heading.day}`),
    state.trouble ? remark({ text: text("visitMissing"), tone: "warning" }) : element("progress", { ariaLabel: heading.title }),
  ];
}

function showTrouble(trouble = "") {
  const place = byId("trouble");
  if (place.dataset.shown === trouble) return;
  const signIn = trouble === "signedOut" && element("a", { href: `/sign-in/?next=${MY_DAY}` }, text("signIn"));
  place.replaceChildren(trouble && element("p", { className: "notice warning" }, text(trouble), " ", signIn));
  place.dataset.shown = trouble;
}

// The kept page stands in for whichever page was asked for.
if (byId("instead")) {
  const isIncident = /^\/(incidents|a)\//.test(location.pathname);
  if (isIncident) root.before(byId("incident"));
  byId("incident-not-sent").hidden = !isIncident;
  byId("instead").hidden = isIncident || location.pathname.startsWith(MY_DAY);
}

addEventListener("unhandledrejection", ({ reason }) => reason instanceof DOMException && warn("storageFailed"));
try {
  await started;
} catch (error) {
  warn("storageFailed");
  throw error;
}
localStorage.setItem("my-day", "used"); // from now on, device.js loads portal.js on every page
if (Math.abs(Date.now() - Date.parse(settings.now)) > CLOCK_MARGIN_MS) warn("wrongClock"); // the kept page has no `now`
addEventListener("hashchange", render);
store.onChange(render);
render();
if (!(await worksOffline)) warn("notOffline");
else if (!(await navigator.storage?.persist?.())) warn("notPersistent", false);
