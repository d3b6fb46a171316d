// Reports the corners of a swept rectangle, as fractions of the plotted area from its lower left.

function render({ model, el }) {
  el.className = "gw-brush";
  el.hidden = true;

  function start(down, panel) {
    const frame = plottedArea(down.target); // from frontend.py
    if (!frame || down.button) return;
    const fractions = (event) => [
      (event.clientX - frame.left) / frame.width,
      (frame.bottom - event.clientY) / frame.height,
    ];
    if (fractions(down).some((fraction) => fraction < 0 || fraction > 1)) return;
    const listening = new AbortController();

    function move(event) {
      el.hidden = false;
      el.style.left = `${Math.min(down.clientX, event.clientX) - panel.left}px`;
      el.style.top = `${Math.min(down.clientY, event.clientY) - panel.top}px`;
      el.style.width = `${Math.abs(event.clientX - down.clientX)}px`;
      el.style.height = `${Math.abs(event.clientY - down.clientY)}px`;
      const corners = [fractions(down), fractions(event)];
      const held = event.type === "pointermove";
      model.set("sweep", { corners, adding: down.shiftKey, began: down.timeStamp, held });
      model.save_changes();
    }

    function end(event) {
      move(event);
      el.hidden = true;
      listening.abort();
    }

    down.preventDefault();
    window.addEventListener("pointermove", move, { signal: listening.signal });
    window.addEventListener("pointerup", end, { signal: listening.signal });
  }

  // The panel is not in the document yet, so listen above it.
  document.addEventListener("pointerdown", (event) => {
    const panel = el.closest(".gw-panel");
    if (panel?.contains(event.target)) start(event, panel.getBoundingClientRect());
  });
}
