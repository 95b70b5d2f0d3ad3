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

  // What the page holds for this script: the questions that it asks, and the student's givens.
  const facts = (name) =>
    [...document.querySelectorAll(`input[data-unc-fact="${name}"]`)].map((each) => each.value);

  function collect() {
    const names = [...groups.keys()].filter((name) => !IDENTITY.includes(name));
    return {
      format: FORMAT,
      student: groups.has("student") ? read("student") : "",
      name: groups.has("name") ? read("name") : "",
      saved: new Date().toISOString(),
      givens: Object.assign({}, ...facts("givens").map((each) => JSON.parse(each))),
      answers: Object.fromEntries(names.map((name) => [name, read(name)])),
    };
  }

  // The texts in a saved file or in storage that belong to this page's fields.
  function textsOf(saved) {
    if (saved?.format !== FORMAT || typeof saved.answers !== "object") return new Map();
    const all = Object.entries({ ...saved.answers, student: saved.student, name: saved.name });
    return new Map(all.filter(([name, text]) => groups.has(name) && typeof text === "string"));
  }

  function stored() {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null; // Storage is refused, or can't be read.
    }
  }

  // What storage held when this tab last looked. Whatever differs from it was typed in another.
  let known = new Map();

  function catchUp(except) {
    const texts = textsOf(stored());
    for (const [name, text] of texts) {
      if (name !== except && text !== known.get(name) && text !== read(name)) write(name, text);
    }
    known = texts;
  }

  function remember() {
    const own = collect();
    try {
      const answers = { ...stored()?.answers, ...own.answers };
      localStorage.setItem(key, JSON.stringify({ ...own, answers }));
      known = textsOf(own);
    } catch {
      // A private window may refuse; saving to a file still works.
    }
  }

  function labName(button) {
    const main = button.closest("article, main, [role=main], body");
    const words = (main.querySelector("h1")?.innerText || document.title).match(/[\p{L}\p{N}]+/gu);
    return [...(words ?? []).join("-")].slice(0, 60).join("");
  }

  function save(button) {
    catchUp();
    const answers = collect();
    if (groups.has("student") && !answers.student) {
      const field = groups.get("student")[0];
      field.setCustomValidity(button.dataset.uncFailure);
      field.reportValidity();
      return;
    }
    const stem = ["answers", answers.student, labName(button)].filter(Boolean).join("-");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(
      new Blob([JSON.stringify(answers, null, 1)], { type: "application/json" }),
    );
    link.download = `${stem.replace(/[^\p{L}\p{N}@._-]+/gu, "_")}.json`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function agrees(question, details) {
    return confirm([facts(question)[0] ?? "", details].join("\n\n"));
  }

  function open(texts) {
    catchUp();
    const [theirs, mine] = [texts.get("student"), groups.has("student") && read("student")];
    if (theirs && mine && theirs.toLowerCase() !== mine.toLowerCase()) {
      if (!agrees("ask-other", `${theirs} ${texts.get("name") ?? ""}`)) return;
      // A variant's id is fixed, and the name must go on matching it.
      if (variant) IDENTITY.forEach((name) => texts.delete(name));
    }
    // A blank never wipes what is typed.
    const changes = [...texts].filter(([name, text]) => text && text !== read(name));
    const lost = changes
      .filter(([name]) => name !== "student" && read(name))
      .map(([name]) => `${name}: ${read(name).replace(/\s+/g, " ").slice(0, 60)}`);
    if (lost.length && !agrees("ask-replace", lost.join("\n"))) return;
    for (const [name, text] of changes) write(name, text);
    remember();
  }

  function load(button) {
    const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".json" });
    picker.addEventListener("change", async () => {
      if (!picker.files.length) return;
      const texts = await picker.files[0].text().then(JSON.parse).then(textsOf, () => new Map());
      // Another page's file shares no answer with this one.
      if ([...texts.keys()].some((name) => !IDENTITY.includes(name))) open(texts);
      else alert(button.dataset.uncFailure);
    });
    picker.click();
  }

  catchUp();
  for (const event of ["storage", "focus", "pageshow"]) addEventListener(event, () => catchUp());
  for (const [name, fields] of groups) {
    for (const field of fields) {
      field.addEventListener("input", () => {
        field.setCustomValidity("");
        if (!isList(name)) fields.forEach((twin) => twin !== field && (twin.value = field.value));
        catchUp(name);
        remember();
      });
    }
  }
  for (const button of document.querySelectorAll("button.unc-field")) {
    button.addEventListener("click", () => ({ save, load })[button.dataset.uncName](button));
  }
});
