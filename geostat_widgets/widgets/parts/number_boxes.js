// Lets a number box take "0,31", "1,200" and "1200 m". Left alone, a browser drops the comma or
// the whole entry, as its language has it. So from the first such character the box holds text.

const PLAIN_UNITS = ["", "m", "%", "°"];
const MARK = "314159265";

/** Each number that the text could mean, and its unit. workflows/typed.py has the same rules. */
function readings(text) {
  const joined = text.replace(/[−–]/g, "-").replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
  const [, digits = "", power = "", unit = ""] = joined.trim().match(/^([+-]?[\d.,]*\d[.,]?)([eE][+-]?\d+)?(.*)$/) ?? [];
  const numbers = [",.", ".,"]
    .filter(([group, point]) => new RegExp(`^[+-]?([1-9]\\d{0,2}([${group}]\\d{3})+|\\d*)([${point}]\\d*)?$`).test(digits))
    .map(([group, point]) => parseFloat(digits.replaceAll(group, "").replace(point, ".") + power));
  return [numbers.filter(Number.isFinite).slice(0, digits.includes(",") ? 2 : 1), unit.trim()];
}

export function readNumbersKindly(root, signal) {
  let box;
  let before = "";

  function remember({ target }) {
    if (target.type === "number") before = target.value;
  }

  function toText(event) {
    const { target, data } = event;
    if (target.type !== "number" || !/[^\d.eE+-]/.test(data ?? "")) return;
    event.preventDefault();
    // A number box does not say where its caret is, so some digits go in to mark the place.
    document.execCommand("insertText", false, MARK);
    const [left, right = ""] = target.value.split(MARK);
    const { width, flex } = getComputedStyle(target);
    box = Object.assign(target, { type: "text", value: "" });
    Object.assign(box.style, { width, flex });
    document.execCommand("insertText", false, left + data + right);
    box.setSelectionRange(box.value.length - right.length, box.value.length - right.length);
  }

  function toNumber({ target }) {
    if (target !== box) return remember({ target });
    const [numbers, unit] = readings(box.value);
    const isKnown = PLAIN_UNITS.includes(unit) || box.labels[0]?.textContent.includes(`(${unit})`);
    // Whether 1,200 is 1200 or 1.2 goes by the browser's language.
    const meant = isKnown ? numbers.at((0.5).toLocaleString().includes(",") ? -1 : 0) : undefined;
    box = undefined;
    Object.assign(target, { value: (before = String(meant ?? before)), type: "number", style: "" });
    if (meant !== undefined) return;
    target.setCustomValidity("Type just a number, such as 1250.5.");
    target.reportValidity();
    setTimeout(() => target.setCustomValidity(""), 3000);
  }

  const handlers = { focusin: remember, beforeinput: toText, change: toNumber, focusout: toNumber };
  for (const [type, handler] of Object.entries(handlers)) root.addEventListener(type, handler, { capture: true, signal });
}
