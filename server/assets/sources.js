// Uploads and removes sources. A plain form can send neither DELETE nor a bearer token.
"use strict";

const PART_21 = /\.((stp|step|p21|ifc)(z|\.gz)?|ifczip|zip)$/i;
const OWN_FIELDS = ["kind", "environment", "product", "definition"];

class Upload {
  /**
   * @param {HTMLFormElement} form
   * @param {HTMLElement} outcome
   */
  constructor(form, outcome) {
    this.form = form;
    this.outcome = outcome;
    /** Counts requests and edits, so that an answer is not taken for that of a later state. */
    this.turn = 0;
  }

  /**
   * @param {string} name
   * @returns {HTMLInputElement}
   */
  field(name) {
    return /** @type {HTMLInputElement} */ (this.form.elements.namedItem(name));
  }

  /** Shows the fields for the chosen kind of file. */
  arrange() {
    const kind = this.field("kind").value;
    for (const part of this.form.querySelectorAll("[data-for-readings] input")) {
      if (part instanceof HTMLInputElement) part.disabled = kind !== "readings";
    }
    this.form.querySelector("[data-for-readings]")?.toggleAttribute("hidden", kind !== "readings");
    this.field("send").textContent = kind ? "Preview" : "Upload";
  }

  /** Starts afresh with other files, and previews them if they are tables. */
  choose() {
    const [kind, files] = [this.field("kind"), [...(this.field("file").files ?? [])]];
    kind.value = files.every(({ name }) => PART_21.test(name)) ? "" : kind.value || "readings";
    this.restart();
  }

  restart() {
    this.outcome.replaceChildren();
    this.say("");
    this.arrange();
    if (this.field("kind").value && this.form.checkValidity()) this.send(false);
  }

  /** What is stored must be what was shown, so an edit calls for another preview. */
  edited() {
    this.turn += 1;
    this.outcome.querySelector("[data-ready]")?.remove();
  }

  /**
   * Moves the further options that have a field of their own there, and gives the rest.
   * @returns {URLSearchParams}
   */
  takeTypedOptions() {
    const rest = new URLSearchParams();
    for (const [name, value] of new URLSearchParams(this.field("options").value)) {
      if (name === "replace") this.field(name).checked = !["false", "0"].includes(value);
      else if (OWN_FIELDS.includes(name)) this.field(name).value = value;
      else rest.append(name, value || "true");
    }
    this.field("options").value = String(rest);
    this.arrange();
    return rest;
  }

  /**
   * @param {boolean} store
   * @returns {Promise<void>}
   */
  async send(store) {
    const typed = this.takeTypedOptions();
    const body = new FormData(this.form);
    for (const own of ["token", "options"]) body.delete(own);
    for (const [name, value] of typed) body.append(name, value);
    const isPreview = !store && Boolean(body.get("kind"));
    if (isPreview) body.set("dry-run", "true");
    this.edited();
    const turn = this.turn;
    const response = await this.request("sources", { method: "POST", body }, "text/html");
    if (!response || (isPreview && turn !== this.turn)) return;
    const answer = new DOMParser().parseFromString(await response.text(), "text/html");
    const files = answer.querySelector("#files");
    if (!files) return this.say(answer.querySelector(".problem")?.textContent || response.statusText, "problem");
    // The answer has a field for each option that was typed in.
    if (!response.ok || isPreview) this.field("options").value = "";
    this.outcome.replaceChildren(files);
    const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    this.outcome.querySelector("#values-of-timezone")?.prepend(new Option("", ownZone));
    const wanted = files.querySelector("[data-wanted]")?.getAttribute("data-wanted");
    if (wanted) this.field(wanted)?.focus?.();
    if (!isPreview) await refreshList();
  }

  /**
   * @param {string} address
   * @param {RequestInit} request
   * @param {string} accept
   * @returns {Promise<Response | undefined>}
   */
  async request(address, request, accept) {
    this.say("Working…");
    try {
      const headers = { Authorization: `Bearer ${this.field("token").value}`, Accept: accept };
      const response = await fetch(address, { ...request, headers });
      this.say("");
      return response;
    } catch (error) {
      this.say(String(error), "problem");
      return undefined;
    }
  }

  /**
   * @param {string} address
   * @returns {Promise<void>}
   */
  async remove(address) {
    const response = await this.request(address, { method: "DELETE" }, "text/plain");
    if (!response) return;
    this.outcome.replaceChildren();
    this.say((await response.text()).trim() || "Removed.", response.ok ? "note" : "problem");
    await refreshList();
  }

  /**
   * @param {string} text
   * @param {string} kind
   */
  say(text, kind = "note") {
    const status = this.form.querySelector("[role=status]");
    if (!status) return;
    status.className = text && kind;
    status.textContent = text;
  }
}

/** @returns {Promise<void>} */
async function refreshList() {
  const response = await fetch(location.href, { headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of ["#stored", ".lead"]) document.querySelector(part)?.replaceWith(page.querySelector(part) ?? "");
}

const uploadForm = document.getElementById("upload");
const uploadOutcome = document.getElementById("outcome");

if (uploadForm instanceof HTMLFormElement && uploadOutcome) {
  const upload = new Upload(uploadForm, uploadOutcome);
  uploadForm.hidden = false;
  upload.arrange();
  upload.field("file").addEventListener("change", () => upload.choose());
  upload.field("kind").addEventListener("change", () => upload.restart());
  uploadForm.addEventListener("input", () => upload.edited());
  uploadForm.addEventListener("submit", (event) => {
    event.preventDefault();
    upload.send(event.submitter?.getAttribute("name") === "store");
  });
  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement) || !target.dataset.remove) return;
    if (confirm(`Remove ${target.value} and the facts that only it states?`)) upload.remove(target.dataset.remove);
  });
}
