// The stations are painted on one canvas: an element for each would be too slow for thousands.

// The shapes of the badges, as corners around the middle. The other statuses are round.
const CORNERS = {
  overdue: [[0, -1.25], [1.25, 0.95], [-1.25, 0.95]],
  due_soon: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  exempt: [[-1.1, -0.45], [1.1, -0.45], [1.1, 0.45], [-1.1, 0.45]],
  closed: [[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
};
const SPRITE = 24;
// The canvas reaches this far beyond the view, so that dragging shows no empty edge.
const MARGIN = 0.4;
const CROWD = 400;
const CELL = 8;

// Options: `colours` by status, and `palette` with `ink`, `paper` and `alarm`.
export const StationLayer = L.Layer.extend({
  initialize(options) {
    L.setOptions(this, options);
    this.stations = [];
    this.sprites = new Map();
  },

  onAdd(map) {
    this.map = map;
    this.canvas = L.DomUtil.create("canvas", "", map.createPane("stations"));
  },

  getEvents() {
    return { moveend: this.paintSoon, zoom: this.stretch, resize: this.paintSoon };
  },

  // Takes the stations from most to least pressing. Of those on one spot, the first is painted, with their number.
  show(stations) {
    this.stations = stations;
    const spots = new Map();
    for (const station of stations) {
      station.point ??= this.map.project(station.place, 0);
      const key = String(station.place);
      if (!spots.has(key)) spots.set(key, { ...station, count: 0 });
      spots.get(key).count += 1;
      spots.get(key).alarm ||= station.alarm;
    }
    this.spots = [...spots.values()];
    this.paint();
  },

  // Returns the stations by their distance in pixels from a place.
  around(place) {
    const middle = this.map.project(place, 0), scale = this.map.getZoomScale(this.map.getZoom(), 0);
    const measured = this.stations.map((station) => ({ station, pixels: station.point.distanceTo(middle) * scale }));
    return measured.sort((a, b) => a.pixels - b.pixels);
  },

  // While two fingers zoom, the last painting is stretched instead of made anew.
  stretch() {
    const { map, painted } = this;
    if (painted) L.DomUtil.setTransform(this.canvas, map.latLngToLayerPoint(painted.corner), map.getZoomScale(map.getZoom(), painted.zoom));
  },

  recolour(options) {
    L.setOptions(this, options);
    this.sprites.clear();
    if (this.painted) this.paint();
  },

  paintSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  },

  paint() {
    const { map, canvas } = this, margin = map.getSize().multiplyBy(MARGIN).round();
    const size = map.getSize().add(margin.multiplyBy(2)), corner = map.containerPointToLayerPoint(margin.multiplyBy(-1));
    const origin = corner.add(map.getPixelOrigin()), scale = map.getZoomScale(map.getZoom(), 0);
    const density = Math.min(devicePixelRatio, 2);
    this.painted = { corner: map.layerPointToLatLng(corner), zoom: map.getZoom() };
    L.DomUtil.setTransform(canvas, corner);
    Object.assign(canvas, { width: size.x * density, height: size.y * density });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(density, density);

    const inView = [];
    for (const spot of this.spots ?? []) {
      const x = Math.round(spot.point.x * scale - origin.x), y = Math.round(spot.point.y * scale - origin.y);
      if (x > 0 && y > 0 && x < size.x && y < size.y) inView.push({ spot, x, y });
    }
    const isCrowded = inView.length > CROWD, radius = isCrowded ? 4 : 6.5;
    for (const { spot, x, y } of inView.toReversed()) {
      pen.drawImage(this.sprite(spot.status, radius, density), x - SPRITE / 2, y - SPRITE / 2, SPRITE, SPRITE);
    }
    if (!isCrowded) this.paintNames(pen, inView);
    for (const { spot, x, y } of inView) {
      if (spot.count > 1 && !isCrowded) this.paintBubble(pen, String(spot.count), x + 9, y + 10, this.options.palette.ink);
      if (spot.alarm) this.paintAlarm(pen, x, y);
    }
  },

  sprite(status, radius, density) {
    const key = [status, radius, density].join();
    if (!this.sprites.has(key)) {
      const image = Object.assign(document.createElement("canvas"), { width: SPRITE * density, height: SPRITE * density });
      const pen = image.getContext("2d"), { colours, palette } = this.options;
      pen.setTransform(density * radius, 0, 0, density * radius, image.width / 2, image.height / 2);
      if (CORNERS[status]) CORNERS[status].forEach(([x, y]) => pen.lineTo(x, y));
      else pen.arc(0, 0, 0.9, 0, 2 * Math.PI);
      pen.closePath();
      Object.assign(pen, { fillStyle: colours[status], strokeStyle: palette.paper, lineWidth: 0.4, lineJoin: "round" });
      pen.stroke();
      pen.fill();
      if (status === "incomplete") disc(pen, 0, 0, 0.5, palette.paper);
      this.sprites.set(key, image);
    }
    return this.sprites.get(key);
  },

  // A name is written only where it covers no station and no other name.
  paintNames(pen, inView) {
    const { ink, paper } = this.options.palette, taken = new Set();
    Object.assign(pen, { font: "12px system-ui", textBaseline: "middle" });
    for (const { x, y } of inView) cells(x - 5, x + 5, y).forEach((cell) => taken.add(cell));
    for (const { spot, x, y } of inView) {
      const name = spot.name || spot.code, left = x + (spot.alarm || spot.count > 1 ? 18 : 11);
      const { width } = pen.measureText(name), needed = cells(x + 5 + CELL, left + width, y);
      if (needed.some((cell) => taken.has(cell))) continue;
      needed.forEach((cell) => taken.add(cell));
      Object.assign(pen, { fillStyle: paper, globalAlpha: 0.75 }).fillRect(left - 2, y - 7, width + 4, 14);
      Object.assign(pen, { fillStyle: ink, globalAlpha: 1 }).fillText(name, left, y);
    }
  },

  paintAlarm(pen, x, y) {
    Object.assign(pen, { strokeStyle: this.options.palette.alarm, lineWidth: 2.5 });
    pen.beginPath();
    pen.arc(x, y, 13, 0, 2 * Math.PI);
    pen.stroke();
    this.paintBubble(pen, "!", x - 13, y + 10, this.options.palette.alarm);
  },

  paintBubble(pen, text, x, y, colour) {
    const radius = 5 + 2.5 * text.length, { paper } = this.options.palette;
    disc(pen, x, y, radius + 1, paper);
    disc(pen, x, y, radius, colour);
    Object.assign(pen, { font: "bold 11px system-ui", textAlign: "center", textBaseline: "middle", fillStyle: paper });
    pen.fillText(text, x, y + 0.5);
  },
});

function disc(pen, x, y, radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

// The cells of a coarse grid that one line of text covers.
function cells(left, right, y) {
  const covered = [];
  for (let column = Math.floor(left / CELL); column * CELL <= right; column++) {
    for (let row = Math.floor((y - 5) / CELL); row * CELL <= y + 5; row++) covered.push(`${column},${row}`);
  }
  return covered;
}
