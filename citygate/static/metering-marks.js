// How values and statuses are painted. A status has a pattern, and a line a dash, as well as a colour.
const NO_DATA = 0, STATUS = 3, INCOMPLETE = 4;
export const BAND = 14;

export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

const SERIES_COLOURS = 6;
const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3], [14, 4]];
export const penOf = (series) => series === 0
  ? { stroke: colour("navy"), width: 2, dash: [] }
  : { stroke: colour(`series-${((series - 1) % SERIES_COLOURS) + 1}`), width: 1.25, dash: DASHES[series % DASHES.length] };

// Each mark has a background colour, a stroke colour, and a path that is drawn on a tile of 6 by 6.
const TILES = [
  ["grey-soft", "field-edge", "M0 0L6 6M6 0L0 6"],
  ["amber-soft", "amber", "M2 3H4M3 2V4"],
  ["blue-soft", "link", "M0 6L6 0M-1 1L1 -1M5 7L7 5"],
  ["green", "green", ""],
  ["violet-soft", "lilac", "M0 3H6"],
];

function canvasOf(width, height, paint) {
  const canvas = document.createElement("canvas"), ratio = uPlot.pxRatio;
  Object.assign(canvas, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  paint(canvas.getContext("2d"), canvas);
  return canvas;
}

function pattern(context, mark) {
  const [ground, ink, path] = TILES[mark];
  return context.createPattern(canvasOf(6, 6, (tile, { width }) => {
    tile.scale(width / 6, width / 6);
    Object.assign(tile, { fillStyle: colour(ground), strokeStyle: colour(ink), lineWidth: mark === NO_DATA ? 0.5 : 1.2 });
    tile.fillRect(0, 0, 6, 6);
    tile.stroke(new Path2D(path));
  }), "repeat");
}

export const markSample = (mark) => canvasOf(24, 12, (context, { width, height }) => {
  context.fillStyle = pattern(context, mark);
  context.fillRect(0, 0, width, height);
});

export const penSample = (series) => canvasOf(28, 12, (context) => {
  const { stroke, width, dash } = penOf(series);
  context.scale(uPlot.pxRatio, uPlot.pxRatio);
  Object.assign(context, { strokeStyle: stroke, lineWidth: width + 0.5 }).setLineDash(dash);
  context.stroke(new Path2D("M0 6H28"));
});

export const marksOf = (byte) => (byte & INCOMPLETE ? [byte & STATUS, INCOMPLETE] : [byte]);

// Statuses go in a band along the bottom; what is missing goes behind the values too. The worse is painted last, and
// never too thin to see: one missing hour shows in a year.
export function paintMarks(plot, edges, bytes) {
  const { ctx, bbox } = plot, ratio = uPlot.pxRatio, band = BAND * ratio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  for (const mark of [3, 2, 1, INCOMPLETE, NO_DATA]) {
    const has = (row) => row < bytes.length && (mark === INCOMPLETE ? bytes[row] & INCOMPLETE : (bytes[row] & STATUS) === mark);
    const top = mark === INCOMPLETE || mark === NO_DATA ? bbox.top : bbox.top + bbox.height - band;
    const bottom = bbox.top + bbox.height - (mark === INCOMPLETE ? band : 0);
    ctx.fillStyle = pattern(ctx, mark);
    for (let row = 0; row < bytes.length; row++) {
      if (!has(row)) continue;
      const left = Math.round(plot.valToPos(edges[row], "x", true));
      while (has(row + 1)) row++;
      const right = Math.round(plot.valToPos(edges[row + 1], "x", true));
      ctx.fillRect(left, top, Math.max(right - left, 3 * ratio), bottom - top);
    }
  }
  ctx.restore();
}

// A value holds for its whole interval, so it is a step, and a gap is never bridged. Steps that share a pixel become
// one stroke from their lowest to their highest.
export function steps(plot, edges, values, first, last) {
  const stroke = new Path2D(), x = (row) => Math.round(plot.valToPos(edges[row], "x", true));
  const y = (value) => Math.round(plot.valToPos(value, "y", true));
  for (let row = first, joined = false; row <= last; row++) {
    if (!Number.isFinite(values[row])) {
      joined = false;
      continue;
    }
    const left = x(row);
    let low = values[row], high = low;
    stroke[joined ? "lineTo" : "moveTo"](left, y(low));
    while (x(row + 1) === left && Number.isFinite(values[row + 1])) {
      row++;
      [low, high] = [Math.min(low, values[row]), Math.max(high, values[row])];
    }
    if (low < high) for (const value of [low, high, values[row]]) stroke.lineTo(left, y(value));
    stroke.lineTo(Math.max(x(row + 1), left + 1), y(values[row]));
    joined = true;
  }
  return { stroke };
}
