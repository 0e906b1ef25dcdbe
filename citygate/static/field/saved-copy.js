// Saves an entry as one file that any browser opens, with its photos and signature.

import { element, facts } from "./dom.js";
import { labelOf, templateOf } from "./fields.js";
import * as store from "./store.js";

export async function saveCopy(id) {
  const entry = await store.withPhotos(id), title = `${entry.title}, ${entry.place}`;
  const names = new Set([...[...templateOf(entry.form).querySelectorAll("[name]")].map(({ name }) => name), ...Object.keys(entry.values)]);
  const typed = [...names].filter((name) => entry.values[name]).map((name) => [labelOf(entry.form, name) ?? name, element("pre", {}, entry.values[name])]);
  const photos = await Promise.all(entry.photos.map(async ({ name, data }) => element("img", { alt: name, width: 600, src: await asAddress(data) })));
  const body = element("body", {}, element("h1", {}, title), facts(typed), signatureOf(entry), photos);
  const file = new Blob([`<!doctype html><meta charset="utf-8">${element("title", {}, title).outerHTML}${body.outerHTML}`], { type: "text/html" });
  element("a", { href: URL.createObjectURL(file), download: `${title}.html` }).click();
}

function signatureOf({ form, signature }) {
  if (!signature?.drawing.startsWith("M")) return null;
  const pad = templateOf(form).querySelector("svg").cloneNode(true);
  pad.querySelector("path").setAttribute("d", signature.drawing);
  return pad;
}

function asAddress(data) {
  return new Promise((done, onerror) => {
    const reader = Object.assign(new FileReader(), { onload: () => done(reader.result), onerror });
    reader.readAsDataURL(new Blob([data], { type: "image/jpeg" }));
  });
}
