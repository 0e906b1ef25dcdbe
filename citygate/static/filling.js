// Conveniences for the table of missing facts: ticking all rows, and pasting cells from a spreadsheet.

const tickAll = document.getElementById("tick-all");
if (tickAll) {
  tickAll.hidden = false;
  tickAll.addEventListener("click", () => {
    const boxes = [...document.querySelectorAll("[name=ticked]")];
    const checked = !boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = checked;
  });
}

// A row without an input still takes its line, so that the lines after it stay beside their stations.
document.querySelector(".filling tbody")?.addEventListener("paste", (event) => {
  const lines = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  if (lines.length === 1 && lines[0].length === 1) return;
  event.preventDefault();
  const start = event.target.closest("td");
  const rows = [...event.currentTarget.rows].slice(start.parentElement.sectionRowIndex);
  const pairs = lines.flatMap((cells, down) => cells.map((text, across) => [rows[down]?.cells[start.cellIndex + across], text.trim()]));
  const notice = document.getElementById("too-much");
  notice.hidden = pairs.every(([cell, text]) => cell || !text);
  if (!notice.hidden) return notice.scrollIntoView({ block: "center" });
  for (const [cell, text] of pairs) {
    const input = cell?.querySelector("input");
    if (input) input.value = text;
  }
});
