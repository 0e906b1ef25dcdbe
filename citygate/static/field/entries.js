// Lists entries, each with its state and with what the user can do about it.

import { moment } from "./calendar.js";
import { badge, button, element, remark } from "./dom.js";
import { labelOf } from "./fields.js";
import { send } from "./portal.js";
import { saveCopy } from "./saved-copy.js";
import { text } from "./settings.js";
import * as store from "./store.js";
import { blockerOf } from "./sync.js";

const STYLES = { draft: "unsigned", ready: "waiting", refused: "refused", sent: "sent" };

export function entryList(shown, all) {
  return element("div", { className: "entries" }, shown.map((entry) => element(
    "article",
    { className: entry.status },
    element("p", {}, element("strong", {}, `${entry.title}, ${entry.place}`), " ", badge(STYLES[entry.status], text(entry.status))),
    element("p", { className: "help" }, moment(entry.begunAt)),
    remarksOn(entry, all).filter(Boolean).map(remark),
    element("p", { className: "buttons" }, choicesFor(entry)),
  )));
}

function remarksOn(entry, all) {
  if (entry.status === "sent") {
    const { verdict, remarks } = entry.outcome;
    return [verdict && entry.verdict && verdict !== entry.verdict && { text: text("otherVerdict"), tone: "warning" }, ...remarks];
  }
  if (entry.refusal?.isLost) return [{ text: text("lost"), tone: "bad" }];
  if (entry.status === "refused") {
    const tone = entry.refusal.question ? "warning" : "bad";
    const said = (fault) => ({ text: [labelOf(entry.form, fault.field), fault.text].filter(Boolean).join(": "), tone });
    return [...entry.refusal.faults.map(said), { text: text("notStored"), tone: "quiet" }];
  }
  if (entry.status === "draft") return [];
  const blocker = blockerOf(entry, all);
  return [...entry.remarks, { text: blocker ? text("waitsForEarlier", { entry: blocker.title }) : text("waits"), tone: "quiet" }];
}

function choicesFor(entry) {
  const { id, status } = entry, { page, question } = entry.outcome ?? entry.refusal ?? {};
  const record = page && element("a", { className: "button", href: page }, text("openRecord"));
  if (status === "sent") return record;
  const edit = async () => {
    await store.reopen(id);
    location.hash = `entry/${id}`;
  };
  const sendAgain = async () => {
    await store.queue(id, { confirmed: question });
    await send();
  };
  const discard = async () => {
    if (!confirm(text(entry.mayHaveArrived ? "confirmDiscardSent" : "confirmDiscard"))) return;
    await store.discard(id);
    await send(); // later entries may have waited for it
  };
  return [
    button(text(status === "draft" ? "goOn" : "change"), edit, status === "ready" ? "" : "primary"),
    status === "refused" && button(text(question ? "sendAnyway" : "sendAgain"), sendAgain),
    record,
    button(text("saveCopy"), () => saveCopy(id)),
    button(text("discard"), discard),
  ];
}
