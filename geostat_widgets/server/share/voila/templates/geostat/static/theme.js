// The button that changes the theme. head.html.j2 shows it, before the first paint.

import { recall, remember } from "./progress.js";

const current = () => document.documentElement.dataset.theme;

export function offerTheme() {
  const button = document.getElementById("gw-theme");

  function show(theme) {
    window.gwShowTheme(theme);
    button.setAttribute("aria-pressed", current() === "dark");
  }

  /** The address holds the theme only where storage will not, or it would undo a later choice. */
  function choose(theme) {
    const address = new URL(location);
    if (remember("theme", theme)) address.searchParams.delete("theme");
    else address.searchParams.set("theme", theme);
    history.replaceState(history.state, "", address);
    show(theme);
  }

  if (new URLSearchParams(location.search).has("theme")) choose(current());
  else show();
  button.addEventListener("click", () => choose(current() === "dark" ? "light" : "dark"));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => show());
  addEventListener("storage", ({ key }) => key?.endsWith(":theme") && show(recall("theme")));
}
