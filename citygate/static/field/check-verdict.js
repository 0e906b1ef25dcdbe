// The verdict of a series check. It follows `compliance/measuring.py`, `diagnosis.py` and `rules/verdict.py`.

import { MARGIN_PERCENT, conversionFactor } from "./gas.js";
import { Big, Fault, shown, smaller } from "./numbers.js";
import { settings, text } from "./settings.js";

const SIDES = ["a", "b"], LIMIT = settings.series_limit;
const CONDITIONS = ["pressure_a", "temperature_a", "pressure_b", "temperature_b"];
// Two steps of a counter may be 0.1% of the volume.
const STEPS_NEEDED = 2000;

const passes = ([a, b]) => a.minus(b).abs().times(100).lte(smaller(a, b).times(LIMIT));
const percentApart = ([a, b]) => a.minus(b).abs().times(100).div(smaller(a, b));

/** Until the entry is `finished`, a counter may lack a reading, and there may be no verdict yet. */
export function checkVerdict(values, { gas }, finished) {
  if (values.line_a && values.line_a === values.line_b) throw new Fault("line_b", text("sameLine"));
  const ran = (counter) => SIDES.map((side) => advance(values, counter, side, finished));
  const [index, unconverted, converted] = ["index", "unconverted", "converted"].map(ran);
  const volumes = SIDES.map((side, place) => volumeOf(values, side, converted[place], finished));
  if (volumes.includes(null)) return null;
  const missing = CONDITIONS.filter((name) => !values[name]), actual = unconverted.map((volume, place) => volume ?? index[place]);
  if (finished && missing.length % CONDITIONS.length) throw new Fault(missing[0], text("bothConditions"));
  const result = missing.length || actual.includes(null) ? byVolumes(volumes) : withDiagnosis(values, gas, volumes, actual);
  return { ...result, remarks: [...result.remarks, ...tooShort(values, volumes)] };
}

function advance(values, counter, side, finished) {
  const first = `${counter}_start_${side}`, last = `${counter}_end_${side}`, start = values[first], end = values[last];
  if (finished && !start !== !end) throw new Fault(start ? last : first, text("bothReadings"));
  if (!start || !end) return null;
  if (end.gte(start)) return end.minus(start);
  if (values[`rollover_${side}`] !== "yes") throw new Fault(last, text("belowStart"));
  const capacity = Big(10).pow(start.toFixed(0, Big.roundDown).length), volume = end.plus(capacity).minus(start);
  if (volume.times(2).gt(capacity)) throw new Fault(last, text("noRollover"));
  return volume;
}

function volumeOf(values, side, counted, finished) {
  const typed = values[`volume_${side}`];
  if (counted && (counted.eq(0) || counted.gt(1e11))) throw new Fault(`converted_end_${side}`, text("mustAdvance"));
  if (counted && typed && !typed.eq(counted)) throw new Fault(`volume_${side}`, text("otherVolume", { volume: shown(counted) }));
  if (finished && !counted && !typed) throw new Fault(`converted_end_${side}`, text("noVolume"));
  return counted ?? typed;
}

const decided = (passed, sentence) => ({ verdict: passed ? "pass" : "fail", remarks: [{ text: sentence, tone: passed ? "good" : "bad" }] });

function byVolumes(volumes) {
  return decided(passes(volumes), text(passes(volumes) ? "checkPassed" : "checkFailed", { deviation: deviation(volumes) }));
}

function withDiagnosis(values, gas, volumes, actual) {
  const stopped = SIDES.find((_side, place) => actual[place].eq(0));
  if (stopped) throw new Fault(`${values[`unconverted_end_${stopped}`] ? "unconverted" : "index"}_end_${stopped}`, text("mustAdvance"));
  const factors = SIDES.map((side) => conversionFactor(gas, values[`pressure_${side}`].plus(values.air_pressure ?? 0), values[`temperature_${side}`]));
  const meters = factors.includes(null) ? null : actual.map((volume, place) => volume.times(factors[place]));
  if (!meters || percentApart(meters).minus(LIMIT).abs().lt(MARGIN_PERCENT)) {
    return passes(volumes) ? { verdict: "", remarks: [{ text: text("undecided"), tone: "warning" }] } : byVolumes(volumes);
  }
  const passed = passes(volumes) && passes(meters);
  const figures = text("bothFigures", { converted: deviation(volumes), meters: deviation(meters) });
  return decided(passed, text(passed ? "bothPassed" : "bothFailed", { figures }));
}

/** Show two decimals, or as many more as it takes for a failure not to look like the limit. */
function deviation(pair) {
  const percent = percentApart(pair);
  let places = 2;
  while (!passes(pair) && percent.round(places).lte(LIMIT)) places += 1;
  return shown(percent, places);
}

/** Only on site can a run still be made longer, so the phone gives this one of the server's warnings. */
function tooShort(values, volumes) {
  const read = SIDES.flatMap((side) => [`converted_start_${side}`, `converted_end_${side}`, `volume_${side}`]).map((name) => values[name]);
  const decimals = Math.max(...read.map((number) => number?.toFixed().split(".")[1]?.length ?? 0));
  const step = values.resolution ?? Big(10).pow(-decimals), needed = step.times(STEPS_NEEDED), least = smaller(...volumes);
  if (needed.lte(least)) return [];
  const percent = shown(step.times(200).div(least).round(2, Big.roundHalfEven), 2);
  return [{ text: text("shortRun", { step: shown(step), percent, needed: shown(needed) }), tone: "warning" }];
}
