// Ends the page's kernel once the page has gone.

{
  // Voilà would end it on "beforeunload", when the reader may yet choose to stay.
  const listen = window.addEventListener;
  window.addEventListener = function (type, listener, options) {
    const isVoilas = type === "beforeunload" && String(listener).includes("voila/api/shutdown");
    if (!isVoilas) listen.call(this, type, listener, options);
  };

  addEventListener("pagehide", () => {
    const config = document.getElementById("jupyter-config-data")?.textContent;
    const { baseUrl, kernelId } = JSON.parse(config ?? "{}");
    if (!kernelId) return;
    // A Jupyter server wants a cookie and the form to agree. Only JupyterLab's page sets one.
    let xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
    if (!xsrf) {
      xsrf = kernelId.replaceAll("-", "");
      document.cookie = `_xsrf=${xsrf}; path=${baseUrl}; samesite=strict`;
    }
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, new URLSearchParams({ _xsrf: xsrf }));
  });
}
