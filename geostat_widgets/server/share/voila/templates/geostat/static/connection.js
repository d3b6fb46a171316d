// Watches the way to the kernel. A websocket can look open for minutes after its network has gone,
// and a busy kernel answers nothing, so the server is asked.

const EVERY = 2000;
const PATIENCE = 4000;

/**
 * Calls `changed` with "cut" when the server cannot be reached, "lost" when the kernel is gone for
 * good, and "mended" when a cut is over. `isOurs` says whether the kernel still has the page's
 * widgets, since a kernel that has died is started again empty.
 */
export function watch(kernel, address, isOurs, changed) {
  let state = "";
  let heardAt = 0;
  let isGone = false;

  function become(next) {
    isGone ||= next === "lost";
    if (state !== next && !(isGone && next === "mended")) changed((state = next));
  }

  async function askServer() {
    const askedAt = Date.now();
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), PATIENCE);
    try {
      const { ok, status } = await fetch(address, { cache: "no-store", redirect: "manual", signal: stop.signal });
      // A proxy answers with a 5xx for a server that is down. A login that has lapsed redirects.
      return ok ? "there" : status >= 500 ? "cut" : "lost";
    } catch {
      return heardAt > askedAt ? "there" : "cut";
    } finally {
      clearTimeout(timer);
    }
  }

  let isReconnecting = false;

  async function reconnect() {
    if (isReconnecting) return;
    isReconnecting = true;
    try {
      await kernel.reconnect();
      become((await isOurs()) ? "mended" : "lost");
    } catch {
      // The next look tries again.
    }
    isReconnecting = false;
  }

  async function look() {
    const server = await askServer();
    if (server !== "there") become(server);
    else if (isGone) become("lost");
    else if (state === "cut") reconnect();
  }

  async function keepLooking() {
    if (!document.hidden) await look();
    setTimeout(keepLooking, EVERY);
  }

  kernel.anyMessage.connect((_, { direction }) => direction === "recv" && (heardAt = Date.now()));
  kernel.connectionStatusChanged.connect((_, status) => {
    if (status !== "connected" && heardAt && !isGone) become("cut");
  });
  kernel.statusChanged.connect((_, status) => {
    if (["restarting", "autorestarting", "dead"].includes(status)) become("lost");
  });
  keepLooking();
}
