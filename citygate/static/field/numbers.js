// Reads typed numbers as `formats/tables/numbers.py` does, but without units or exponents.

import Big from "../vendor/big/big.mjs";
import { settings, text } from "./settings.js";

Big.DP = 40;
export { Big };

const UNGROUPED = /^(\d*)(?:[.,](\d*))?$/;
const GROUPED = /^([1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/;

/** A mistake in a field. */
export class Fault extends Error {
  constructor(field, message) {
    super(message);
    this.field = field;
  }
}

export const shown = (number, places) => Big(number).toFixed(places).replace(".", settings.decimal_mark);
export const smaller = (a, b) => (a.lt(b) ? a : b);

/** Return the possible values, the one with a decimal mark first. */
function readingsOf(typed) {
  const [, sign, digits] = /^([-−–+]?) ?(.*)$/.exec(typed);
  const value = (whole, fraction) => Big(`${whole || 0}.${fraction || 0}`).times(sign && sign !== "+" ? -1 : 1);
  const plain = UNGROUPED.exec(digits), grouped = GROUPED.exec(digits);
  return [plain && (plain[1] || plain[2]) && value(plain[1], plain[2]), grouped && value(grouped[1].replaceAll(grouped[2], ""), grouped[3])].filter(Boolean);
}

export function readNumber(field, given, { least, most, places, rounds }) {
  const value = given.replace(/\s+/g, " ").trim();
  if (!value) return null;
  const [number, thousands] = readingsOf(value), fits = (each) => each.gte(least) && each.lte(most);
  if (!number) throw new Fault(field, text("notANumber", { value }));
  if (thousands && fits(thousands)) {
    const small = number.toFixed().replace(/\.\d{3}$/, "$&0").replace(".", /[.,]/.exec(value)[0]);
    throw new Fault(field, text("twoReadings", { value, small, large: thousands.toFixed() }));
  }
  if (!fits(number)) throw new Fault(field, text("outOfRange", { value: shown(number), minimum: shown(least), maximum: shown(most) }));
  const rounded = number.round(places, Big.roundHalfEven);
  if (!rounds && !rounded.eq(number)) throw new Fault(field, text("tooPrecise", { value: shown(number), places }));
  return rounded;
}

/** Read test points: a line for each, with a number for each of the `columns`. */
export function readRows(field, given, columns) {
  const rows = given.split("\n").map((line, index) => {
    if (!line.replace(/[;\s]/g, "")) return null;
    const separator = ["\t", ";", ", "].find((each) => line.includes(each));
    const cells = line.replace(/[;\s]+$/, "").trimStart().split(separator ?? /\s+/);
    try {
      const isClear = cells.length === columns.length && (separator || !/^\s*\d{1,3} \d{3}(?!\d)/.test(line));
      const numbers = isClear ? cells.map((cell, place) => readNumber(field, cell, columns[place])) : [null];
      if (numbers.includes(null)) throw new Fault(field, text("numbersPerLine", { count: columns.length }));
      return numbers;
    } catch (fault) {
      throw new Fault(field, text("atLine", { number: index + 1, message: fault.message }));
    }
  });
  return rows.filter(Boolean).sort((a, b) => a[0].cmp(b[0]));
}
