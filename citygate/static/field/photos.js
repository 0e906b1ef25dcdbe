// Takes an entry's photos. They are made smaller, so that they fit on the phone and get through a weak connection.

import { button, element, remark } from "./dom.js";
import { settings, text } from "./settings.js";
import * as store from "./store.js";

const LONGEST_SIDE = 2000, QUALITY = 0.85, MOST_BYTES = 30 * 1024 * 1024;

/** Bring the part of the form to life. Return a function that waits until the chosen photos are stored. */
export function photoPicker(part, entry) {
  const input = part.querySelector("input"), gallery = part.querySelector(".photos"), problems = part.querySelector("[role=alert]");
  const complain = (name, values) => problems.append(remark({ text: text(name, values), tone: "bad" }));
  const stored = async () => (await store.withPhotos(entry))?.photos ?? [];
  let work = Promise.resolve();
  const inTurn = (step) => (work = work.then(step).then(show).catch(() => complain("storageFailed")));

  async function show() {
    gallery.replaceChildren(...(await stored()).map(({ id, name, data }, index) => {
      const src = URL.createObjectURL(new Blob([data], { type: "image/jpeg" }));
      const remove = () => inTurn(() => store.editDraft(entry, (_draft, photos) => photos.delete(id)));
      const image = element("img", { src, alt: name, onload: () => URL.revokeObjectURL(src) });
      return element("figure", {}, image, button(text("removePhoto", { number: index + 1 }), remove));
    }));
  }

  async function add(file) {
    if ((await stored()).length >= settings.most_photos) return complain("tooManyPhotos");
    const data = file.size <= MOST_BYTES && (await smallerCopy(file).catch(() => null));
    if (!data) return complain("badPhoto", { name: file.name });
    const name = `${file.name.replace(/\.\w+$/, "")}.jpg`;
    return store.editDraft(entry, (_draft, photos) => photos.add({ entry, name, data }));
  }

  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = "";
    problems.replaceChildren();
    files.forEach((file) => inTurn(() => add(file)));
  });
  inTurn(() => {});
  return () => work;
}

async function smallerCopy(file) {
  const image = await createImageBitmap(file), scale = Math.min(1, LONGEST_SIDE / Math.max(image.width, image.height));
  const canvas = element("canvas", { width: Math.ceil(image.width * scale), height: Math.ceil(image.height * scale) });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff", imageSmoothingQuality: "high" });
  context.fillRect(0, 0, canvas.width, canvas.height); // a JPEG has no transparency
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  return (await new Promise((done) => canvas.toBlob(done, "image/jpeg", QUALITY))).arrayBuffer();
}
