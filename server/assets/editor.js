// Runs the query on Ctrl+Enter, and keeps a short one in the address so that it can be shared.
"use strict";

/** Proxies commonly refuse addresses over 8 kB. */
const LONGEST_ADDRESS = 6000;

const editor = document.querySelector("textarea");
const editorForm = editor?.form;

if (editor && editorForm) {
  editor.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      editorForm.requestSubmit();
    }
  });
  editorForm.addEventListener("submit", () => {
    editorForm.method = encodeURIComponent(editor.value).length < LONGEST_ADDRESS ? "get" : "post";
  });
}
