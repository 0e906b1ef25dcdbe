// Conveniences for a list's tick boxes: one button that ticks them all, and Shift to tick a range.
{
  const form = document.getElementById("ticked");
  const boxes = [...document.querySelectorAll("[form=ticked][type=checkbox]")];
  const all = form.querySelector("[data-tick-all]");
  let last;

  all.hidden = false;
  all.addEventListener("click", () => {
    const checked = !boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = checked;
  });
  boxes.forEach((box, index) =>
    box.addEventListener("click", ({ shiftKey }) => {
      if (shiftKey && last !== undefined) {
        for (const each of boxes.slice(Math.min(last, index), Math.max(last, index) + 1)) each.checked = box.checked;
      }
      last = index;
    }),
  );
}
