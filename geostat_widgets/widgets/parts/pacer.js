// What a widget does in the browser: it follows the pointer on its figures, draws the kernel's
// answers to a drag, keeps names and notices legible, and reads numbers as people type them.

import { applyChanges, forEachPlot } from "./bqplot.js";
import { arrangeNames } from "./names.js";
import { signalNotices } from "./notices.js";
import { readNumbersKindly } from "./number_boxes.js";
import { Pacing } from "./pacing.js";
import { followPointer } from "./pointer.js";

// A script is drawn before its widget is put together on the page.
function whenPlaced(el, signal, callback) {
  const observer = new MutationObserver(look);
  function look() {
    if (!el.closest(".gw")) return;
    observer.disconnect();
    callback(el.closest(".gw"));
  }
  observer.observe(document.body, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  look();
}

function render({ model, el }) {
  const ending = new AbortController();
  const moves = new Pacing();

  function draw() {
    moves.sendWaiting(); // first, so that the kernel computes while the browser draws
    applyChanges(model, model.get("answer")[1]);
  }

  model.on("change:answer", draw);
  whenPlaced(el, ending.signal, (root) => {
    signalNotices(root, ending.signal);
    readNumbersKindly(root, ending.signal);
    forEachPlot(root, model, ending.signal, (plot) => {
      followPointer(plot, moves);
      arrangeNames(plot);
    });
  });
  return () => {
    model.off("change:answer", draw);
    ending.abort();
  };
}
