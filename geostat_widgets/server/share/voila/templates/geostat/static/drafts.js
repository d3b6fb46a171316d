// Offers an app's earlier work, above the page.

import { button, element } from "./alerts.js";
import { remove } from "./storage.js";

export function offer(drafts, resume) {
  if (!drafts.length) return;
  const box = element("section", { className: "gw-offer" });
  box.setAttribute("aria-label", "Earlier work");
  const heading = element("span", {}, element("b", {}, "This browser has kept your earlier work."));
  box.append(element("div", {}, heading, button("Not now", () => box.remove())));
  for (const draft of drafts) {
    const when = new Date(draft.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const line = element("div", {}, element("span", {}, `${draft.title} `, element("small", {}, when)));
    const take = () => {
      box.remove();
      return resume(draft);
    };
    const discard = async () => {
      if (!confirm(`Discard ${draft.title} for good?`)) return;
      await remove(draft);
      line.remove();
      if (box.children.length === 1) box.remove();
    };
    line.append(button("Resume", take, "gw-first"), button("Discard", discard));
    box.append(line);
  }
  document.querySelector("div[cell-index]").before(box);
}
