// Puts the counts of a large fleet's verdicts in place of the link to them, once they are known.
"use strict";

/**
 * @param {HTMLAnchorElement} link
 * @returns {Promise<void>}
 */
async function showCounts(link) {
  const text = link.textContent;
  link.textContent = "Judging the items…";
  try {
    const reply = await fetch(link.href, { headers: { Accept: "text/html" } });
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const counts = page.querySelector(".counts, .problem");
    if (!counts) return;
    for (const tile of counts.querySelectorAll("a")) {
      tile.href = new URL(tile.getAttribute("href") ?? "", link.href).href;
    }
    link.parentElement?.replaceWith(counts);
  } finally {
    link.textContent = text;
  }
}

for (const link of document.querySelectorAll("a[data-counts]")) {
  if (link instanceof HTMLAnchorElement) void showCounts(link);
}
