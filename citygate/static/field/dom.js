// Builds elements. Content is always added as text, never as markup.

const TONES = { good: "notice success", warning: "notice warning", bad: "notice error", quiet: "help" };

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

export const button = (label, onclick, style = "") => element("button", { type: "button", className: `button ${style}`, onclick }, label);
export const badge = (style, label) => element("span", { className: `badge ${style}` }, label);
export const remark = ({ text, tone }) => element("p", { className: TONES[tone] }, text);
export const items = (all, content) => element("ul", { className: "items" }, all.map((each) => element("li", {}, content(each))));
export const card = (title, ...content) => element("section", { className: "card" }, title && element("h2", {}, title), content);

export function facts(pairs) {
  const fact = ([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value));
  return element("dl", { className: "facts texts" }, pairs.map(fact));
}

export function contacts(people) {
  const call = ([number, shown]) => element("a", { className: "button", href: `tel:${number}` }, shown);
  return items(people, ({ name, about, numbers }) => [
    element("span", {}, element("strong", {}, name), element("small", {}, about)),
    Object.entries(numbers).map(call),
  ]);
}
