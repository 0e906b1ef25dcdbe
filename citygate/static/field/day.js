// The overview: what has not left the phone, and the visits.

import { moment, today } from "./calendar.js";
import { badge, card, element, items, remark } from "./dom.js";
import { entryList } from "./entries.js";
import { settings, text } from "./settings.js";
import { isUnsent } from "./store.js";

const STATE_STYLES = { proposed: "waiting", agreed: "accepted", declined: "refused", done: "resolved" };

export const stateOf = (visit) => badge(STATE_STYLES[visit.state] ?? "", visit.state_label);

export function routeTo({ route }) {
  return route && element("a", { className: "button", href: route, target: "_blank", rel: "noreferrer" }, text("route"));
}

export function dayView({ copy, entries, trouble }) {
  const unsent = entries.filter(isUnsent), sent = entries.filter((entry) => !isUnsent(entry)).reverse();
  return [
    element("div", { className: "heading" }, element("h1", {}, text("myDay"))),
    copy && element("p", { className: "lead" }, text("copyOf", { moment: moment(copy.at) }), " ", !unsent.length && text("allSent")),
    unsent.length > 0 && card(text("unsent"), entryList(unsent, entries)),
    copy ? visitsByDay(copy, !trouble && navigator.onLine) : remark({ text: text("noCopy"), tone: "warning" }),
    sent.length > 0 && card(text("sentLately"), entryList(sent, entries)),
    copy?.other_visits.length > 0 && card(text("otherVisits"), remark({ text: text("aboutOtherVisits"), tone: "quiet" }), items(copy.other_visits, summary)),
  ];
}

function visitsByDay({ visits, user }, hasCoverage) {
  const day = today(), list = (own) => items(own, (visit) => [summary(visit), stateOf(visit), routeTo(visit)]);
  const others = (title, own) => own.length > 0 && card(text(title), list(own));
  const todays = visits.filter(({ date }) => date === day);
  const map = element("a", { className: "button", href: `${settings.map}?person=${user}&date=${day}` }, text("onTheMap"));
  return [
    card(
      text("today"),
      todays.length ? list(todays) : element("p", { className: "quiet" }, text("noVisitsToday")),
      todays.length > 0 && hasCoverage && element("p", { className: "buttons" }, map),
    ),
    others("notDone", visits.filter(({ date }) => date < day)),
    others("coming", visits.filter(({ date }) => date > day)),
  ];
}

function summary({ id, title, day, address, work = [] }) {
  const details = [[day, address].filter(Boolean).join(" · "), work.map((each) => each.text).join("; ")].filter(Boolean);
  return element("span", {}, element("a", { href: `#visit/${id}` }, title), details.map((line) => element("small", {}, line)));
}
