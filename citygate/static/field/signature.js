// The place where a witness signs. A signature is an SVG path as `compliance/records/witness.py` takes it, or "typed".

const TYPED = "typed", MOST_POINTS = 4000;

export function signaturePad(part, signature, onChange) {
  const pad = part.querySelector("svg"), typed = part.querySelector("[type=checkbox]");
  const { width, height } = pad.viewBox.baseVal;
  let drawing = signature === TYPED ? "" : (signature ?? "");
  typed.checked = signature === TYPED;

  const show = () => pad.querySelector("path").setAttribute("d", drawing);
  const report = () => onChange(typed.checked ? TYPED : drawing);

  function draw(commands, { clientX, clientY }) {
    if (drawing.split(" ").length + commands.length > MOST_POINTS) return;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(pad.getScreenCTM().inverse());
    const within = (value, most) => Math.round(Math.min(Math.max(value, 0), most));
    drawing += commands.map((command) => `${command}${within(x, width)} ${within(y, height)}`).join("");
    show();
  }

  function clear() {
    drawing = "";
    show();
    report();
  }

  pad.addEventListener("pointerdown", (event) => {
    pad.setPointerCapture(event.pointerId);
    typed.checked = false;
    draw(["M", "L"], event);
  });
  pad.addEventListener("pointermove", (event) => pad.hasPointerCapture(event.pointerId) && draw(["L"], event));
  for (const end of ["pointerup", "pointercancel"]) pad.addEventListener(end, (event) => pad.hasPointerCapture(event.pointerId) && report());
  typed.addEventListener("change", clear);
  part.querySelector("button").addEventListener("click", () => {
    typed.checked = false;
    clear();
  });
  show();
}
