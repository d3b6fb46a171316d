// What server/contents.py knows of the notebooks. A hub's server may not have its routes.

const base = document.getElementById("gw-site-script").dataset.base;
const subfolder = location.pathname.slice(`${base}voila/render/`.length).replace(/[^/]*$/, "");

/** The answer to "search" or "glossary", or null. */
export async function contents(kind) {
  try {
    const answer = await fetch(`${base}voila/contents/${kind}/${subfolder}`, { priority: "low" });
    return answer.ok ? await answer.json() : null;
  } catch {
    return null;
  }
}

/** The id of a term's entry in the glossary. */
export const anchorOf = (name) => `term-${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/-$/, "")}`;

export const asPattern = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
