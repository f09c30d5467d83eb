// Narrows a field's suggestions as one types. The page comes with only the first few.
"use strict";

/**
 * @param {HTMLInputElement} input
 * @returns {void}
 */
function addSuggestions(input) {
  let pending = new AbortController();
  input.addEventListener("input", async () => {
    pending.abort();
    pending = new AbortController();
    try {
      const address = `${input.dataset.suggest}&${new URLSearchParams({ q: input.value })}`;
      const response = await fetch(address, { signal: pending.signal });
      /** @type {{value: string, label: string}[]} */
      const suggestions = await response.json();
      input.list?.replaceChildren(...suggestions.map(({ value, label }) => new Option(label, value)));
    } catch {
      // Overtaken by the next key, or the server is busy: the field works without suggestions.
    }
  });
}

for (const input of document.querySelectorAll("input")) {
  if (input.dataset.suggest) addSuggestions(input);
}
