// Puts the map together: the outline, any tiles, the route, and the stations that the legend lets through.

import { Cards, element, fetchJson } from "./cards.js";
import { StationLayer } from "./stations.js";

const BELGIUM = [[49.45, 2.5], [51.55, 6.45]];
const FINGER_PIXELS = 16;
const MOST_TO_OFFER = 8;

const byId = (id) => document.getElementById(id);
const scene = JSON.parse(byId("scene").textContent);
// Without tiles, a closer view would have nothing to find one's way by.
const CLOSE_UP = scene.tiles ? 13 : 9;
const container = byId("map"), texts = container.dataset;
const boxes = [...byId("legend").querySelectorAll("input")];
const badges = Object.fromEntries(boxes.map((box) => [box.value, box.nextElementSibling]));

const map = L.map(container, {
  minZoom: 1, maxZoom: 18, zoomSnap: 0.25, zoomAnimation: false, fadeAnimation: false, zoomControl: false, attributionControl: false,
});
L.control.zoom({ zoomInTitle: texts.zoomIn, zoomOutTitle: texts.zoomOut }).addTo(map);
const cards = new Cards(map, scene.card, badges);

const colour = (name) => getComputedStyle(container).getPropertyValue(name);
const theme = () => ({
  colours: Object.fromEntries(boxes.map(({ value }) => [value, getComputedStyle(badges[value]).color])),
  palette: { ink: colour("--ink"), paper: colour("--card"), alarm: colour("--red") },
});
const layer = new StationLayer(theme());
addEventListener("themechange", () => layer.recolour(theme()));

// The outline lies under the tiles, so it shows wherever they fail.
async function addBackground() {
  if (scene.tiles) {
    // The server learns the portal's host, which public ones ask for, but nothing of the page's address.
    const tiles = L.tileLayer(scene.tiles, { referrerPolicy: "strict-origin" }).addTo(map);
    tiles.on("loading tileerror", ({ type }) => (byId("no-tiles").hidden = type === "loading"));
  }
  map.createPane("outline");
  const style = ({ properties }) => ({ className: properties.kind, weight: 1, fillOpacity: 1 });
  const renderer = L.svg({ pane: "outline", padding: 0.5 });
  L.geoJSON(await fetchJson("/static/map/outline.json"), { style, renderer, interactive: false }).addTo(map);
}

function addRoute({ base, line, stops }) {
  const pin = (place, text, className) => {
    const icon = L.divIcon({ html: element("span", {}, text), className, iconSize: [0, 0] });
    return L.marker(place, { icon, keyboard: false }).addTo(map);
  };
  L.polyline(line, { className: "route", weight: 3, dashArray: "7 6", interactive: false }).addTo(map);
  if (base) pin(base, texts.base, "pin base");
  const numbered = stops.map((stop, index) => ({ ...stop, number: index + 1 })).filter(({ place }) => place);
  for (const stop of numbered) {
    const together = numbered.filter(({ place }) => String(place) === String(stop.place));
    if (together[0] !== stop) continue;
    pin(stop.place, together.map(({ number }) => number).join(", "), "pin").on("click", () => cards.open(stop));
  }
}

async function loadStations() {
  const { stations, per_degree: perDegree } = await fetchJson(scene.stations);
  const alarms = new Set(scene.alarms), statuses = Object.keys(badges);
  return stations
    .map(([code, name, status, north, east]) => (
      { code, name, status, place: [north / perDegree, east / perDegree], alarm: alarms.has(code), rank: statuses.indexOf(status) }
    ))
    .sort((a, b) => a.rank - b.rank || (a.code < b.code ? -1 : 1));
}

const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);

// A station with an open incident or on the route stays in view, whatever its status.
function applyLegend(stations) {
  const wanted = ticked(), stops = new Set(scene.route?.stops.map(({ code }) => code));
  layer.show(stations.filter(({ code, status, alarm }) => !wanted.length || wanted.includes(status) || alarm || stops.has(code)));
}

function rememberLegend() {
  const status = ticked().join(",");
  const withStatus = (address) => {
    const url = new URL(address);
    if (status) url.searchParams.set("status", status);
    else url.searchParams.delete("status");
    return url;
  };
  history.replaceState(history.state, "", withStatus(location.href));
  byId("as-list").href = withStatus(byId("as-list").href);
  byId("choice").elements.status.value = status;
  document.querySelector(".languages [name=next]").value = location.pathname + location.search;
}

// One place with wrong coordinates must not shrink the country to a dot.
function frame(places) {
  const near = places.filter((place) => L.latLngBounds(scene.country).contains(place));
  if (places.length) map.fitBounds(near.length ? near : places, { padding: [45, 45], maxZoom: near.length ? CLOSE_UP : 4, animate: false });
}

function pick({ latlng }) {
  const touched = layer.around(latlng).filter(({ pixels }) => pixels <= FINGER_PIXELS);
  if (!touched.length) return;
  const zoomingHelps = touched.at(-1).pixels - touched[0].pixels > 0 && map.getZoom() < map.getMaxZoom();
  if (touched.length > MOST_TO_OFFER && zoomingHelps) map.setZoomAround(latlng, map.getZoom() + 2);
  else cards.offer(touched.map(({ station }) => station), texts.here);
}

function pickByKeyboard({ key, target }) {
  if (key !== "Enter" || target !== container || !layer.stations.length) return;
  const all = layer.around(map.getCenter()), reach = all.slice(0, MOST_TO_OFFER).at(-1).pixels;
  cards.offer(all.filter(({ pixels }) => pixels <= reach).map(({ station }) => station), texts.nearest);
}

// Coming back from a station's page, the map is where it was left.
const left = history.state?.view;
if (left) map.setView(left.centre, left.zoom);
else map.fitBounds(BELGIUM);
if (scene.route) addRoute(scene.route);
if (scene.route && !left) frame(scene.route.line);
map.addLayer(layer).on("click", pick);
container.addEventListener("keydown", pickByKeyboard);
byId("legend").addEventListener("change", rememberLegend);
const background = addBackground().catch(console.warn);

try {
  const stations = await loadStations();
  if (scene.narrowed && !scene.route && !left) frame(stations.map(({ place }) => place));
  applyLegend(stations);
  byId("legend").addEventListener("change", () => applyLegend(stations));
} catch (error) {
  console.warn(error);
  byId("no-data").hidden = false;
}
map.on("moveend", () => history.replaceState({ ...history.state, view: { centre: { ...map.getCenter() }, zoom: map.getZoom() } }, ""));
await background;
container.ariaBusy = "false";
