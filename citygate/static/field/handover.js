// On the portal's own form of a series check or a test: moves what is typed to My day, which needs no coverage.

import { worksOffline } from "./install.js";
import * as store from "./store.js";
import { MY_DAY } from "./sync.js";

const { user, day, fields, figures, entry } = JSON.parse(document.getElementById("handover-settings").textContent);
const { content, dataset: texts } = document.getElementById("handover");
const preview = document.getElementById("preview"), form = preview.closest("form");
const offer = content.querySelector(".verdict"), notice = offer.querySelector("p"), unreachable = notice.textContent;
let isMoving = false;

function showOffer(sentence = unreachable) {
  notice.textContent = sentence;
  preview.replaceChildren(offer);
}

async function handOver() {
  const typed = [...form.querySelectorAll(".field [name]")].filter(({ value }) => value);
  const left = typed.filter(({ name }) => !fields.includes(name));
  if (left.length) return showOffer(texts.left.replace("{fields}", left.map(({ labels }) => labels[0].textContent.trim()).join(", ")));
  const values = Object.fromEntries(typed.map(({ name, value }) => [name, value]));
  for (const side of entry.meters ? "ab" : "") {
    values[`serial_${side}`] ??= entry.meters.find(({ line }) => line === values[`line_${side}`])?.serial ?? "";
  }
  // Someone who prepares tomorrow's work has not chosen the day that the form suggests.
  if (values.date === day && !figures.some((name) => values[name])) delete values.date;
  isMoving = true;
  try {
    await store.switchTo(user);
    const id = await store.addDraft(user, { ...entry, values, revision: 1 });
    localStorage.setItem("my-day", "used");
    location.replace(`${MY_DAY}#entry/${id}`);
  } catch {
    isMoving = false;
    showOffer(texts.storageFailed);
  }
}

if (await worksOffline) {
  await navigator.serviceWorker.ready;
  form.querySelector(".buttons").append(offer.querySelector("button").cloneNode(true));
  form.addEventListener("unreachable", () => showOffer());
  form.addEventListener("click", ({ target }) => target.matches("[data-handover]") && !isMoving && handOver());
}
