// Keeps what the reader is looking at still, while figures and formulas above it take their height.
// Safari has no scroll anchoring, and Chromium's lets go while Voilà builds the page.

import { PROSE, topEdge } from "./cells.js";

const root = document.documentElement;
let anchor = null;

const depthOf = (block) => block.getBoundingClientRect().top + scrollY;

/** The first paragraph or figure in view. One that may yet grow counts only if it fills the view. */
function pick() {
  const edge = topEdge();
  const isInView = (block) => {
    const { bottom, height } = block.getBoundingClientRect();
    return height && bottom > ("running" in root.dataset && block.matches("[cell-index]") ? innerHeight / 2 : edge);
  };
  const block = scrollY > 0 && [...document.querySelectorAll(`${PROSE} > *, div[cell-index]:not(:has(${PROSE}))`)].find(isInView);
  anchor = block && { block, depth: depthOf(block), scroll: scrollY };
}

/** Undo any shift of the anchor since the last call, unless something else holds the page. */
export function steady(isHeld) {
  root.style.overflowAnchor = "none";
  const shift = anchor && !isHeld && anchor.block.offsetHeight ? depthOf(anchor.block) - anchor.depth : 0;
  if (Math.abs(shift) >= 1) {
    const isCutShort = anchor.scroll > root.scrollHeight - root.clientHeight;
    const hasJumped = Math.abs(scrollY - anchor.scroll) > innerHeight;
    if (isCutShort || !hasJumped) scrollTo(scrollX, (isCutShort ? anchor.scroll : scrollY) + shift);
  }
  pick();
}
