// Asks the server to run the page's cells, and puts their outputs in place as they come.

{
  const ADDRESS = `/voila/api/outputs/${document.currentScript.dataset.kernel}/`;
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  async function until(test) {
    while (!test()) await pause(10);
    return test();
  }

  /** Rides out a cut in the connection. Gives nothing if the kernel has gone. */
  async function batch(number) {
    for (;;) {
      try {
        const reply = await fetch(ADDRESS + number);
        if (reply.ok) return await reply.json();
        if (reply.status <= 500) return undefined;
      } catch {
        // The page says elsewhere that it is cut off.
      }
      await pause(1000);
    }
  }

  /** Widgets come over the kernel's socket, in order, so all are here once it has answered. */
  async function caughtUp(kernel) {
    while (!(await Promise.race([kernel.requestKernelInfo(), pause(5000)]))); // a cut may lose it
  }

  function within(parent, className) {
    return parent.appendChild(Object.assign(document.createElement("div"), { className }));
  }

  async function show(cell, outputs, rendermime) {
    if (outputs.length) {
      const host = cell.querySelector(".jp-CodeCell");
      const area = within(within(host, "jp-Cell-outputWrapper"), "jp-OutputArea jp-Cell-outputArea");
      host.classList.remove("jp-mod-noOutputs");
      await Promise.all(outputs.map((output) => render(output, within(area, "jp-OutputArea-child"), rendermime)));
    }
    cell.querySelector(".gw-awaited")?.remove();
  }

  async function render({ data, metadata }, place, rendermime) {
    const type = rendermime.preferredMimeType(data, "any");
    if (!type) return;
    const renderer = rendermime.createRenderer(type);
    renderer.addClass("jp-OutputArea-output");
    renderer.constructor.attach(renderer, place);
    await renderer.renderModel(rendermime.createModel({ data, metadata, trusted: true })).catch((error) => {
      renderer.node.textContent = `This output could not be shown: ${error.message}`;
    });
  }

  async function run() {
    let next = batch(0);
    const manager = await until(() => window.jupyterapp?.widgetManager);
    for (let number = 0; ; number++) {
      const { outputs, is_last: isLast } = (await next) ?? {};
      if (!outputs) return;
      // Kept work goes back first, as bqplot can miss a change while it first draws.
      const isReady = () => manager.restoredStatus && !("resuming" in document.documentElement.dataset);
      await (number ? caughtUp(manager.kernel) : until(isReady));
      if (number && !isLast) next = batch(number + 1);
      const cell = (index) => document.querySelector(`div[cell-index="${index}"]`);
      await Promise.all(Object.entries(outputs).map(([index, each]) => show(cell(index), each, manager.rendermime)));
      // Figures draw themselves a moment later, and should have the processor until then.
      if (isLast || !number) next = pause(250).then(() => batch(number + 1));
      if (isLast) return;
    }
  }

  run()
    .catch(console.error)
    .finally(() => {
      document.querySelectorAll(".gw-awaited").forEach((room) => room.remove());
      delete document.documentElement.dataset.running;
    });
}
