// Search over the chapters' sections and the glossary's terms.

import { element } from "./alerts.js";
import { PROSE, parsed } from "./cells.js";
import { anchorOf, asPattern, contents } from "./contents.js";
import { keepPlace } from "./place.js";

const MOST = 20; // results
const SNIPPET = 170; // characters
const PLAIN = { đ: "d", ł: "l", ø: "o", ı: "i", "’": "'", "-": " ", "–": " " };

/** Lower case without accents, and "-ize" as "-ise". Every character keeps its position. */
function fold(text) {
  const plain = (sign) => PLAIN[sign.toLowerCase()] ?? sign.toLowerCase().normalize("NFD")[0];
  return text.replace(/[^ a-z]/g, plain).replaceAll("iz", "is");
}

/** Each has a `title`, the place that it is `within`, a `text`, an `href` and a `weight`. */
function passages({ pages, terms, glossary }) {
  const path = (page) => `./${page.path.split("/").map(encodeURIComponent).join("/")}`;
  return [
    ...terms.map(({ name, aside, definition }) => ({
      title: name,
      within: "Glossary",
      text: aside ? `${definition} (${aside})` : definition,
      href: `${glossary}#${anchorOf(name)}`,
      weight: 4,
    })),
    ...pages.flatMap((page) =>
      page.sections.map(({ anchor, heading, text }) => ({
        title: heading || page.title,
        within: heading === page.title ? "" : page.title,
        text,
        href: anchor ? `${path(page)}#${anchor}` : path(page),
        weight: 0,
      })),
    ),
  ];
}

const startOf = (...words) => new RegExp(`(?<![\\p{L}\\p{N}])(?:${words.map(asPattern).join("|")})`, "gu");

/** The passages in which every word of the query begins a word, with the best first. */
function matches(all, words) {
  const [patterns, phrase] = [words.map((word) => startOf(word)), words.join(" ")];
  const count = (pattern, text) => text.match(pattern)?.length ?? 0;
  return all
    .map((passage) => {
      const [title, text] = (passage.folded ??= [passage.title, passage.text].map(fold));
      const scores = patterns.map((each) => 10 * Math.min(count(each, title), 1) + Math.min(count(each, text), 6));
      const bonus = (title === phrase ? 30 : 0) + (words.length > 1 && `${title} ${text}`.includes(phrase) ? 8 : 0);
      return { passage, score: scores.every(Boolean) && scores.reduce((a, b) => a + b) + bonus + passage.weight };
    })
    .filter(({ score }) => score)
    .sort((a, b) => b.score - a.score)
    .map(({ passage }) => passage);
}

function snippet({ text, folded: [, folded] }, words) {
  const first = [startOf(words.join(" ")), startOf(...words)].map((each) => folded.search(each)).find((at) => at >= 0) ?? 0;
  const start = first < SNIPPET - 50 ? 0 : text.lastIndexOf(" ", first - 50) + 1;
  const end = text.indexOf(" ", start + SNIPPET);
  return (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
}

function highlighted(text, words) {
  let at = 0;
  const parts = [...fold(text).matchAll(startOf(...words))].flatMap(({ 0: word, index }) => [
    text.slice(at, index),
    element("mark", {}, text.slice(index, (at = index + word.length))),
  ]);
  return [...parts, text.slice(at)];
}

function result(passage, words, k) {
  const title = element("b", {}, ...highlighted(passage.title, words));
  const text = element("span", {}, ...highlighted(snippet(passage, words), words));
  return element("a", { id: `gw-found-${k}`, role: "option", href: passage.href, tabIndex: -1 }, title, " ", element("small", {}, passage.within), " ", text);
}

/** `fallback` holds the passages to search where the server gives none. */
export function searchBox(fallback) {
  const label = "Search the chapters and the glossary";
  const input = element("input", { type: "search", role: "combobox", placeholder: "Search the course", ariaLabel: label, ariaExpanded: "false", autocomplete: "off" });
  const list = element("div", { id: "gw-found", role: "listbox", ariaLabel: "Results", tabIndex: -1 });
  const status = element("div", { role: "status" });
  const box = element("div", { className: "gw-search", role: "search" }, input, element("kbd", { ariaHidden: "true" }, "/"), element("div", { className: "gw-findings" }, status, list));
  input.setAttribute("aria-controls", list.id);
  let loading = null;
  let chosen = 0;

  /** After a failure, the next visit to the box asks again. */
  function load() {
    return (loading ??= contents("search").then((answer) => (answer ? passages(answer) : fallback)));
  }

  function choose(k) {
    chosen = (k + list.children.length) % list.children.length;
    [...list.children].forEach((option, each) => (option.ariaSelected = String(each === chosen)));
    input.setAttribute("aria-activedescendant", list.children[chosen]?.id ?? "");
    list.children[chosen]?.scrollIntoView({ block: "nearest" });
  }

  async function search() {
    const all = await load();
    const words = fold(input.value.normalize()).split(/[\s,;:?!"“”()]+/).filter(Boolean);
    const found = words.length ? matches(all, words) : [];
    const count = found.length > MOST ? `The best ${MOST} of ${found.length} results` : `${found.length} ${found.length === 1 ? "result" : "results"}`;
    const limit = all === fallback ? " Only this page could be searched." : "";
    status.textContent = (found.length ? `${count}.` : `Nothing was found for “${input.value.trim()}”.`) + limit;
    list.replaceChildren(...found.slice(0, MOST).map((passage, k) => result(passage, words, k)));
    input.ariaExpanded = String(words.length > 0 && document.activeElement === input);
    // The results need the room below the box, of which a phone's keyboard takes much.
    const room = visualViewport.height + visualViewport.offsetTop - input.getBoundingClientRect().bottom;
    if (input.ariaExpanded === "true" && room < 220) input.scrollIntoView();
    choose(0);
  }

  const close = () => (input.ariaExpanded = "false");
  input.addEventListener("input", search);
  input.addEventListener("focus", search);
  input.addEventListener("blur", async () => {
    close();
    if ((await loading) === fallback) loading = null;
  });
  input.addEventListener("keydown", async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isOpen = input.ariaExpanded === "true";
    if (step || (isOpen && event.key === "Escape")) event.preventDefault();
    if (event.key === "Escape") close();
    else if ((step || event.key === "Enter") && !isOpen) await search();
    else if (step) choose(chosen + step);
    if (event.key === "Enter" && !event.isComposing) list.children[chosen]?.click();
  });
  box.lastChild.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  list.addEventListener("click", () => input.blur());
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.closest("input, textarea, select")) return;
    event.preventDefault();
    input.focus();
  });
  return box;
}

/** Give each entry of the glossary an id to link to, and the page a search box. */
export async function showGlossary() {
  await parsed;
  const names = [...document.querySelectorAll(`${PROSE} :is(p, li) > strong:first-child`)].filter((name) => !name.previousSibling);
  const own = names.map(({ textContent: title, parentElement: entry }) => {
    entry.id = anchorOf(title);
    return { title, within: "Glossary", text: entry.textContent.slice(title.length), href: `#${entry.id}`, weight: 0 };
  });
  document.querySelector(`${PROSE} h1`)?.after(searchBox(own));
  document.querySelector(`${PROSE} > p:has(> a[href^="#"]:nth-child(5))`)?.classList.add("gw-letters");
  // The browser looked for the entry before it had its id.
  const markAsked = () => names.forEach(({ parentElement: entry }) => entry.classList.toggle("gw-asked", `#${encodeURI(entry.id)}` === location.hash));
  addEventListener("hashchange", markAsked);
  markAsked();
  keepPlace();
}
