// Says what is under the pointer on a map. The kernel is asked, as the picture holds only colours.

import { Pacing } from "./pacing.js";

export class Readout {
  questions = new Pacing();
  isAsking = false;

  constructor(plot) {
    this.plot = plot;
    this.el = Object.assign(document.createElement("div"), { className: "gw-readout", hidden: true });
    plot.el.append(this.el);
    plot.signal.addEventListener("abort", () => this.el.remove());
    plot.on(plot.model, "msg:custom", ({ reading }) => reading && this.isAsking && this.write(reading));
  }

  write(lines) {
    this.el.hidden = !lines.length;
    this.el.replaceChildren(...lines.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  }

  show(place) {
    if (!this.plot.holds(place)) return this.hide();
    this.isAsking = true;
    this.el.classList.toggle("gw-low", place.y < this.plot.height / 3);
    this.questions.offer(this.plot.model, { event: "point", ...this.plot.valuesAt(place) });
  }

  hide() {
    if (this.isAsking) this.questions.overtake(this.plot.model, { event: "leave" });
    this.isAsking = false;
    this.el.hidden = true;
  }
}
