// Watches a walk by Tab through `root`. `walk.problems()` then says what went wrong on the way.
(root) => {
  const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex]";
  const shown = (control) => control.checkVisibility({ visibilityProperty: true }) && !control.disabled;
  const waiting = new Set([...document.querySelector(root).querySelectorAll(CONTROLS)].filter(shown));
  const problems = [];
  const named = (control) => control.outerHTML.slice(0, 120);
  let last;

  // Its middle or its start: a link may run over two lines, and a table be larger than the screen.
  const inSight = (control) => [...control.getClientRects()].some((box) => {
    const [left, right] = [Math.max(box.left, 0), Math.min(box.right, innerWidth)];
    const y = (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2;
    const whole = control.ownerSVGElement ?? control;
    return [(left + right) / 2, left + 1].some((x) => whole.contains(document.elementFromPoint(x, y)));
  });

  // Going up is only for the start of a new column. Both are measured now, as the page may have scrolled.
  const goesBack = (from, to) => {
    const [old, now] = [from, to].map((control) => control.getBoundingClientRect());
    return now.bottom <= old.top && now.left < old.left && !(to instanceof SVGElement);
  };

  document.onkeyup = () => {
    const control = document.activeElement;
    if (!waiting.delete(control)) return;
    const { outlineStyle, outlineWidth } = getComputedStyle(control);
    if (outlineStyle === "none" || parseFloat(outlineWidth) === 0) problems.push(`no visible focus: ${named(control)}`);
    if (!inSight(control)) problems.push(`hidden while it has the focus: ${named(control)}`);
    if (last && goesBack(last, control)) problems.push(`out of order: ${named(control)}`);
    last = control;
  };

  window.walk = {
    left: () => waiting.size,
    problems: () => [...problems, ...[...waiting].map((control) => `not reached by Tab: ${named(control)}`)],
  };
  return waiting.size;
}
