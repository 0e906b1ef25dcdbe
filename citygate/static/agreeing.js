// Conveniences only: the pages work without them.
{
  const answers = [...document.querySelectorAll(".visits select")];
  const tally = document.querySelector("[data-tally]");
  const forAll = document.querySelector("[data-for-all]");
  const ticked = document.querySelector("[data-ticked]");

  // With hundreds of rows, the button must say what it is about to send.
  const count = () => {
    if (ticked) ticked.textContent = document.querySelectorAll(".visits [type=checkbox]:checked").length;
    if (!tally) return;
    const labels = JSON.parse(tally.dataset.tally);
    const numbers = new Map();
    for (const { value } of answers) if (value) numbers.set(value, (numbers.get(value) ?? 0) + 1);
    tally.textContent = [...numbers].map(([answer, number]) => `${labels[answer]} ${number}×`).join(" · ");
  };
  document.addEventListener("change", count);
  count();

  if (forAll) {
    forAll.parentElement.hidden = false;
    forAll.addEventListener("change", () => {
      if (!forAll.selectedIndex) return;
      if (forAll.value === "decline") document.getElementById("reason").parentElement.hidden = false;
      for (const select of answers) {
        if ([...select.options].some(({ value }) => value === forAll.value)) select.value = forAll.value;
      }
    });
  }

  const tickAll = document.querySelector("[data-tick-all]");
  if (tickAll) {
    tickAll.parentElement.hidden = false;
    tickAll.addEventListener("change", () => {
      for (const box of document.querySelectorAll(".visits [type=checkbox]")) box.checked = tickAll.checked;
    });
  }

  document.getElementById("counterpart")?.addEventListener("input", ({ target }) => {
    for (const field of document.querySelectorAll("[data-person]")) field.placeholder = target.value;
  });
}
