// The reader's place: a cell, and the share of it that is above the window. Figures take their
// height late, so the page is held at the place until the reader moves it.

import { cells, topEdge } from "./cells.js";
import { noteProgress, progressOf } from "./progress.js";
import { steady } from "./steady.js";

const root = document.documentElement;
let held = null; // a place, or { fragment }
let left = 0; // where the hold last left the page
let pending = null;
let isForgotten = false;

function here() {
  const edge = topEdge();
  for (const cell of scrollY > 0 ? cells() : []) {
    const { top, bottom, height } = cell.getBoundingClientRect();
    if (height && bottom > edge) return { cell: Number(cell.getAttribute("cell-index")), offset: (edge - top) / height };
  }
  return null;
}

/** Jupyter's ids are percent-encoded, and other ids are not. */
function named(fragment) {
  try {
    return document.getElementById(fragment) ?? document.getElementById(decodeURIComponent(fragment));
  } catch {
    return null;
  }
}

/** How far the held place is below the top, or nothing while it has yet to arrive. */
function distance() {
  const target = held.fragment ? named(held.fragment) : document.querySelector(`div[cell-index="${Number(held.cell)}"]`);
  if (!target?.getClientRects().length) return 0;
  const { top, height } = target.getBoundingClientRect();
  return top + (held.offset || 0) * height - topEdge();
}

/** Whether something scrolled the page, other than the hold or the page's growing shorter. */
function wasMoved() {
  const end = root.scrollHeight - root.clientHeight;
  return Math.abs(scrollY - left) > 2 && !(scrollY < left && scrollY >= end - 2);
}

export function keepPlace() {
  if (!held) return;
  if (wasMoved()) return release();
  scrollBy(0, distance());
  left = scrollY;
}

function hold(place) {
  held = place;
  left = scrollY;
  root.toggleAttribute("data-held", Boolean(held));
  keepPlace();
}

const release = () => hold(null);

function save() {
  clearTimeout(pending);
  pending = null;
  if (isForgotten || held?.cell || !document.getElementById("rendered_cells")?.offsetHeight) return;
  const place = here();
  noteProgress({ place, visited: Date.now() });
  // A fragment wins, so it goes once the reader has moved on from it.
  const hasLeft = !held && Math.abs(named(location.hash.slice(1))?.getBoundingClientRect().top - topEdge()) > 40;
  history.replaceState({ place }, "", hasLeft ? location.pathname + location.search : location.href);
}

function follow(place) {
  hold(location.hash.length > 1 ? { fragment: location.hash.slice(1) } : place);
}

/** A chapter always opens at its place, and other pages only after a reload or Back. */
export function holdPlace({ isChapter }) {
  const isReturn = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  history.scrollRestoration = "manual";
  noteProgress({ visited: Date.now() });
  follow((isChapter || isReturn) && scrollY === 0 ? progressOf().place : null);

  new ResizeObserver(() => {
    keepPlace();
    if (isChapter) steady(Boolean(held));
  }).observe(document.body);
  addEventListener("scroll", () => {
    if (held && wasMoved()) release();
    if (isChapter) steady(Boolean(held));
    pending ??= setTimeout(save, 300);
  });
  for (const type of ["wheel", "touchmove", "keydown", "pointerdown"]) {
    addEventListener(type, () => held && cells().some((cell) => cell.offsetHeight) && release(), { capture: true, passive: true });
  }
  // Links within the page, and Back from them.
  addEventListener("click", () => pending && save(), true);
  addEventListener("popstate", ({ state }) => {
    if (!location.hash && !state?.place) scrollTo(0, 0);
    follow(state?.place);
  });
  addEventListener("pagehide", save);
  document.addEventListener("gw:forgotten", () => (isForgotten = true));
}
