// What the server put in the page: translated texts, the forms' numeric fields, and limits.

export const settings = JSON.parse(document.getElementById("my-day-settings").textContent);

export const text = (name, values = {}) => settings.texts[name].replace(/\{(\w+)\}/g, (_all, key) => values[key]);
