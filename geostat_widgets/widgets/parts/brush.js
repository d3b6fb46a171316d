// Draws the rectangle that is swept over its panel's plot, and reports the corners.

function render({ model, el }) {
  el.className = "gw-brush";
  el.hidden = true;

  function follow({ target, detail: { box, sweep } }) {
    const panel = el.closest(".gw-panel");
    if (!panel?.contains(target)) return;
    const { left, top } = panel.getBoundingClientRect();
    const sides = { ...box, left: box.left - left, top: box.top - top };
    for (const side in sides) el.style[side] = `${sides[side]}px`;
    el.hidden = !sweep.held;
    model.set("sweep", sweep);
    model.save_changes();
  }

  // The panel is not in the document yet, so listen above it.
  document.addEventListener("gw-sweep", follow);
  return () => document.removeEventListener("gw-sweep", follow);
}
