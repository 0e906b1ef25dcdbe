// The verdict of an instrument's test. It follows `compliance/instruments/verdict.py`.

import { MARGIN_PERCENT, conversionFactor } from "./gas.js";
import { Big, Fault, shown, smaller } from "./numbers.js";
import { text } from "./settings.js";

export function testVerdict(values, { form: kind, tolerance, gas }, finished) {
  const isConverter = kind === "converter";
  const stages = isConverter ? ["factors_as_found", "factors_as_left"] : ["as_found", "as_left"];
  const errorAt = (stage, point) => (isConverter ? ofConverter(gas, values.air_pressure, point) : ofReading(kind, stage, point));
  const [found, left] = stages.map((stage) => values[stage].map((point) => errorAt(stage, point)));
  const errors = left.length ? left : found;
  if (finished && !errors.length) throw new Fault(stages[0], text("required"));
  if (!errors.length) return null;
  const worst = errors.includes(null) ? null : errors.map(roundedUp).reduce((a, b) => (b.abs().gt(a.abs()) ? b : a));
  if (!worst || (isConverter && worst.abs().minus(tolerance).abs().lt(MARGIN_PERCENT))) {
    return { verdict: "", remarks: [{ text: text("undecided"), tone: "warning" }] };
  }
  const verdict = errors.every((error) => error.abs().lte(tolerance)) ? "pass" : "fail";
  const figures = { error: shown(worst), tolerance: shown(tolerance), unit: kind === "temperature_transmitter" ? "K" : "%" };
  return { verdict, remarks: [{ text: text("testVerdict", { verdict: text(verdict), ...figures }), tone: verdict === "pass" ? "good" : "bad" }] };
}

const roundedUp = (error) => error.round(3, Big.roundUp);

function ofReading(kind, stage, [reference, reading]) {
  if (kind === "temperature_transmitter") return reading.minus(reference);
  if (smaller(reference, reading).lte(0)) throw new Fault(stage, text("notAboveZero", { value: shown(smaller(reference, reading)) }));
  return reading.minus(reference).times(100).div(kind === "pressure_transmitter" ? reading : reference);
}

function ofConverter(gas, airPressure, [pressure, temperature, factor]) {
  const reference = conversionFactor(gas, pressure.plus(airPressure ?? 0), temperature);
  return reference && factor.minus(reference).times(100).div(reference);
}
