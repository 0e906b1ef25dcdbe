// Moves a visit by dragging or with the keyboard. Both post the form that the visit's link opens.
{
  const form = document.getElementById("moving");
  const aiming = document.querySelector(".aiming");
  const cells = [...document.querySelectorAll("[data-person] > [data-date]")];
  const personOf = (cell) => cell.parentElement.dataset.person;
  const people = [...new Set(cells.map(personOf))];
  let visit, target;

  const describe = (cell) => {
    const [name, load] = [cell.parentElement.querySelector("th span"), cell.querySelector(".load")];
    return [name.textContent, cell.dataset.label, cell.dataset.note, load?.textContent.trim()].filter(Boolean).join(", ");
  };
  const aim = (cell) => {
    target?.classList.remove("target");
    target = cell;
    target?.classList.add("target");
    aiming.textContent = cell ? describe(cell) : "";
  };
  const hold = (card) => {
    visit?.classList.remove("held");
    visit = card;
    visit?.classList.add("held");
    aim();
  };
  const drop = () => {
    if (target && !target.contains(visit)) {
      form.action = visit.dataset.move;
      form.elements.date.value = target.dataset.date;
      form.elements.assignee.value = personOf(target);
      form.requestSubmit();
    }
    hold();
  };

  const neighbour = (key) => {
    const own = cells.filter((cell) => personOf(cell) === personOf(target));
    const days = { ArrowLeft: -1, ArrowRight: 1, PageUp: -7, PageDown: 7 }[key];
    if (days) return own[own.indexOf(target) + days];
    const person = people[people.indexOf(personOf(target)) + (key === "ArrowUp" ? -1 : 1)];
    return cells.find((cell) => personOf(cell) === person && cell.dataset.date === target.dataset.date);
  };
  // A visit whose day has passed, or that is another party's, does not stand in a cell that takes visits.
  const startOf = (card) => {
    const own = card.closest("td");
    if (cells.includes(own)) return own;
    return cells.find((cell) => personOf(cell) === personOf(own) || cell.dataset.date === own.dataset.date) ?? cells[0];
  };

  for (const card of document.querySelectorAll("[data-move]")) {
    const link = card.querySelector(".move");
    card.draggable = true;
    card.addEventListener("dragstart", ({ dataTransfer }) => {
      dataTransfer.effectAllowed = "move";
      dataTransfer.setData("text/plain", card.querySelector(".place").textContent);
      hold(card);
    });
    card.addEventListener("dragend", () => hold());
    link.addEventListener("blur", () => hold());
    link.addEventListener("keydown", (event) => {
      if (!visit) {
        if (event.key !== " " || !cells.length) return;
        hold(card);
        aim(startOf(card));
      } else if (event.key === "Escape") hold();
      else if (event.key === "Enter" || event.key === " ") drop();
      else if (/^(Arrow|Page)/.test(event.key)) aim(neighbour(event.key) ?? target);
      else return;
      event.preventDefault();
      target?.scrollIntoView({ block: "nearest" });
    });
  }
  for (const cell of cells) {
    const offer = (event) => {
      if (!visit) return;
      event.preventDefault();
      if (cell !== target) aim(cell);
    };
    cell.addEventListener("dragenter", offer);
    cell.addEventListener("dragover", offer);
    cell.addEventListener("drop", (event) => {
      offer(event);
      if (visit) drop();
    });
  }

  document.getElementById("how-to-move").hidden = false;
  // The browser takes the focus away when it scrolls to the fragment, so this waits until it has.
  window.addEventListener("load", () => {
    const link = document.getElementById(location.hash.slice(1))?.querySelector(".move");
    // A screen reader does not announce what is on a page when it loads, but does read the focused link's description.
    if (document.getElementById("outcome")) link?.setAttribute("aria-describedby", "outcome");
    requestAnimationFrame(() => link?.focus({ preventScroll: true }));
  });
}
