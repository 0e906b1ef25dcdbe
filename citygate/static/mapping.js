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

// Sheets with the same headers, one for each DSO or region, raise the same questions.
function answerAlike(answered) {
  const question = (select) => [select.closest(".column")?.querySelector("label").textContent ?? select.id, select.labels[0].textContent].join("\n");
  for (const select of sheets.querySelectorAll(".open select")) {
    if (question(select) !== question(answered)) continue;
    select.value = answered.value;
    select.closest(".open").classList.remove("open");
  }
}

sheets.addEventListener("change", ({ target }) => {
  if (target.matches("[id$=-table], [id$=-means], [id$=-unit]")) askAgain();
  else if (target.closest(".open")) answerAlike(target);
});
// An answer that is on its way must not wipe out what is entered meanwhile.
sheets.addEventListener("input", () => sheets.ariaBusy && askAgain());
