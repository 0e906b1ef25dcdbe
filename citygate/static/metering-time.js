// Moments are seconds since 1970, and are worded in Belgian time whatever the browser's zone.
const HOUR = 3600, DAY = 24 * HOUR;
export const locale = { nl: "nl-BE", fr: "fr-BE" }[document.documentElement.lang] ?? "en-GB";

function wording(options) {
  const format = new Intl.DateTimeFormat(locale, { timeZone: "Europe/Brussels", hourCycle: "h23", ...options });
  return (moment) => format.format(moment * 1000);
}
const clock = wording({ hour: "2-digit", minute: "2-digit" });
const date = wording({ day: "numeric", month: "short", year: "numeric" });
const shortDate = wording({ day: "numeric", month: "short" });
const month = wording({ month: "long", year: "numeric" });
const shortMonth = wording({ month: "short" });
const year = wording({ year: "numeric" });

function running(start, count, length) {
  const edges = [start];
  for (let index = 0; index < count; index++) edges.push(edges[index] + length(index));
  return edges;
}

// Return the index of the last sorted edge that is not after the moment. The closing edge does not count.
export function indexAt(edges, moment) {
  let low = 0, high = edges.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (edges[middle] <= moment) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class Timeline {
  constructor({ start, rows, lengths, days, first, by }, { summer, winter }) {
    this.edges = running(start, rows, (row) => lengths[row] ?? lengths[0]);
    this.days = running(start, days.length, (day) => days[day]);
    Object.assign(this, { by, summer, winter, first: Date.parse(first) });
  }

  calendar(day) {
    return new Date(this.first + day * DAY * 1000);
  }

  // Widen two moments to whole days or months, and return those as dates and as moments.
  around(from, until) {
    const edges = this.by === "month" ? this.edges : this.days;
    const min = edges[indexAt(edges, from)], max = edges[indexAt(edges, until) + 1];
    const [first, last] = [min, max - 1].map((each) => this.calendar(indexAt(this.days, each)).toISOString().slice(0, 10));
    return { min, max, first, last };
  }

  // Return summer time or winter time, for a moment in the hour that comes twice.
  season(moment) {
    const time = clock(moment);
    return time === clock(moment + HOUR) ? this.summer : time === clock(moment - HOUR) ? this.winter : "";
  }

  label(row) {
    const start = this.edges[row], season = this.season(start);
    if (this.by === "month") return month(start);
    return this.by === "day" ? date(start) : `${date(start)}, ${clock(start)}${season && ` (${season})`}`;
  }

  // Return up to about `most` ticks between two moments, each with its text.
  ticks(min, max, most) {
    const hours = (max - min) / HOUR, fits = (unit) => (step) => hours / (step * unit) <= most;
    const hourStep = ["quarter", "hour"].includes(this.by) && [1, 2, 3, 6, 12].find(fits(1));
    const dayStep = this.by !== "month" && [1, 2, 4, 7, 14].find(fits(24));
    const starts = this.days.slice(0, -1).map((moment, day) => [moment, day]).filter(([each]) => each >= min && each < max);
    if (hourStep) {
      const moments = running(min, hours, () => HOUR).filter((each) => parseInt(clock(each), 10) % hourStep === 0);
      // With a tick for every other hour, the second 02:00 would stand on the first.
      const apart = moments.filter((each) => hourStep === 1 || this.season(each) !== this.winter);
      const under = (each, index) => this.season(each) || (!index || date(each) !== date(apart[index - 1]) ? shortDate(each) : "");
      return apart.map((each, index) => [each, `${clock(each)}\n${under(each, index)}`]);
    }
    const monthStep = [1, 2, 3, 6, 12].find(fits(730)) ?? 24;
    const opensMonth = (day) => day.getUTCDate() === 1 && (day.getUTCFullYear() * 12 + day.getUTCMonth()) % monthStep === 0;
    const chosen = starts.filter(([, day]) => (dayStep ? day % dayStep === 0 : opensMonth(this.calendar(day))));
    const moments = chosen.length ? chosen.map(([moment]) => moment) : [min];
    const newYear = (each, index) => (!index || year(each) !== year(moments[index - 1]) ? year(each) : "");
    return moments.map((each, index) => [each, `${(dayStep ? shortDate : shortMonth)(each)}\n${newYear(each, index)}`]);
  }
}
