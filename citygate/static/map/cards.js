// The card that opens on the map: one station, or a choice of several. The focus goes in with it, and comes back.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export async function fetchJson(address) {
  const response = await fetch(address);
  if (!response.ok || response.redirected) throw new Error(`${address} answered ${response.status}`);
  return response.json();
}

export class Cards {
  // `address` has CODE in place of a station's code, and `badges` has each status's element.
  constructor(map, address, badges) {
    Object.assign(this, { map, address, badges, texts: map.getContainer().dataset, opened: 0 });
    map.getContainer().addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  async open({ code, place }) {
    const turn = ++this.opened, body = element("div");
    try {
      body.innerHTML = (await fetchJson(this.address.replace("CODE", encodeURIComponent(code)))).html;
    } catch {
      body.append(element("h2", {}, code), element("p", {}, this.texts.noCard));
    }
    if (turn === this.opened) this.show(place, body);
  }

  offer(stations, title) {
    if (stations.length === 1) return this.open(stations[0]);
    this.opened += 1;
    const items = stations.map((station) => {
      const name = `${station.code} ${station.name}`, badge = this.badges[station.status].cloneNode(true);
      return element("li", {}, element("button", { type: "button", onclick: () => this.open(station) }, name, " ", badge));
    });
    this.show(stations[0].place, element("div", {}, element("h2", {}, title), element("ul", {}, ...items)));
  }

  show(place, body) {
    const close = element("button", { type: "button", className: "close", ariaLabel: this.texts.close, onclick: () => this.close() }, "×");
    const ariaLabel = body.querySelector("h2").textContent;
    const card = element("div", { className: "station-card", role: "dialog", ariaLabel, tabIndex: -1 }, body, close);
    const width = Math.min(260, this.map.getSize().x - 90);
    this.map.openPopup(card, place, { closeButton: false, minWidth: width, maxWidth: width, offset: [0, -2], autoPanPaddingTopLeft: [54, 5] });
    card.focus({ preventScroll: true });
  }

  close() {
    this.opened += 1;
    this.map.closePopup().getContainer().focus({ preventScroll: true });
  }
}
