// Uploads and removes sources. A plain form can send neither PUT nor a bearer token.
"use strict";

/**
 * @param {HTMLFormElement} form
 * @param {string} address
 * @param {RequestInit} request
 * @returns {Promise<void>}
 */
async function change(form, address, request) {
  const outcome = form.querySelector("[role=status]");
  if (!outcome) return;
  outcome.className = "note";
  outcome.textContent = "Working…";
  try {
    const headers = { Authorization: `Bearer ${new FormData(form).get("token")}`, Accept: "text/plain" };
    const response = await fetch(address, { ...request, headers });
    outcome.textContent = (await response.text()).trim() || "Removed.";
    outcome.className = response.ok ? "note" : "problem";
    if (response.ok) await refreshList();
  } catch (error) {
    outcome.className = "problem";
    outcome.textContent = String(error);
  }
}

/** @returns {Promise<void>} */
async function refreshList() {
  const response = await fetch(location.href, { headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  document.getElementById("stored")?.replaceWith(page.getElementById("stored") ?? "");
}

const uploadForm = document.getElementById("upload");

if (uploadForm instanceof HTMLFormElement) {
  uploadForm.hidden = false;
  uploadForm.addEventListener("submit", (event) => {
    event.preventDefault();
    const fields = new FormData(uploadForm);
    const file = fields.get("file");
    if (!(file instanceof File)) return;
    const options = new URLSearchParams(String(fields.get("options")));
    options.set("replace", String(fields.has("replace")));
    change(uploadForm, `sources/${encodeURIComponent(file.name)}?${options}`, { method: "PUT", body: file });
  });
  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement) || !target.dataset.remove) return;
    if (confirm(`Remove ${target.value} and the facts that only it states?`)) {
      change(uploadForm, target.dataset.remove, { method: "DELETE" });
    }
  });
}
