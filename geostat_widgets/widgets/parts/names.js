// Moves each name round its dot, to a side where it is inside the plotted area and covers least.
// A name with no room is left out, until a closer look makes some.

const SIDES = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];
const MOST_DOTS = 200; // that names try to avoid
const ROOMY = 300; // pixels across, at which a handle's name may stay where it was put, among the ticks

function overlap(a, b) {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const down = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return Math.max(across, 0) * Math.max(down, 0);
}

const covered = (box, others) => others.reduce((sum, other) => sum + overlap(box, other), 0);

function arrange(plot, ruler, height) {
  const dots = plot.dots().reverse(); // the topmost choose first
  const named = dots.filter((dot) => dot.label);
  const spots = (dots.length > MOST_DOTS ? named : dots).map(({ x, y, radius }) => {
    return { left: x - 0.7 * radius, top: y - 0.7 * radius, width: 1.4 * radius, height: 1.4 * radius };
  });
  const taken = [];
  for (const dot of named) {
    const { label } = dot;
    if (label.isChosen && (plot.holds(label) || plot.width >= ROOMY)) {
      label.el.style.cssText = "";
      continue;
    }
    const { width } = ruler.measureText(label.el.textContent);
    const boxes = SIDES.map(([right, down], k) => {
      const gap = (right && down ? 0.8 * dot.radius : dot.radius + 2) + label.isChosen * height;
      const wanted = { left: dot.x + right * gap + ((right - 1) * width) / 2, top: dot.y + down * gap + ((down - 1) * height) / 2 };
      const left = Math.max(Math.min(wanted.left, plot.width - width - 1), 1);
      const box = { left, top: Math.max(Math.min(wanted.top, plot.height - height), 0), width, height };
      const pushed = Math.abs(box.left - wanted.left) + Math.abs(box.top - wanted.top);
      const piled = covered(box, taken);
      return { ...box, piled, cost: 5 * piled + covered(box, spots) + 4 * pushed + k };
    });
    const best = boxes.reduce((a, b) => (b.cost < a.cost ? b : a));
    const isShown = plot.holds(dot) && (best.piled < 2 * height || (dot.isHandle && named.length < 12));
    if (isShown) taken.push(best);
    const [right, down] = [best.left - label.x, best.top + 0.85 * height - label.y];
    label.el.style.cssText = `translate: ${right}px ${down}px; text-anchor: start; opacity: ${+isShown}`;
  }
}

export function arrangeNames(plot) {
  const ruler = document.createElement("canvas").getContext("2d");
  let height;
  function follow() {
    const label = plot.svg.querySelector(".dot_text[display=inline]");
    if (!label?.isConnected) return;
    if (!height) {
      const { fontSize, fontFamily } = getComputedStyle(label);
      [ruler.font, height] = [`${fontSize} ${fontFamily}`, parseFloat(fontSize)];
    }
    arrange(plot, ruler, height);
  }
  const observer = new MutationObserver(follow);
  observer.observe(plot.svg, { subtree: true, attributeFilter: ["transform", "display"] });
  plot.signal.addEventListener("abort", () => observer.disconnect());
  follow();
}
