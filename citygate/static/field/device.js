// A device that is used in the field holds visits and perhaps unsent work, so each of its pages loads portal.js.
// A phone or a tablet is such a device from its first sign-in, and any other once it has opened My day.

{
  if (document.currentScript.dataset.user && matchMedia("(pointer: coarse)").matches) localStorage.setItem("my-day", "used");
  const load = () => localStorage.getItem("my-day") && import("/static/field/portal.js");

  // The second form is Django admin's.
  document.querySelector("#sign-out, #logout-form")?.addEventListener("submit", (event) => {
    const loading = load();
    if (!loading) return;
    event.preventDefault();
    event.stopPropagation();
    loading.then(({ signOut }) => signOut(event.target)).catch(() => event.target.submit());
  });
  load();
}
