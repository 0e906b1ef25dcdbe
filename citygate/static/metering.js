// The address holds the state. Each change fetches the page and the chart's data for the new address, so the
// table and the downloads always show what the chart does.
import { Chart } from "./metering-chart.js";

const root = document.getElementById("chart"), main = document.querySelector("main");
const shown = () => new URLSearchParams(document.getElementById("values").dataset.here);
let chart, drawn, request;

function withChanges(query, changes) {
  const changed = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) changed.set(name, value);
  return changed;
}

async function fetched(query, signal) {
  const response = await fetch(`?${query}`, { signal });
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  return response;
}

// Decode the chart data, whose layout `metering.data.charts` describes.
async function chartData(query, signal) {
  const buffer = await (await fetched(withChanges(query, { export: "chart" }), signal)).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  const head = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)));
  const offset = (series) => 4 + length + 8 * head.rows * series;
  const values = head.series.map((_, series) => new Float64Array(buffer, offset(series), head.rows));
  return { ...head, values, marks: new Uint8Array(buffer, offset(values.length), head.rows) };
}

function draw(data) {
  const query = shown();
  drawn = String(query);
  root.hidden = false;
  chart.show({ ...data, first: query.get("from"), by: query.get("by") });
  root.querySelector(".quantities").replaceChildren(...Object.entries(data.quantities).map(([quantity, textContent]) => {
    const state = { id: `quantity-${quantity}`, className: "button", textContent, ariaPressed: quantity === data.quantity };
    return Object.assign(document.createElement("button"), state, { onclick: () => go(withChanges(shown(), { quantity })) });
  }));
  root.querySelector(".facts").replaceChildren(...data.summary.map(([label, text]) => {
    const fact = document.createElement("div");
    fact.appendChild(document.createElement("dt")).textContent = label;
    fact.appendChild(document.createElement("dd")).textContent = text;
    return fact;
  }));
}

async function go(query, remember = true) {
  request?.abort();
  const { signal } = (request = new AbortController());
  const unpaged = new URLSearchParams(query);
  unpaged.delete("page");
  main.ariaBusy = "true";
  try {
    const page = fetched(query, signal).then((response) => response.text());
    const [html, data] = await Promise.all([page, String(unpaged) === drawn ? null : chartData(unpaged, signal)]);
    const fresh = new DOMParser().parseFromString(html, "text/html"), focused = document.activeElement.id;
    for (const part of document.querySelectorAll("[data-follows]")) part.replaceWith(fresh.getElementById(part.id));
    if (remember) history.pushState(null, "", `?${query}`);
    document.querySelector(".languages [name=next]").value = location.pathname + location.search;
    if (data) draw(data);
    document.getElementById(focused)?.focus({ preventScroll: true });
    if (query.has("page")) document.getElementById("values").scrollIntoView();
    main.ariaBusy = null;
  } catch {
    // The page itself says what is wrong: a refused period, a sign-in that has lapsed, no connection.
    if (!signal.aborted) location.assign(`?${query}`);
  }
}

if (root) {
  chart = new Chart(root, (from, to) => go(withChanges(shown(), { from, to })));
  request = new AbortController();
  chartData(shown(), request.signal).then(draw, (error) => {
    if (error.name !== "AbortError") document.getElementById("no-chart").hidden = false;
  });

  main.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='?']");
    if (!link || link.closest(".exports") || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const query = new URLSearchParams(link.search), quantity = shown().get("quantity");
    go(quantity ? withChanges(query, { quantity }) : query);
    if (link.closest("table")) root.querySelector(".drawing").focus();
  });
  main.addEventListener("submit", (event) => {
    event.preventDefault();
    go(new URLSearchParams([...new FormData(event.target)].filter(([, value]) => value)));
  });
  root.querySelector(".drawing").addEventListener("keydown", (event) => {
    const key = event.key === "=" ? "+" : event.key;
    const move = [...document.querySelectorAll("[data-key]")].find((link) => link.dataset.key === key);
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move.click();
  });
  window.addEventListener("popstate", () => go(new URLSearchParams(location.search), false));
  window.addEventListener("pageshow", () => (main.ariaBusy = null));
}
