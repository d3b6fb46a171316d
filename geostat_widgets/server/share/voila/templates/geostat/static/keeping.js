// What the reader sees of kept work: done marks, drafts, Forget, and the alerts when something fails.

import { button, dismiss, element, raise } from "./alerts.js";
import { watch } from "./connection.js";
import { offer } from "./drafts.js";
import { Keeper, TARGET } from "./keeper.js";
import { forgetProgress, noteProgress } from "./progress.js";
import { clear, remove } from "./storage.js";

const DAY = 86_400_000;
const flags = document.documentElement.dataset;
const otherTabs = new BroadcastChannel("geostat-widgets");
const status = element("span");
const keeper = new Keeper({ outline: showOutline, state: showState, resumed });
const greeted = new Set();
let isForgotten = false;
let isLeaving = false;
let hasLooseEnds = false;

async function until(test) {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 30));
  return test();
}

function showOutline({ exercises, apps, has_loose_ends }) {
  hasLooseEnds = has_loose_ends;
  const isCode = JSON.parse(document.getElementById("gw-code-cells").textContent);
  const codeCells = isCode.flatMap((each, k) => (each ? [k + 1] : []));
  for (const [count] of exercises) {
    const isDone = exercises.every(([other, done]) => done || other !== count);
    const cell = document.querySelector(`div[cell-index="${codeCells[count - 1]}"]`);
    if (cell) cell.dataset.exercise = isDone ? "done" : "open";
  }
  document.dispatchEvent(new Event("gw:progress"));
  if (!("keeping" in flags)) delete flags.resuming;
  apps.filter((key) => !greeted.has(key)).forEach(greet);
  flags.keeping = "";
  noteWhenComplete(exercises);
}

let latestExercises;

/** A count taken while cells are still running would be too low. */
async function noteWhenComplete(exercises) {
  latestExercises = exercises;
  await until(() => !("running" in flags));
  if (exercises !== latestExercises || isForgotten) return;
  noteProgress({ total: exercises.length, done: exercises.filter(([, done]) => done).length });
}

/** This tab's own draft comes back unasked. Others are offered, unless they hold no edit. */
function greet(key) {
  greeted.add(key);
  const own = keeper.ownDraft(key);
  const others = keeper.drafts.filter((draft) => draft.key === key && draft !== own);
  for (const draft of others) {
    if (!draft.title && Date.now() - draft.time > DAY) remove(draft).catch(() => {});
  }
  if (own) resume(own);
  if (!own?.title) offer(others.filter((draft) => draft.title), resume);
}

function resume(draft) {
  flags.resuming = "";
  return keeper.resume(draft);
}

function resumed(failure) {
  delete flags.resuming;
  if (!failure) return;
  const text = `Your earlier work could not be opened, and is still kept. ${failure}`;
  raise("resume", text, button("Close", () => dismiss("resume")));
}

let isFailureKnown = false;

function showState() {
  const { state, failure } = keeper;
  status.textContent = { saving: "Saving…", saved: "Saved in this browser", failed: "Not saved" }[state] ?? "";
  flags.saved = state;
  if (!failure) {
    isFailureKnown = false;
    return dismiss("storage");
  }
  if (isFailureKnown) return;
  isFailureKnown = true;
  const cause = failure.name === "QuotaExceededError" ? "This browser's storage is full" : "This browser cannot keep your work";
  const remedy = greeted.size ? " Press Save project to keep it as a file." : "";
  const text = `${cause}, so what you do here will be lost when you leave.${remedy}`;
  raise("storage", text, button("Try again", () => keeper.write()), button("Close", () => dismiss("storage")));
}

function startAfresh() {
  isForgotten = true;
  hasLooseEnds = false;
  keeper.stop();
  document.dispatchEvent(new Event("gw:forgotten"));
}

async function forget() {
  if (!confirm("Forget all the answers, progress and unsaved work that this browser has kept?")) return;
  startAfresh();
  otherTabs.postMessage("forget");
  // Where storage is refused, nothing was kept.
  await Promise.allSettled([clear(), (async () => [forgetProgress(), sessionStorage.clear()])()]);
  location.reload();
}

/** Work that storage would not take is handed to a new tab, as a reload would lose it. */
function reopen() {
  if (!keeper.unwritten.length) {
    keeper.stop();
    return location.reload();
  }
  window.gwUnwritten = keeper.unwritten;
  window.open(location.href);
}

function handedOver() {
  try {
    return window.opener?.location.pathname === location.pathname ? structuredClone(window.opener.gwUnwritten) : undefined;
  } catch {
    return undefined; // another site opened this page
  }
}

function watchConnection(kernel, { baseUrl, kernelId }) {
  async function isOurs() {
    const { content } = await kernel.requestCommInfo({ target_name: TARGET });
    return !keeper.commId || keeper.commId in content.comms;
  }

  async function bringBack() {
    // A reload with no server would leave only the browser's own error page.
    const answered = await fetch(address, { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(4000) }).catch(() => null);
    if (answered && answered.status < 500) reopen();
    else raise("connection", `The server still does not answer. Start it, or check your network. ${comfort()}`, again());
  }

  const comfort = () => (keeper.failure ? "Leave this tab open, as it alone holds your work." : "Your work is kept.");
  const again = () => button("Bring it back", bringBack, "gw-first");
  const address = `${baseUrl}api/kernels/${kernelId}?no_track_activity=1`;
  watch(kernel, address, isOurs, (state) => {
    if (isLeaving) return;
    if (state === "mended") {
      delete flags.cutOff;
      keeper.repeat();
      return dismiss("connection");
    }
    flags.cutOff = "";
    hasLooseEnds = false;
    delete flags.resuming;
    const trouble = state === "cut" ? "The connection is lost, and the page is trying to reconnect." : "This page has lost its kernel, so it cannot answer.";
    raise("connection", `${trouble} ${comfort()}`, again());
  });
}

async function start() {
  const loading = keeper.load(handedOver());
  status.setAttribute("role", "status");
  document.getElementById("gw-keeping")?.append(status, button("Forget my work", forget));
  const settings = () => document.getElementById("jupyter-config-data");
  await until(() => settings()?.nextSibling || document.readyState !== "loading");
  const config = JSON.parse(settings()?.textContent ?? "{}");
  if (!config.kernelId) return;
  await loading;
  if (keeper.work.length || keeper.drafts.length) flags.resuming = "";
  const manager = await until(() => window.jupyterapp?.widgetManager);
  const kernel = await until(() => manager.kernel);
  watchConnection(kernel, config);
  keeper.followEdits(kernel);
  await until(() => manager.restoredStatus); // or the widgets would not hear of the changes
  // The kernel takes the comm only once a cell has imported the widgets.
  for (let mayImport = true; mayImport; ) {
    mayImport = "running" in flags;
    await keeper.connect(kernel);
    delete flags.resuming;
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
}

otherTabs.onmessage = () => {
  startAfresh();
  setTimeout(() => location.reload(), 1000); // once the other tab has emptied the storage
};
addEventListener("beforeunload", (event) => {
  if (hasLooseEnds || ["saving", "failed"].includes(keeper.state)) event.preventDefault();
});
addEventListener("pagehide", () => (isLeaving = true));
addEventListener("pageshow", ({ persisted }) => persisted && location.reload()); // its kernel has ended
start();
