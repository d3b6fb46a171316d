// What a mouse or a finger does on a figure: click, drag a handle, sweep, pan or pinch.

import { Readout } from "./readout.js";
import { Zoom, clamp, fractionsAt } from "./zoom.js";

// In pixels: how far a finger reaches for a handle and for a point, and a mouse beyond a dot's rim.
const [GRASP, TAP, RIM] = [16, 24, 3];

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const between = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

// The nearest dot within reach, or the upper of two. A marked dot wins wherever it is hit.
function nearest(dots, place, reach) {
  let found;
  let least = Infinity;
  for (const dot of dots) {
    const gap = distance(dot, place);
    const rank = dot.role === "marked" && gap <= Math.max(dot.radius + 1, reach) ? -1 / (1 + gap) : gap;
    if (gap <= Math.max(dot.radius + RIM, reach) && rank <= least) [found, least] = [dot, rank];
  }
  return found;
}

// What a press at a place would drag, and what a click there would take.
function targets(plot, place, isTouch) {
  const isSeen = (dot) => !plot.isZoomed || (plot.holds(dot) && plot.holds(place));
  const dots = plot.dots().filter((dot) => (dot.isHandle || dot.role) && isSeen(dot));
  const image = plot.imageAt(place);
  // Where any place may be clicked, a finger does not reach for dots that only stand for a place.
  const points = dots.filter((dot) => !image || (dot.role && dot.role !== "place"));
  const reached = isTouch && nearest(points, place, image ? GRASP : TAP);
  return {
    handle: nearest(dots.filter((dot) => dot.isHandle), place, isTouch * GRASP),
    clicked: reached || nearest(dots, place, 0) || image,
  };
}

export function followPointer(plot, moves) {
  const { svg, signal } = plot;
  const [zoom, readout] = plot.isMap ? [new Zoom(plot), new Readout(plot)] : [];
  const fingers = new Map(); // where each pointer that is down was last seen
  let gesture; // its `move` and `end` follow those pointers

  function drag(dot, start) {
    const offset = { x: dot.x - start.x, y: dot.y - start.y };
    const message = (event, point) => ({ event, point, index: dot.index });
    moves.overtake(dot.model, message("drag_start", dot.values));
    return {
      move(place) {
        let [x, y] = [place.x + offset.x, place.y + offset.y];
        if (plot.isZoomed) [x, y] = [clamp(x, 0, plot.width), clamp(y, 0, plot.height)];
        const point = dot.moveTo({ x, y }, plot.valuesAt({ x, y }));
        moves.offer(dot.model, { ...message("drag", point), paced: true });
      },
      end: () => moves.overtake(dot.model, message("drag_end", dot.values)),
    };
  }

  // A brush in the panel may be listening.
  function sweep(down, start) {
    let last = start;
    function report(held) {
      const corners = [start, last].map((place) => fractionsAt(plot, place));
      const [left, top] = [down.clientX + Math.min(0, last.x - start.x), down.clientY + Math.min(0, last.y - start.y)];
      const box = { left, top, width: Math.abs(last.x - start.x), height: Math.abs(last.y - start.y) };
      const detail = { box, sweep: { corners, adding: down.shiftKey, began: down.timeStamp, held } };
      svg.dispatchEvent(new CustomEvent("gw-sweep", { bubbles: true, detail }));
    }
    return {
      move(place) {
        last = plot.isZoomed ? { x: clamp(place.x, 0, plot.width), y: clamp(place.y, 0, plot.height) } : place;
        report(true);
      },
      end: () => report(false),
    };
  }

  const pan = { move: (place, before) => zoom.move(before, place) };
  const pinch = {
    isOurs: true,
    move(place, before) {
      const other = [...fingers.values()].find((each) => each !== place);
      if (!other) return;
      zoom.move(between(before, other), between(place, other), distance(place, other) / (distance(before, other) || 1));
    },
  };

  // It is a click until it has moved far enough to be something else.
  function press(down, start) {
    const isTouch = down.pointerType === "touch";
    const { handle, clicked } = targets(plot, start, isTouch);
    const slop = isTouch ? 6 : handle ? 1.5 : 4;
    let held = handle && handle === clicked && drag(handle, start);
    return {
      isOurs: Boolean(handle),
      isPress: true,
      move(place) {
        if (distance(place, start) < slop) return;
        readout?.hide();
        const scrolls = isTouch && Math.abs(place.y - start.y) >= Math.abs(place.x - start.x);
        if (handle) gesture = { ...(held ||= drag(handle, start)), isOurs: true };
        else if (scrolls || !plot.holds(start)) gesture = {};
        else gesture = plot.isZoomed && !down.shiftKey ? pan : sweep(down, start);
        gesture.move?.(place, start);
      },
      end(isDone) {
        if (!isDone) return;
        if (!clicked && plot.holds(start)) sweep(down, start).end();
        else if (clicked && (clicked.role || !clicked.isHandle)) clicked.click();
        if (isTouch) readout?.show(start);
      },
    };
  }

  function begin(event) {
    if (!svg.contains(event.target)) return readout?.hide();
    if (event.button) return;
    if (event.isPrimary) {
      gesture?.end?.(false); // in case its release went unheard
      fingers.clear();
    }
    const place = plot.placeOf(event);
    if (!fingers.size) gesture = press(event, place);
    else if (zoom && fingers.size === 1 && (gesture.isPress || !gesture.end)) gesture = pinch;
    else return;
    if (event.pointerType === "touch") readout?.hide();
    fingers.set(event.pointerId, place);
  }

  function move(event) {
    const before = fingers.get(event.pointerId);
    if (!before) return !event.buttons && svg.contains(event.target) && hover(plot.placeOf(event));
    const place = plot.placeOf(event);
    fingers.set(event.pointerId, place);
    gesture.move?.(place, before);
  }

  function end(event) {
    if (!fingers.delete(event.pointerId) || fingers.size) return;
    gesture.end?.(event.type === "pointerup");
    gesture = null;
  }

  function hover(place) {
    const { handle, clicked } = targets(plot, place, false);
    const isPoint = clicked?.role && clicked.role !== "place";
    svg.style.cursor = handle ? "grab" : isPoint ? "pointer" : clicked ? "crosshair" : "";
    readout?.show(place);
  }

  const options = { capture: true, signal };
  window.addEventListener("pointerdown", begin, options);
  window.addEventListener("pointermove", move, options);
  window.addEventListener("pointerup", end, options);
  window.addEventListener("pointercancel", end, options);
  svg.addEventListener("pointerleave", (event) => event.pointerType === "touch" || readout?.hide(), { signal });
  svg.addEventListener("dragstart", (event) => event.preventDefault(), { signal }); // of the image
  // A touch scrolls the page unless it is on a handle or part of a pinch.
  const claim = (event) => gesture?.isOurs && event.cancelable && event.preventDefault();
  for (const type of ["touchstart", "touchmove"]) svg.addEventListener(type, claim, { ...options, passive: false });
}
