// What the reader has done on each page, and small preferences. Both are in localStorage.

const PREFIX = "geostat-widgets:";
const FOLDER = location.pathname.replace(/[^/]*$/, "");

/** This page's file name, such as "03-the-variogram.ipynb". */
export const PAGE = decodeURIComponent(location.pathname.slice(FOLDER.length));

/** The value kept under a name, or undefined. */
export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Keep a value. Returns whether the browser took it. */
export function remember(name, value) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A page's `visited` time, and how many of its `total` exercises are `done`. Any may be absent. */
export function progressOf(page = PAGE) {
  return recall(`page:${FOLDER}${page}`) ?? {};
}

/** Add to what is known of this page. */
export function noteProgress(changes) {
  return remember(`page:${FOLDER}${PAGE}`, { ...progressOf(), ...changes });
}

export function forgetProgress() {
  for (const key of Object.keys(localStorage)) {
    if (key.startsWith(PREFIX)) localStorage.removeItem(key);
  }
}
