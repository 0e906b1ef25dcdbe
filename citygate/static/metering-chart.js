import { BAND, colour, markSample, marksOf, paintMarks, penOf, penSample, steps } from "./metering-marks.js";
import { Timeline, indexAt, locale } from "./metering-time.js";

const LEAST_DRAG = 8, TICK_WIDTH = 75;
const axis = () => ({ stroke: colour("quiet"), font: "12px system-ui, sans-serif", grid: { stroke: colour("grid"), width: 1 }, ticks: { stroke: colour("grid") } });
const tickNumber = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 });

export class Chart {
  // `zoom` gets the first and the last day that were dragged over.
  constructor(root, zoom) {
    Object.assign(this, { root, zoom, box: root.querySelector(".drawing"), hidden: new Set(), markNames: [] });
    this.listMarks();
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this.box);
    addEventListener("themechange", () => {
      this.listMarks();
      if (this.data) this.show(this.data);
    });
  }

  listMarks() {
    for (const item of this.root.querySelectorAll("[data-mark]")) {
      this.markNames[item.dataset.mark] = item.textContent;
      item.replaceChildren(markSample(Number(item.dataset.mark)), item.textContent);
    }
  }

  size() {
    return { width: this.box.clientWidth, height: this.box.clientHeight };
  }

  show(data) {
    const time = new Timeline(data, this.root.dataset);
    let ticks;
    Object.assign(this, { data, time });
    this.number = new Intl.NumberFormat(locale, {
      minimumFractionDigits: data.places, maximumFractionDigits: data.quantity === "calorific_value" ? 6 : 8,
    });
    this.plot?.destroy();
    this.plot = new uPlot({
      ...this.size(),
      padding: [10, 22, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false }, bind: { dblclick: () => null } },
      scales: { x: { time: false }, y: { range: (plot, low, high) => this.range(low, high) } },
      series: [{}, ...data.series.map((label, series) => ({
        ...penOf(series),
        dash: penOf(series).dash.map((length) => length * uPlot.pxRatio),
        show: !this.hidden.has(label),
        points: { show: false },
        paths: (plot, _index, first, last) => steps(plot, time.edges, data.values[series], first, last),
      }))],
      axes: [
        {
          ...axis(),
          size: 48,
          splits: (plot, _axis, min, max) => {
            ticks = new Map(time.ticks(min, max, Math.max(plot.bbox.width / uPlot.pxRatio / TICK_WIDTH, 2)));
            return [...ticks.keys()];
          },
          values: (_plot, moments) => moments.map((moment) => ticks.get(moment)),
        },
        {
          ...axis(),
          values: (_plot, values) => values.map((value) => (value < this.floor ? "" : tickNumber.format(value))),
          size: (_plot, texts) => 20 + 7 * Math.max(1, ...(texts ?? []).map((text) => text.length)),
        },
      ],
      hooks: { drawClear: [(plot) => paintMarks(plot, time.edges, data.marks)] },
    }, [time.edges, ...data.values.map((values) => [...Array.from(values, (each) => (Number.isNaN(each) ? null : each)), null])], this.box);
    this.follow(this.plot);
    this.listSeries();
    this.root.querySelector(".readout").replaceChildren();
  }

  // Return the range of the y axis. It starts at zero, except for a calorific value, and leaves room for the statuses.
  range(low, high) {
    const fromZero = this.data.quantity !== "calorific_value";
    [low, high] = fromZero ? [Math.min(low, 0), Math.max(high, 0)] : [low - 0.01, high + 0.01];
    const height = high - low || 1;
    this.floor = low;
    return [low - (height * (BAND + 10)) / (this.box.clientHeight - 80), low + height * 1.05];
  }

  // Handle dragging here, because uPlot's own handling works only with a mouse.
  follow(plot) {
    const { over } = plot, moment = (left) => plot.posToVal(left, "x");
    const place = (event) => Math.min(Math.max(event.clientX - over.getBoundingClientRect().left, 0), over.clientWidth);
    const mark = (left, width) => plot.setSelect({ left, width, top: 0, height: over.clientHeight }, false);
    let anchor = null;
    over.onpointerdown = (event) => {
      if (event.button) return;
      anchor = place(event);
      over.setPointerCapture(event.pointerId);
      this.tell(moment(anchor));
    };
    over.onpointermove = (event) => {
      this.tell(moment(place(event)));
      if (anchor !== null) mark(Math.min(anchor, place(event)), Math.abs(anchor - place(event)));
    };
    over.onpointerup = over.onpointercancel = (event) => {
      const [left, right] = [anchor ?? place(event), place(event)].sort((a, b) => a - b);
      anchor = null;
      mark(0, 0);
      if (event.type !== "pointerup" || right - left < LEAST_DRAG) return;
      const { min, max, first, last } = this.time.around(moment(left), moment(right));
      plot.setScale("x", { min, max });
      this.zoom(first, last);
    };
  }

  tell(moment) {
    const { series, values, marks } = this.data, row = indexAt(this.time.edges, moment);
    const figures = series.map((label, each) => `${label}: ${Number.isNaN(values[each][row]) ? "–" : this.number.format(values[each][row])}`);
    const texts = [this.time.label(row), ...figures, marksOf(marks[row]).map((mark) => this.markNames[mark]).join(", ")];
    const spans = texts.map((textContent) => Object.assign(document.createElement("span"), { textContent }));
    this.root.querySelector(".readout").replaceChildren(...spans);
  }

  listSeries() {
    const labels = this.data.series.length > 1 ? this.data.series : [];
    this.root.querySelector(".series").replaceChildren(...labels.map((text, series) => {
      const label = document.createElement("label"), box = document.createElement("input");
      Object.assign(box, { type: "checkbox", checked: !this.hidden.has(text) }).onchange = () => {
        this.hidden[box.checked ? "delete" : "add"](text);
        this.plot.setSeries(series + 1, { show: box.checked });
      };
      label.append(box, penSample(series), text);
      return label;
    }));
  }
}
