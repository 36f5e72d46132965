"use strict";
document.querySelector("form[data-submit]")?.submit();
for (const button of document.querySelectorAll("button[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).value);
    button.textContent = button.dataset.done;
  });
}
// A search form shows its results while one types, by fetching the page that it would lead to.
for (const form of document.querySelectorAll("form[data-live]")) {
  let running;
  form.addEventListener("input", async () => {
    running?.abort();
    running = new AbortController();
    try {
      const response = await fetch(form.action + "?" + new URLSearchParams(new FormData(form)), { signal: running.signal });
      const found = new DOMParser().parseFromString(await response.text(), "text/html").getElementById(form.dataset.live);
      document.getElementById(form.dataset.live).replaceChildren(...found.childNodes);
    } catch {
      // Overtaken by the next key, or offline. The button still works.
    }
  });
}
