// A closer look at a map. It happens in the browser alone, so it changes no result.

import { tell } from "./bqplot.js";

const MOST = 32;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// A place as fractions of the whole plot, from its lower left.
export function fractionsAt(plot, { x, y }) {
  const shares = [x / plot.width, 1 - y / plot.height];
  return plot.extent.map(([low, high], k) => low + shares[k] * (high - low));
}

export class Zoom {
  constructor(plot) {
    this.plot = plot;
    const { signal } = plot;
    const tools = Object.assign(document.createElement("div"), { className: "gw-zoom" });
    tools.dataset.lmSuppressShortcuts = true; // or JupyterLab would take the keys
    this.buttons = [
      ["+", "Zoom in", " (or Ctrl and the wheel, or a pinch). Then drag, or use the arrow keys", 2],
      ["−", "Zoom out", "", 1 / 2],
      ["", "Whole map", "", 0],
    ].map(([textContent, ariaLabel, hint, ratio]) => {
      const onclick = () => this.move(this.middle, this.middle, ratio);
      return Object.assign(document.createElement("button"), { textContent, ariaLabel, title: ariaLabel + hint, onclick });
    });
    tools.append(...this.buttons);
    tools.onkeydown = (event) => this.panByKey(event);
    plot.el.append(tools);
    signal.addEventListener("abort", () => tools.remove());
    plot.svg.addEventListener("wheel", (event) => this.roll(event), { passive: false, signal });

    plot.fitTicksToZoom();
    for (const scale of plot.scales) {
      plot.on(scale, "domain_changed", () => this.mark());
      plot.on(scale, "change:min change:max", () => this.reset());
    }
    // The limits of just one axis may have changed while the map was off the page.
    const [across, up] = plot.extent.map(([low, high]) => high - low);
    if (Math.abs(across / up - 1) > 1e-3) this.reset();
    this.mark();
  }

  get factor() {
    const [low, high] = this.plot.extent[0];
    return 1 / (high - low);
  }

  get middle() {
    return { x: this.plot.width / 2, y: this.plot.height / 2 };
  }

  reset() {
    this.show([0, 0], 1);
  }

  // Magnify by a ratio, and bring what is at one place to another.
  move(from, to, ratio = 1) {
    const { plot } = this;
    const size = 1 / clamp(this.factor * ratio, 1, MOST);
    if (size > 0.999) return this.reset();
    const shares = [to.x / plot.width, 1 - to.y / plot.height];
    this.show(fractionsAt(plot, from).map((at, k) => clamp(at - shares[k] * size, 0, 1 - size)), size);
  }

  show(corner, size) {
    this.plot.extent = corner.map((low) => [low, low + size]);
    const factor = 2 ** Math.round(-Math.log2(size));
    if (factor !== (this.plot.model.zoom ?? 1)) tell(this.plot.model, { event: "zoom", factor });
    this.plot.model.zoom = factor;
  }

  mark() {
    const { isZoomed, el } = this.plot;
    el.classList.toggle("gw-zoomed", isZoomed);
    // Not `disabled`, which would drop the keyboard's focus.
    this.buttons.forEach((button, k) => (button.ariaDisabled = k ? !isZoomed : this.factor > MOST - 0.01));
  }

  roll(event) {
    if (!event.ctrlKey && !event.metaKey) return; // a pinch on a touchpad comes with Ctrl, too
    event.preventDefault();
    const place = this.plot.placeOf(event);
    const pixels = event.deltaY * (event.deltaMode ? 20 : 1);
    this.move(place, place, 2 ** clamp(-pixels / 70, -0.5, 0.5));
  }

  panByKey(event) {
    if (!ARROWS[event.key] || !this.plot.isZoomed) return;
    event.preventDefault();
    const [{ x, y }, [right, down]] = [this.middle, ARROWS[event.key]];
    this.move({ x, y }, { x: x + (right * x) / 2, y: y + (down * y) / 2 });
  }
}
