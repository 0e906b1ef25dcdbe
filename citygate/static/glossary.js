// Shows a link's part of the glossary over the page, so that a half-filled form stays as it is.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-explains]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const terms = await termsAt(link.href);
  if (!terms) return void window.open(link.href);
  if (!document.querySelector("dialog.glossary")) show(terms);
});

async function termsAt(address) {
  try {
    const page = await (await fetch(address)).text();
    return new DOMParser().parseFromString(page, "text/html").getElementById("glossary");
  } catch {
    return null;
  }
}

function show(terms) {
  const dialog = Object.assign(document.createElement("dialog"), { className: "card glossary" });
  const close = Object.assign(document.createElement("button"), { className: "button", textContent: terms.dataset.close });
  dialog.setAttribute("aria-label", terms.dataset.title);
  dialog.append(close, ...terms.children);
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
