// Changes the theme without loading the page again, so that nothing typed is lost, also without a connection.
// Whatever paints on a canvas listens for "themechange" on the window.

{
  const MEDIA = { auto: "screen and (prefers-color-scheme: dark)", light: "not all", dark: "screen" };
  const YEAR = 365 * 24 * 60 * 60;
  const sheet = document.getElementById("dark-theme");
  const stored = () => document.cookie.match(/(?:^|; )theme=(auto|light|dark)(?:;|$)/)?.[1];
  const store = (theme) => {
    document.cookie = `theme=${theme}; path=/; max-age=${YEAR}; samesite=lax${location.protocol === "https:" ? "; secure" : ""}`;
  };

  const announce = () => dispatchEvent(new Event("themechange"));
  let wasDark;
  const show = (theme) => {
    if (sheet.media !== MEDIA[theme]) sheet.media = MEDIA[theme];
    for (const button of document.querySelectorAll(".themes button")) button.ariaCurrent = button.value === theme;
    const isDark = matchMedia(sheet.media).matches;
    document.documentElement.classList.toggle("dark-mode", isDark); // Swagger UI's dark styles go by this class
    if (wasDark === !isDark) {
      announce();
      sheet.onload = announce; // it may still be on its way
    }
    wasDark = isDark;
  };
  const showStored = () => show(stored() ?? "auto");

  showStored();
  // Safari forgets a script's cookie after a week, unless it is written again.
  if (stored()) store(stored());

  document.addEventListener("DOMContentLoaded", () => {
    showStored();
    for (const form of document.querySelectorAll(".themes")) {
      form.hidden = false;
      for (const button of form.querySelectorAll("button")) button.title = button.textContent;
    }
  });
  document.addEventListener("click", (event) => {
    const button = event.target.closest(".themes button");
    if (!button) return;
    event.preventDefault();
    store(button.value);
    show(button.value);
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => matchMedia("screen").matches && showStored());
  // The choice may have changed in another tab. Paper is light, and a canvas is printed as it was last painted.
  for (const moment of ["focus", "pageshow", "afterprint"]) addEventListener(moment, showStored);
  addEventListener("beforeprint", () => show("light"));
}
