// The fields of the forms, which the server has put in the page as templates.

import { element } from "./dom.js";

export const templateOf = (form) => document.getElementById(`form-${form}`).content;

export function labelOf(form, name) {
  return templateOf(form).querySelector(`label[for="${CSS.escape(`id_${name}`)}"]`)?.textContent.replace("*", "").trim();
}

export function fill(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    if (field && field.value !== value) field.value = value;
    if (field && value) unfold(field);
  }
}

export function offer(form, names, options = []) {
  for (const name of names) form.elements[name]?.append(...options.map((value) => new Option(value, value)));
}

/** Mark each fault at its field, in place of earlier ones. Return the faults that have no field. */
export function markFaults(form, faults) {
  form.querySelectorAll("[aria-invalid]").forEach(unmark);
  return faults.filter(({ field: name, text }) => {
    const field = form.elements[name];
    if (!field) return true;
    if (field.ariaInvalid) return false;
    field.after(element("p", { className: "error", id: `${field.id}_error` }, text));
    field.ariaInvalid = "true";
    field.setAttribute("aria-describedby", `${field.id}_error ${field.id}_helptext`);
    field.closest(".field").classList.add("invalid");
    unfold(field);
    return false;
  });
}

export function unmark(field) {
  if (!field.ariaInvalid) return;
  field.ariaInvalid = null;
  field.closest(".field").classList.remove("invalid");
  field.closest(".field").querySelector(".error").remove();
}

function unfold(field) {
  field.closest("details")?.setAttribute("open", "");
}
