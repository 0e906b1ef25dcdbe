// Suggestions while typing, in the search box and in every field that asks for a station.
// They follow ARIA's combobox pattern. Whatever goes wrong, what was typed can still be sent.

const { stationSource } = document.querySelector("[data-station-source]")?.dataset ?? {};
const PAUSE_MS = 150;
let lists = 0;

/** `typed` gives the text to ask `source` about, and `choose` acts on one of its suggestions. */
function suggestIn(field, { source, label, typed, choose }) {
  const list = Object.assign(document.createElement("ul"), {
    id: `suggestions-${++lists}`, className: "suggestions", role: "listbox", ariaLabel: label, hidden: true,
  });
  let offered = [], active = -1, timer, request;

  // Inside a label, the list would become part of the field's name.
  (field.closest("label") ?? field).after(list);
  field.setAttribute("aria-controls", list.id);
  field.ariaAutoComplete = "list";
  // A text area may not have this role, so it only points to its list.
  const isCombobox = field.matches("input");
  if (isCombobox) Object.assign(field, { role: "combobox", ariaExpanded: "false" });

  function show(suggestions) {
    offered = suggestions;
    list.replaceChildren(...offered.map(option));
    list.hidden = !offered.length;
    if (isCombobox) field.ariaExpanded = String(!list.hidden);
    activate(-1);
    if (!list.hidden) place();
  }

  function option({ label, detail }, index) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}`, role: "option", textContent: label });
    if (detail) item.append(" ", Object.assign(document.createElement("small"), { textContent: detail }));
    item.addEventListener("click", () => take(index));
    return item;
  }

  // Under the field, and within the screen.
  function place() {
    Object.assign(list.style, { left: 0, top: 0, minWidth: `${field.offsetWidth}px` });
    const from = list.getBoundingClientRect(), to = field.getBoundingClientRect();
    const left = Math.max(0, Math.min(to.left, document.documentElement.clientWidth - from.width - 8));
    Object.assign(list.style, { left: `${left - from.left}px`, top: `${to.bottom - from.top + 2}px` });
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((item, each) => (item.ariaSelected = String(each === index)));
    if (index < 0) return field.removeAttribute("aria-activedescendant");
    field.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function cancel() {
    clearTimeout(timer);
    request?.abort();
  }

  function close() {
    cancel();
    show([]);
  }

  function take(index) {
    const chosen = offered[index];
    close();
    choose(chosen);
  }

  async function ask() {
    const q = typed().trim();
    if (!q) return close();
    cancel();
    const { signal } = (request = new AbortController());
    // After a sign-in has expired the answer is a redirect, which has no suggestions either.
    const answer = await fetch(`${source}?${new URLSearchParams({ q })}`, { signal, redirect: "manual" })
      .then((response) => response.json())
      .catch(() => ({}));
    if (!signal.aborted) show(answer.suggestions ?? []);
  }

  field.addEventListener("input", () => {
    cancel();
    activate(-1);
    timer = setTimeout(ask, PAUSE_MS);
  });
  field.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden) {
      if (step === 1 && isCombobox) ask();
      return;
    }
    // The field itself is one of the stops, between the last suggestion and the first.
    const stops = offered.length + 1;
    if (step) {
      cancel();
      activate(((active + 1 + step + stops) % stops) - 1);
    } else if (event.key === "Enter" && active >= 0) take(active);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  field.addEventListener("blur", close);
  field.form.addEventListener("submit", close);
  // The field must keep the focus, or the list would close before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  return { close };
}

/** Where the station at the caret starts and ends, in a field that takes several. */
function entryAt({ value, selectionStart: caret }) {
  return [caret - value.slice(0, caret).match(/[^,;\n]*$/)[0].length, caret + value.slice(caret).match(/^[^,;\n]*/)[0].length];
}

for (const field of document.querySelectorAll("[data-stations]:enabled")) {
  const takesSeveral = field.matches("textarea");
  const range = () => (takesSeveral ? entryAt(field) : [0, field.value.length]);
  const { close } = suggestIn(field, {
    source: stationSource,
    label: field.dataset.stations,
    typed: () => field.value.slice(...range()),
    choose({ label }) {
      const [start, end] = range();
      // A name may hold a comma, so each chosen station gets a line of its own.
      const before = start && field.value[start - 1] !== "\n" ? "\n" : "";
      field.setRangeText(takesSeveral ? `${before}${label}\n` : label, start, end, "end");
      field.dispatchEvent(new Event("input", { bubbles: true })); // for the form's preview
      close();
    },
  });
}

const box = document.querySelector("[data-search-source]");
if (box) {
  suggestIn(box, { source: box.dataset.searchSource, label: box.ariaLabel, typed: () => box.value, choose: ({ url }) => location.assign(url) });
  box.ariaKeyShortcuts = "/ Control+K Meta+K";
  document.addEventListener("keydown", (event) => {
    const hasCommandKey = event.ctrlKey || event.metaKey;
    const isTyping = event.target.matches("textarea, select, input:not([type=checkbox], [type=radio])");
    if (event.altKey || !(hasCommandKey ? event.key === "k" : event.key === "/" && !isTyping)) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
}
