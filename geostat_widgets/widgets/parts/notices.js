// Notices stand below a widget's panels, where they cover nothing and move nothing. Until a new
// one has been seen there, its first words stand in a panel's heading, as a button that leads to it.

export function signalNotices(root, signal) {
  const notices = root.querySelector(":scope > .gw-notices");
  if (!notices) return;
  const sign = document.createElement("button");
  const seen = new Set();
  let panel; // where the reader last did something

  function isInView(element) {
    const { left, top, height } = element.getBoundingClientRect();
    return [2, Math.min(height, 24) - 2].every((down) => element.contains(document.elementFromPoint(left + 8, top + down)));
  }

  function follow() {
    const all = [...notices.querySelectorAll(".gw-notice")];
    for (const words of seen) if (!all.some((each) => each.textContent === words)) seen.delete(words);
    for (const each of all) if (!seen.has(each.textContent) && isInView(each)) seen.add(each.textContent);
    const unseen = all.find((each) => !seen.has(each.textContent));
    if (!unseen) return sign.remove();
    const headings = [panel?.querySelector(".gw-heading"), sign.parentNode, ...root.querySelectorAll(".gw-heading")];
    const heading = headings.find((each) => each && isInView(each));
    const className = unseen.className.replace("gw-notice", "gw-signal");
    if (sign.title !== unseen.textContent) Object.assign(sign, { className, title: unseen.textContent });
    if (heading && heading !== sign.parentNode) heading.append(sign);
  }

  sign.onclick = () => notices.scrollIntoView({ block: "nearest" });
  const observer = new MutationObserver(follow);
  observer.observe(notices, { childList: true, subtree: true });
  const sizes = new ResizeObserver(follow);
  sizes.observe(root);
  for (const type of ["pointerdown", "focusin"]) {
    root.addEventListener(type, ({ target }) => (panel = target.closest(".gw-panel")), { capture: true, signal });
  }
  window.addEventListener("scroll", follow, { capture: true, passive: true, signal });
  signal.addEventListener("abort", () => [observer.disconnect(), sizes.disconnect(), sign.remove()]);
}
