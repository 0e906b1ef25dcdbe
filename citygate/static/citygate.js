// Conveniences only: every page but My day works without scripts.

document.addEventListener("change", ({ target }) => {
  if (target.dataset.mostBytes) {
    const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
    target.setCustomValidity(tooLarge ? target.dataset.tooLarge : "");
    target.reportValidity();
  }
});

// A date that may be rough is typed as text. The browser's calendar beside it fills in an exact day.
for (const field of document.querySelectorAll("[data-calendar]:enabled")) {
  const calendar = Object.assign(document.createElement("input"), { type: "date", ariaLabel: field.dataset.calendar });
  const both = Object.assign(document.createElement("div"), { className: "with-calendar" });
  calendar.addEventListener("focus", () => (calendar.value = /^\d{4}-\d\d-\d\d$/.test(field.value) ? field.value : ""));
  calendar.addEventListener("click", () => calendar.showPicker?.());
  calendar.addEventListener("input", () => (field.value = calendar.value));
  field.replaceWith(both);
  both.append(field, calendar);
}

// A browser shows only the caret's line of a text area, so the rest could stay under a form's verdict.
document.addEventListener("focusin", ({ target }) => {
  if (target.matches("textarea")) target.scrollIntoView({ block: "nearest" });
});

// Without a connection a form stays as it is, where the browser would show an error page. A portal on this very
// computer needs no network, so the form is still sent if that answers.
let isReachable = false;
document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (navigator.onLine || isReachable || form.method !== "post") return;
  event.preventDefault();
  event.stopImmediatePropagation();
  isReachable = await fetch("/healthz", { cache: "no-store" }).then(() => true, () => false);
  if (isReachable) {
    form.requestSubmit(submitter);
    isReachable = false;
    return;
  }
  sayNoConnection(form);
});

function sayNoConnection(form) {
  const notice = form.querySelector(".no-connection") ?? form.appendChild(Object.assign(document.createElement("p"), {
    className: "no-connection notice error", role: "alert", textContent: document.body.dataset.noConnection,
  }));
  notice.hidden = false;
  form.dispatchEvent(new Event("unreachable"));
  notice.scrollIntoView({ block: "nearest" });
}

// The service worker says so when a form with readings got no answer. The page has then stayed as it was.
navigator.serviceWorker?.addEventListener("message", ({ data }) => {
  const form = data === "unanswered" && document.querySelector("form[aria-busy=true]");
  if (!form) return;
  stopWorking();
  form.dispatchEvent(new Event("unreachable"));
});

// A second click must not send a form twice. Disabling the button would drop its value from the form.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
  if (!event.defaultPrevented) sayWorking(form);
});

// An answer that takes a while is announced. The note is there before its text, so that a screen reader tells it.
const working = Object.assign(document.createElement("p"), { className: "working", role: "status" });
// With one bar of coverage a request neither fails nor arrives.
const PATIENCE_MS = 8000;
let workingTimer, urgentTimer;
function sayWorking(form) {
  document.body.append(working);
  clearTimeout(workingTimer);
  workingTimer = setTimeout(() => working.replaceChildren(document.createElement("progress"), document.body.dataset.working), 700);
  if (form.querySelector(".no-connection.urgent")) urgentTimer = setTimeout(sayNoConnection, PATIENCE_MS, form);
}

function stopWorking() {
  for (const form of document.forms) form.ariaBusy = null;
  [workingTimer, urgentTimer].forEach(clearTimeout);
  working.replaceChildren();
}

// The Back button fetches a page anew. Its forms get their old keys again, so that sending one unchanged is still a repeat.
const keyFields = [...document.querySelectorAll("[name=request_key]")];
const formsHere = [document.querySelector(".who")?.textContent, ...keyFields.map(({ form }) => form?.getAttribute("action"))].join(" ");
if (performance.getEntriesByType("navigation")[0]?.type === "back_forward" && history.state?.formsHere === formsHere) {
  keyFields.forEach((field, index) => (field.value = history.state.keys[index]));
}
history.replaceState({ ...history.state, formsHere, keys: keyFields.map(({ value }) => value) }, "");

// On a phone a row of tabs scrolls sideways, and the open one could be out of sight.
for (const tab of document.querySelectorAll(".wayfinding [aria-current]:not([aria-current=false])")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - Math.max(tab.parentElement.clientWidth - tab.offsetWidth, 0) / 2;
}

// On a phone these lie over the page, and would hide the focus once that has left them.
for (const panel of document.querySelectorAll("#menu, #preferences")) {
  panel.addEventListener("focusout", ({ relatedTarget }) => {
    const left = relatedTarget && !panel.contains(relatedTarget) && relatedTarget.popoverTargetElement !== panel;
    if (left && panel.matches(":popover-open")) panel.hidePopover();
  });
}

// On a phone a list's filters would push its rows off the screen, so a button folds them and counts those in use.
for (const form of document.querySelectorAll(".card > form.filters:not([method], [action], [id])")) {
  const fields = [...form.querySelectorAll("label:not(.wide, [role=group] *) > :is(input, select)")];
  if (form.querySelectorAll("label").length < 2) continue;
  const asked = new URLSearchParams(location.search), inUse = fields.filter(({ name }) => asked.get(name)).length;
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: inUse ? "button unfold in-use" : "button unfold",
    textContent: document.body.dataset.filters + (inUse ? ` (${inUse})` : ""),
    ariaExpanded: document.querySelector("main > [role=alert]") !== null,
    onclick: () => (button.ariaExpanded = button.ariaExpanded === "false"),
  });
  form.querySelector(":scope > :not(.wide)").before(button);
  // A browser cannot point at a wrong value in a field that is out of sight.
  form.addEventListener("invalid", () => (button.ariaExpanded = true), { capture: true });
}

// The server works out what saving would do, so the page never has a second copy of the rules.
const preview = document.querySelector("#preview[data-live]");
if (preview) {
  const form = preview.closest("form");
  let timer, request;
  const giveUp = () => {
    preview.innerHTML = ""; // better no verdict than an old one
    form.dispatchEvent(new Event("unreachable"));
  };
  const refresh = async () => {
    request?.abort();
    request = new AbortController();
    const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
    const waiting = setTimeout(giveUp, PATIENCE_MS);
    try {
      const response = await fetch(location.href, { method: "POST", body, headers: { "X-Preview": "1" }, signal: request.signal });
      if (response.status >= 500) return giveUp();
      preview.innerHTML = response.ok && !response.redirected ? await response.text() : "";
      // The verdict floats over the form, and must not cover the field that is being typed in.
      const field = document.activeElement, covered = field.getBoundingClientRect().bottom + 8 - preview.getBoundingClientRect().top;
      if (preview.querySelector(".verdict") && field.closest(".field") && covered > 0) window.scrollBy(0, covered);
    } catch (error) {
      if (error.name !== "AbortError") giveUp();
    } finally {
      clearTimeout(waiting);
    }
  };
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 200);
  });
  if (!form.querySelector("[role=alert]")) refresh();
}

window.addEventListener("pageshow", () => {
  stopWorking();
  document.querySelector("[aria-invalid=true]")?.focus();
});
