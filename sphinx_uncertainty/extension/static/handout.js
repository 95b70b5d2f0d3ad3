// A handout's fields: kept in the browser across reloads, and saved to a file for marking.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const FORMAT = 1;
  const IDENTITY = ["student", "name"];
  const groups = new Map();
  for (const field of document.querySelectorAll("input.unc-field, textarea.unc-field")) {
    const name = field.dataset.uncName;
    groups.set(name, [...(groups.get(name) ?? []), field]);
  }
  if (!groups.size) return;

  // Variants may be served from one address, one after the other, so the id is part of the key.
  const variant = groups.get("student")?.find((field) => field.readOnly)?.value ?? "";
  const key = `sphinx-uncertainty:${location.pathname}:${variant}`;
  const isList = (name) => !IDENTITY.includes(name) && groups.get(name).length > 1;

  function read(name) {
    const values = groups.get(name).map((field) => field.value.trim());
    return isList(name) ? values.join("; ").replace(/[; ]+$/, "") : (values.find(Boolean) ?? "");
  }

  function write(name, text) {
    if (typeof text !== "string" || !groups.has(name)) return;
    const values = isList(name) ? text.split(";") : null;
    groups.get(name).forEach((field, n) => {
      if (field.readOnly) return;
      // The last cell takes any surplus, so that nothing that was typed is lost.
      const rest = n === groups.get(name).length - 1;
      field.value = values ? values.slice(n, rest ? undefined : n + 1).join(";").trim() : text;
    });
  }

  function collect() {
    const names = [...groups.keys()].filter((name) => !IDENTITY.includes(name));
    return {
      format: FORMAT,
      student: groups.has("student") ? read("student") : "",
      name: groups.has("name") ? read("name") : "",
      saved: new Date().toISOString(),
      answers: Object.fromEntries(names.map((name) => [name, read(name)])),
    };
  }

  function restore(saved) {
    if (saved?.format !== FORMAT || typeof saved.answers !== "object") return false;
    // Another page's file shares no field with this one, and a blank never wipes what is typed.
    const answers = Object.entries(saved.answers ?? {}).filter(([name]) => groups.has(name));
    if (!answers.length) return false;
    for (const [name, text] of [...IDENTITY.map((name) => [name, saved[name]]), ...answers]) {
      if (text) write(name, text);
    }
    return true;
  }

  function remember() {
    try {
      localStorage.setItem(key, JSON.stringify(collect()));
    } catch {
      // A private window may refuse; saving to a file still works.
    }
  }

  function save(button) {
    const answers = collect();
    if (groups.has("student") && !answers.student) {
      const field = groups.get("student")[0];
      field.setCustomValidity(button.dataset.uncFailure);
      field.reportValidity();
      return;
    }
    const page = location.pathname.replace(/\/(index\.html)?$/, "").split("/").pop();
    const stem = `answers-${answers.student}-${decodeURIComponent(page).replace(/\.html$/, "")}`;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(
      new Blob([JSON.stringify(answers, null, 1)], { type: "application/json" }),
    );
    link.download = `${stem.replace(/[^\p{L}\p{N}@._-]+/gu, "_")}.json`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function load(button) {
    const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    picker.addEventListener("change", async () => {
      if (!picker.files.length) return;
      try {
        if (!restore(JSON.parse(await picker.files[0].text()))) throw new TypeError();
        remember();
      } catch {
        alert(button.dataset.uncFailure);
      }
    });
    picker.click();
  }

  try {
    restore(JSON.parse(localStorage.getItem(key)));
  } catch {
    // Nothing was kept, or it can't be read: the fields start empty.
  }
  for (const [name, fields] of groups) {
    for (const field of fields) {
      field.addEventListener("input", () => {
        field.setCustomValidity("");
        if (!isList(name)) fields.forEach((twin) => twin !== field && (twin.value = field.value));
        remember();
      });
    }
  }
  for (const button of document.querySelectorAll("button.unc-field")) {
    button.addEventListener("click", () => ({ save, load })[button.dataset.uncName](button));
  }
});
