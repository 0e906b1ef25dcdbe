// Judges an entry on the phone. This is a preview: the verdict that counts is the server's.

import { checkVerdict } from "./check-verdict.js";
import { Fault, readNumber, readRows } from "./numbers.js";
import { settings } from "./settings.js";
import { testVerdict } from "./test-verdict.js";

/** Return the `faults`, or else the `verdict` and its `remarks`. The verdict is "" if there is none. */
export function judge(entry, finished) {
  const values = { ...entry.values }, faults = [];
  const attempt = (work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      faults.push({ field: error.field, text: error.message });
      return null;
    }
  };
  for (const [name, limits] of Object.entries(settings.figures[entry.form])) {
    values[name] = attempt(() => (Array.isArray(limits) ? readRows : readNumber)(name, values[name] ?? "", limits));
  }
  const decide = entry.form === "check" ? checkVerdict : !entry.form.endsWith("_swap") && testVerdict;
  const result = decide && !faults.length ? attempt(() => decide(values, entry, finished)) : null;
  return { verdict: "", remarks: [], ...result, faults };
}

// What a swap's witness sees besides the figures.
const OF_A_SWAP = ["serial", "instrument"];

/** Return the readings as they are typed, to tell whether there are any, and whether they changed after the witness signed. */
export const readingsOf = (entry) => [...Object.keys(settings.figures[entry.form]), ...OF_A_SWAP].filter((name) => entry.values[name])
  .map((name) => `${name}=${entry.values[name]}`).join("\n");
