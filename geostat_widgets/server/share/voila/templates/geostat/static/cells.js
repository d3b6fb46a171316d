// The notebook's cells, which may still be streaming in.

export const PROSE = ".jp-MarkdownOutput";

export const cells = () => [...document.querySelectorAll("div[cell-index]")];

export const parsed = new Promise((resolve) => {
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", resolve);
  else resolve();
});

/** Call `take` with each batch of cells that have arrived whole, in order. */
export function onCells(take) {
  let taken = 0;
  function look() {
    const whole = cells().filter((cell) => cell.nextSibling || document.readyState !== "loading");
    if (whole.length > taken) take(whole.slice(taken));
    taken = whole.length;
  }
  const observer = new MutationObserver(look);
  observer.observe(document.body, { childList: true, subtree: true });
  look();
  parsed.then(() => {
    observer.disconnect();
    look();
  });
}

/** How far down the window the page begins, below the site bar if that stays in view. */
export function topEdge() {
  return parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
}

/** A heading's words, without the sign that links to it. */
export function wordsOf(heading) {
  return heading.textContent.replace(/¶$/, "").trim();
}
