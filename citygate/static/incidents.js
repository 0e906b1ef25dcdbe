// Keeps the board and an incident's page up to date.

const live = document.querySelector("[data-live]");
if (live) {
  const PATIENCE = 8000;
  const title = document.title, updated = document.getElementById("updated");
  let shown;
  const announce = (trouble) => {
    for (const id of ["lost", "signed-out"]) document.getElementById(id).hidden = id !== trouble;
    live.classList.toggle("stale", Boolean(trouble));
    if (updated && !trouble) {
      updated.textContent = new Date().toLocaleTimeString("en-GB", { timeZone: "Europe/Brussels" });
      updated.parentElement.hidden = false;
    }
    const awaited = Number(live.querySelector("[data-awaited]")?.dataset.awaited);
    document.title = (trouble ? "⚠ " : awaited ? `(${awaited}) ` : "") + title;
  };
  const renew = async () => {
    try {
      const response = await fetch(location.pathname, { headers: { "X-Live": "1" }, redirect: "manual", signal: AbortSignal.timeout(PATIENCE) });
      if (response.type === "opaqueredirect") return "signed-out";
      // An answer without this header is a proxy's page, not the portal's.
      if (!response.ok || !response.headers.has("X-Live")) return "lost";
      const html = await response.text();
      if (html !== shown) live.innerHTML = shown = html;
    } catch {
      return "lost";
    }
  };
  const wait = () => setTimeout(async () => {
    announce(await renew());
    wait();
  }, live.dataset.live * 1000);
  announce();
  wait();
}
