// Days and times are Belgian, as everywhere in the portal, wherever the phone thinks it is.

const timeZone = "Europe/Brussels";
const LOCALES = { en: "en-GB", nl: "nl-BE", fr: "fr-BE" };

/** Return today as 2026-12-31, which is how Sweden writes it. */
export const today = () => new Date().toLocaleDateString("sv-SE", { timeZone });

export function moment(time) {
  return new Date(time).toLocaleString(LOCALES[document.documentElement.lang], { timeZone, dateStyle: "medium", timeStyle: "short" });
}
