// One visit: what to know, and what can be recorded there.

import { routeTo, stateOf } from "./day.js";
import { badge, button, card, contacts, element, facts, items } from "./dom.js";
import { entryList } from "./entries.js";
import { text } from "./settings.js";
import * as store from "./store.js";

export function visitView(visit, state) {
  const { copy, entries } = state, own = entries.filter((entry) => entry.station === visit.station);
  const meters = afterSwaps(visit.meters, own, copy, "meter_swap", "serial");
  const instruments = afterSwaps(visit.instruments, own, copy, "instrument_swap", "instrument");
  const gas = copy.gases[visit.gas];
  const begin = (label, about, style) => copy.may_record && button(text(label), () => open(visit, state, about), style);
  const swap = (form, title, { serial, name }) => begin("swap", { form, subject: serial, title: text(title, { serial: name ?? serial }), values: {} });
  const test = ({ kind, serial, tolerance }) => begin("recordTest", {
    form: kind, subject: serial, title: text("test", { serial }), values: {}, gas, tolerance: tolerance ?? copy.tolerances[kind], standards: copy.standards,
  });
  const [a, b] = meters;
  const check = copy.may_check && b && begin("recordCheck", {
    form: "check", subject: "", title: text("check"), values: { line_a: a.line, serial_a: a.serial, line_b: b.line, serial_b: b.serial }, gas, meters,
  }, "primary");
  const equipment = [
    ...meters.map((each) => [described(each), swap("meter_swap", "meterSwap", each)]),
    ...instruments.map((each) => [described(each), test(each), swap("instrument_swap", "instrumentSwap", each)]),
  ];
  const planned = ({ text: work, done, instrument }) => [
    element("span", {}, work),
    done ? badge("resolved", text("done")) : instruments.filter(({ serial }) => serial === instrument).map(test),
  ];
  return [
    element("div", { className: "heading" }, element("h1", {}, visit.title), routeTo(visit), element("a", { className: "button", href: visit.sheet }, text("sheet"))),
    element("p", { className: "lead" }, element("a", { href: "#" }, text("myDay")), ` · ${visit.day} `, stateOf(visit)),
    card("", items(visit.work, planned), check && element("p", { className: "buttons" }, check)),
    own.length > 0 && card("", entryList(own, entries)),
    card("", facts(visit.facts)),
    visit.open_points.length > 0 && card(text("openPoints"), items(visit.open_points, (point) => element("span", { className: "written" }, point))),
    visit.last_readings.length > 0 && card(text("lastReadings"), facts(visit.last_readings)),
    equipment.length > 0 && card(text("equipment"), items(equipment, (parts) => parts)),
    visit.contacts.length > 0 && card(text("contacts"), contacts(visit.contacts)),
  ];
}

function described({ serial, name, line, about }) {
  const details = [line && text("line", { line }), about].filter(Boolean).join(" · ");
  return element("span", {}, element("strong", {}, name ?? serial), element("small", {}, details));
}

/** Apply the swaps that were finished on this phone and that the copy does not know yet. */
function afterSwaps(standing, entries, copy, form, field) {
  const isNews = (entry) => store.isUnsent(entry) || entry.sentAt > copy.at;
  const swaps = entries.filter((entry) => entry.form === form && entry.order && entry.values[field] && isNews(entry));
  const apply = (each, { subject, values }) => (each.serial === subject ? { ...each, serial: values[field].trim(), name: undefined, tolerance: undefined, about: each.kind ? each.about : "" } : each);
  return standing.map((each) => swaps.reduce(apply, each));
}

/** Go on with the draft for this work, or else begin one. It takes along all that it needs, as the visit may go. */
async function open(visit, { user, entries }, about) {
  const isSame = (entry) => entry.station === visit.station && entry.form === about.form && entry.subject === about.subject;
  const drafts = entries.filter((entry) => entry.status === "draft" && isSame(entry));
  // A blank one may name a meter that has been swapped since.
  await Promise.all(drafts.map(({ id }) => store.discardIfBlank(id)));
  const where = { plan: visit.id, station: visit.station, place: visit.title, dso: visit.dso };
  location.hash = `entry/${drafts.find((entry) => !store.isBlank(entry))?.id ?? (await store.addDraft(user, { ...about, ...where }))}`;
}
