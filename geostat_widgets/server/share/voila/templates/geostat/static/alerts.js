// Bars that tell the reader of trouble, and the buttons in them.

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** It is disabled while its action runs. */
export function button(label, action, className = "") {
  const made = element("button", { type: "button", className }, label);
  made.addEventListener("click", async () => {
    made.disabled = true;
    try {
      await action();
    } finally {
      made.disabled = false;
    }
  });
  return made;
}

/** Show an alert, in place of any other on that subject. */
export function raise(subject, text, ...buttons) {
  if (document.getElementById(`gw-alert-${subject}`)?.firstChild.textContent === text) return;
  dismiss(subject);
  const bar = element("div", { id: `gw-alert-${subject}`, className: "gw-alert" });
  bar.setAttribute("role", "alert");
  bar.append(element("span", {}, text), ...buttons);
  document.getElementById("gw-alerts").append(bar);
}

export function dismiss(subject) {
  document.getElementById(`gw-alert-${subject}`)?.remove();
}
