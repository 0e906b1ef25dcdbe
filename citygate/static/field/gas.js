// The conversion factor, from the table of the gas's compressibility that the server made.

import { Big } from "./numbers.js";

const NORMAL_BAR = 1.01325, NORMAL_KELVIN = 273.15, LEAST_BAR = 0.9;
/** How far a factor from the table may be from the server's, in percent. A result this close to a limit is undecided. */
export const MARGIN_PERCENT = 0.01;

/** Return the factor at an absolute pressure in bar and a temperature in °C, or null outside the table. */
export function conversionFactor(table, pressure, temperature) {
  if (!table) return null;
  const { pressures, temperatures } = table, bar = pressure.toNumber(), celsius = temperature.toNumber();
  if (bar < LEAST_BAR || bar > pressures.at(-1) || celsius < temperatures[0] || celsius > temperatures.at(-1)) return null;
  const z = interpolate(pressures, table.z.map((row) => interpolate(temperatures, row, celsius)), bar);
  return Big((bar / NORMAL_BAR) * (NORMAL_KELVIN / (NORMAL_KELVIN + celsius)) * (table.z_base / z));
}

/** Follow Lagrange's polynomial through the six nearest points. */
function interpolate(xs, ys, x) {
  const first = Math.min(Math.max(xs.findIndex((each) => each >= x) - 3, 0), xs.length - 6);
  const near = Array.from({ length: 6 }, (_each, step) => first + step);
  const weight = (own) => near.reduce((product, other) => (other === own ? product : (product * (x - xs[other])) / (xs[own] - xs[other])), 1);
  return near.reduce((sum, own) => sum + weight(own) * ys[own], 0);
}
