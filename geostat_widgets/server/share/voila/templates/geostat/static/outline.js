// A chapter's contents list. It stands beside the text where there is room, steps aside for a wide
// figure, and always unfolds from the site bar.

import { element } from "./alerts.js";
import { PROSE, cells, onCells, topEdge, wordsOf } from "./cells.js";

const CLEARANCE = 16; // pixels between the list and a figure
const sections = [];
const list = element("ol");
const tally = element("span", { className: "gw-tally" });
const outline = element("nav", { id: "gw-outline", ariaLabel: "Contents" }, element("p", {}, "In this chapter", tally), list);
const where = element("span", { className: "gw-where", ariaHidden: "true" });
const button = element("button", { id: "gw-unfold", type: "button", ariaExpanded: "false" }, "Contents", where);

function add(cell) {
  for (const heading of cell.querySelectorAll(`${PROSE} > :is(h1, h2)[id]`)) {
    const name = heading.tagName === "H1" && !sections.length ? "Introduction" : wordsOf(heading);
    const mark = element("span", { className: "gw-mark" });
    const link = element("a", { href: `#${heading.id}` }, mark, name);
    sections.push({ heading, name, link, mark, cells: [] });
    list.append(element("li", {}, link));
  }
  sections.at(-1)?.cells.push(cell);
  // The links to the previous and the next chapter.
  const last = cell.querySelector(`${PROSE} > p:last-child:has(> a + a)`);
  if (/^←.*→$/s.test(last?.textContent)) last.classList.add("gw-turn");
}

function markDone() {
  const count = (some, state = "") => some.filter((cell) => cell.dataset.exercise?.startsWith(state)).length;
  for (const { mark, link, cells: own } of sections) {
    const [done, total] = [count(own, "done"), count(own)];
    if (!total) continue;
    link.dataset.exercises = done === total ? "done" : "open";
    mark.style.setProperty("--share", done / total);
    mark.role = "img";
    mark.ariaLabel = link.title = `${done} of ${total} ${total === 1 ? "exercise" : "exercises"} done`;
  }
  tally.textContent = count(cells()) ? `${count(cells(), "done")} of ${count(cells())} done` : "";
}

function markCurrent() {
  const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
  const line = isAtEnd ? innerHeight : topEdge() + innerHeight / 5;
  // Short last sections cannot reach the top, so the one that was asked for counts.
  const asked = sections.find(({ heading }) => `#${heading.id}` === location.hash && "held" in document.documentElement.dataset);
  const current = asked ?? sections.findLast(({ heading }) => heading.getBoundingClientRect().top < line) ?? sections[0];
  if (!current || current.link.ariaCurrent) return;
  for (const { link } of sections) link.ariaCurrent = link === current.link ? "location" : null;
  where.textContent = current.name;
}

function stepAside() {
  const own = outline.getBoundingClientRect();
  const isInTheWay = (figure) => {
    const { left, top, bottom, height } = figure.getBoundingClientRect();
    return height && left < own.right + CLEARANCE && top < own.bottom + CLEARANCE && bottom > own.top - CLEARANCE;
  };
  const figures = (output) => (output.querySelector(".gw") ? [...output.querySelectorAll(".gw")] : [output]);
  const outputs = [...document.querySelectorAll("div[cell-index] .jp-OutputArea")].filter(isInTheWay);
  outline.classList.toggle("gw-aside", outputs.flatMap(figures).some(isInTheWay));
}

function update() {
  markCurrent();
  stepAside();
}

function unfold(isOpen) {
  if (button.ariaExpanded === String(isOpen)) return;
  button.ariaExpanded = String(isOpen);
  stepAside();
}

export function showOutline() {
  onCells((arrived) => {
    arrived.forEach(add);
    if (sections.length > 2 && !button.isConnected) document.querySelector(".gw-page-title").after(button, outline);
    markDone();
    update();
  });
  document.addEventListener("gw:progress", markDone);
  addEventListener("scroll", update);
  addEventListener("hashchange", update);
  addEventListener("resize", update);
  new ResizeObserver(update).observe(document.body);
  addEventListener("click", ({ target }) => {
    if (button.contains(target)) unfold(button.ariaExpanded === "false");
    else if (!outline.contains(target) || target.closest("a")) unfold(false);
  });
  addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || button.ariaExpanded === "false") return;
    unfold(false);
    button.focus();
  });
}
