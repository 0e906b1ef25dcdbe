// Shows at once the questions that a choice raises. Without this script they appear when the form is sent.

const mappingForm = document.getElementById("mapping"), sheets = document.getElementById("sheets");
let asking;

async function askAgain() {
  asking?.abort();
  const own = (asking = new AbortController());
  sheets.ariaBusy = "true";
  try {
    const body = new URLSearchParams(new FormData(mappingForm));
    const response = await fetch(location.href, { method: "POST", body, headers: { "X-Preview": "1" }, signal: own.signal });
    if (response.ok && !response.redirected) show(await response.text());
  } catch {
    // Offline, or overtaken by a later change. The form stays as it is.
  }
  if (asking === own) sheets.ariaBusy = null;
}

function show(html) {
  const focused = document.activeElement.id;
  const opened = [...sheets.querySelectorAll("details[open]")].map(({ id }) => id);
  const rows = [...sheets.querySelectorAll("[type=number]")].map(({ id, value }) => [id, value]);
  sheets.innerHTML = html;
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, value] of rows) document.getElementById(id).value = value;
  document.getElementById(focused)?.focus({ preventScroll: true });
}

function question(select) {
  const column = select.closest(".column")?.querySelector("label").textContent;
  return column ? `${column}\n${select.labels[0].firstChild.textContent}` : select.id;
}

// Sheets with the same headers raise the same questions. Those that are open follow, until they are answered themselves.
function answerAlike(answered) {
  answered.closest(".field").classList.remove("open", "follows");
  for (const select of sheets.querySelectorAll(":is(.open, .follows) select")) {
    if (question(select) !== question(answered)) continue;
    select.value = answered.value;
    select.closest(".field").classList.replace("open", "follows");
  }
}

sheets.addEventListener("change", ({ target }) => {
  if (target.matches("[id$=-table], [id$=-means], [id$=-unit]")) askAgain();
  else if (target.matches("select")) answerAlike(target);
});
// An answer that is on its way must not wipe out what is entered meanwhile.
sheets.addEventListener("input", () => sheets.ariaBusy && askAgain());

const nextOpen = document.getElementById("next-open");
nextOpen.hidden = false;
nextOpen.addEventListener("click", () => sheets.querySelector(".open select").focus());
