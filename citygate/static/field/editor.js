// The form of one entry. Whatever is typed is stored on the phone at once.

import { today } from "./calendar.js";
import { element, remark } from "./dom.js";
import { fill, labelOf, markFaults, offer, templateOf, unmark } from "./fields.js";
import { judge, readingsOf } from "./judging.js";
import { photoPicker } from "./photos.js";
import { send } from "./portal.js";
import { text } from "./settings.js";
import { signaturePad } from "./signature.js";
import * as store from "./store.js";

export function editorView(entry) {
  const form = templateOf(entry.form).querySelector("form").cloneNode(true);
  const part = (name) => form.querySelector(`[data-part=${name}]`);
  const back = entry.plan ? `#visit/${entry.plan}` : "#", dayField = form.querySelector("[type=date][required]");
  // The changes that are not stored yet. Only these are written, so a second tab cannot wipe what the first has typed.
  const pending = new Map();

  async function save(name, change) {
    if (name) pending.set(name, change);
    const changes = [...pending];
    part("saved").ariaBusy = "true";
    try {
      const stored = await store.editDraft(entry.id, (draft) => changes.forEach(([, apply]) => apply(draft)));
      changes.forEach(([key, apply]) => pending.get(key) === apply && pending.delete(key));
      if (stored && !pending.size) say(text("saved"), "help");
      return stored;
    } catch {
      say(text("storageFailed"), "notice error");
      return undefined;
    } finally {
      part("saved").ariaBusy = String(pending.size > 0 && part("saved").className === "help");
    }
  }

  function say(sentence, className) {
    if (part("saved").textContent !== sentence) Object.assign(part("saved"), { textContent: sentence, className });
  }

  function change(name, apply) {
    apply(entry);
    showVerdict();
    save(name, apply);
  }

  const set = (name, value) => change(name, (draft) => (draft.values[name] = value));
  const changedAfterSigning = () => Boolean(entry.signature) && entry.signature.saw !== readingsOf(entry);

  // A draft may be opened days before the work. Unless the user gives a day, it is that of the first reading.
  function assumeDay(isFinishing) {
    if (dayField.name in entry.values) return;
    dayField.value = today();
    if (isFinishing || readingsOf(entry)) set(dayField.name, dayField.value);
  }

  // The draft keeps a stand-in serial number, and its field shows the meter's name until someone types over it.
  function nameUnknownMeters() {
    for (const field of form.querySelectorAll("[name=serial_a], [name=serial_b]")) {
      field.value = entry.meters?.find(({ serial }) => serial === field.value)?.name ?? field.value;
    }
  }

  function showVerdict() {
    const { faults, remarks } = judge(entry, false);
    const notYet = faults.slice(0, 1).map((fault) => ({ text: `${labelOf(entry.form, fault.field)}: ${fault.text}`, tone: "quiet" }));
    const lapsed = changedAfterSigning() ? [{ text: text("changedAfterSigning"), tone: "warning" }] : [];
    part("verdict").replaceChildren(...[...notYet, ...remarks, ...lapsed].map(remark));
  }

  function showFaults(faults) {
    const general = markFaults(form, faults).map((fault) => remark({ text: fault.text, tone: "bad" }));
    part("faults").replaceChildren(...general);
  }

  async function finish() {
    await photosStored();
    assumeDay(true);
    const stored = pending.size ? await save() : await store.withPhotos(entry.id);
    if (stored?.status !== "draft") return;
    fill(form, (entry = stored).values);
    nameUnknownMeters();
    const { faults, verdict, remarks } = judge(entry, true);
    const empty = [...form.querySelectorAll("[required]")].filter((field) => !field.value.trim());
    faults.unshift(...empty.map(({ name }) => ({ field: name, text: text("required") })));
    if (!entry.signature !== !entry.values.witness?.trim()) faults.push({ field: "witness", text: text("witnessIncomplete") });
    showFaults(faults.length ? [{ field: "", text: text("mend") }, ...faults] : []);
    if (faults.length) return form.querySelector("[aria-invalid]")?.focus();
    await store.queue(entry.id, { verdict, remarks, changedAfterSigning: changedAfterSigning() });
    location.replace(back);
    await send();
  }

  offer(form, ["line_a", "line_b"], entry.meters?.map(({ line }) => line));
  offer(form, ["standard", "second_standard"], entry.standards);
  fill(form, entry.values);
  nameUnknownMeters();
  assumeDay();
  showFaults(entry.refusal?.faults ?? []);
  showVerdict();
  const photosStored = photoPicker(part("photos"), entry.id);
  signaturePad(part("signature"), entry.signature?.drawing, (drawing) => {
    const signature = drawing ? { drawing, saw: readingsOf(entry) } : undefined;
    change("signature", (draft) => (draft.signature = signature));
  });
  part("later").href = back;

  form.addEventListener("input", ({ target: field }) => {
    if (!field.name) return;
    unmark(field);
    set(field.name, field.value);
    if (field !== dayField) assumeDay();
    const side = /^line_([ab])$/.exec(field.name)?.[1];
    if (!side) return;
    set(`serial_${side}`, (form.elements[`serial_${side}`].value = entry.meters.find(({ line }) => line === field.value)?.serial ?? ""));
    nameUnknownMeters();
  });
  // The Enter key of a phone's keyboard must not send a record, so only the button finishes.
  form.addEventListener("submit", (event) => event.preventDefault());
  part("finish").addEventListener("click", finish);

  return [
    element("div", { className: "heading" }, element("h1", {}, entry.title)),
    element("p", { className: "lead" }, element("a", { href: back }, entry.place)),
    form,
  ];
}
