// Runs in the report. It only shows, hides and opens what is already there, and never writes markup.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const isOn = (button, state = "aria-pressed") => button.getAttribute(state) === "true";
const searchable = (text) => text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ");

/** With more matches than this, opening them all would bury the list. */
const FEW = 12;

const input = byId("filter");
const chips = all(".chip");
const openedByFilter = new Set();
let index;

function readPage() {
  const textOf = (elements) => searchable(elements.map((element) => element.textContent).join(" "));
  const row = (element) => ({ element, text: textOf([element]), proofs: element.dataset.proof?.split(" ") ?? [] });
  return {
    // Deepest first, so that a spec knows whether anything below it is shown.
    subjects: all(".subject")
      .reverse()
      .map((element) => {
        const details = element.querySelector("details");
        const text = textOf(all(".title, .drift, .intent, .fault, .changes, dd", details));
        return { element, details, text, rows: all(".promise", details).map(row) };
      }),
    packs: all(".pack").map((element) => ({
      element,
      text: textOf(all("h3, thead a", element)),
      rows: all(".feature", element).map(row),
    })),
    tiers: all(".tier").map((element) => ({ element, rows: all(".entry", element).map(row) })),
  };
}

function applyFilter() {
  index ??= readPage();
  const words = searchable(input.value).split(" ").filter(Boolean);
  const chosen = (kind) => chips.filter((chip) => chip.dataset.kind === kind && isOn(chip)).map((chip) => chip.value);
  const [proofs, drifts] = [chosen("proof"), chosen("drift")];
  const active = words.length + proofs.length + drifts.length > 0;
  const show = (element, shown) => {
    if (element.hidden === shown) element.hidden = !shown;
    return shown;
  };
  /** A word may stand in a row or in what holds it. Says whether the holder has anything to show. */
  const filterRows = ({ text = "", rows }, states) => {
    const rest = words.filter((word) => !text.includes(word));
    const fits = (row) =>
      rest.every((word) => row.text.includes(word)) && (!states.length || row.proofs.some((is) => states.includes(is)));
    const fitting = new Set(rows.filter(fits));
    for (const row of rows) show(row.element, fitting.has(row));
    return fitting.size > 0 || rest.length + states.length === 0;
  };

  const needed = new Set();
  const matched = [];
  for (const subject of index.subjects) {
    const { element, details, rows } = subject;
    const matches = filterRows(subject, proofs) && (!drifts.length || drifts.includes(element.dataset.drift));
    if (matches) matched.push(details);
    else for (const row of rows) show(row.element, true);
    details.classList.toggle("context", !matches);
    if (show(element, matches || needed.has(element))) needed.add(element.parentElement.parentElement);
  }
  for (const pack of index.packs) show(pack.element, filterRows(pack, proofs) && !drifts.length);
  for (const tier of index.tiers) {
    filterRows(tier, []);
    const shown = tier.rows.filter((row) => !row.element.hidden).length;
    const total = tier.rows.length;
    tier.element.querySelector(".amount").textContent = shown < total ? `${shown} of ${total}` : total;
  }
  for (const note of all(".no-match")) {
    show(note, !note.closest("section").querySelector(".subject:not([hidden]), .pack:not([hidden])"));
  }

  for (const details of openedByFilter) details.open = false;
  openedByFilter.clear();
  for (const details of active && matched.length <= FEW ? matched : []) {
    if (!details.open) openedByFilter.add(details);
    details.open = true;
  }
  if (active) unfold();
  const states = chips.filter((chip) => isOn(chip)).map((chip) => chip.firstChild.textContent);
  const summary = [`${matched.length} of ${index.subjects.length} match`, ...states].join(" · ");
  byId("matches").textContent = active ? summary : "";
  show(byId("clear"), active);
}

function clearFilter() {
  input.value = "";
  for (const chip of chips) chip.setAttribute("aria-pressed", "false");
  applyFilter();
}

function unfold() {
  for (const fold of all('.fold[aria-expanded="false"]')) fold.setAttribute("aria-expanded", "true");
}

/** A link to a spec opens it, even if a filter or a fold hid it. */
function reveal(hash) {
  const details = byId(hash.slice(1));
  if (details?.tagName !== "DETAILS") return;
  if (details.closest("[hidden]")) clearFilter();
  if (!details.offsetParent) unfold();
  details.open = true;
  details.scrollIntoView();
  details.firstElementChild.focus();
}

function onClick({ target }) {
  const control = target.closest("button, a");
  const flip = (state) => control.setAttribute(state, String(!isOn(control, state)));
  if (control?.matches("a")) {
    // After the browser's own jump, which takes the focus.
    setTimeout(reveal, 0, control.hash);
  } else if (control?.matches(".fold")) {
    flip("aria-expanded");
  } else if (control?.matches(".chip")) {
    flip("aria-pressed");
    applyFilter();
  } else if (control?.id === "clear") {
    clearFilter();
    input.focus();
  } else if (control?.id === "theme") {
    flip("aria-pressed");
    document.documentElement.dataset.theme = isOn(control) ? "dark" : "light";
  } else if (control?.id === "expand") {
    const open = control.textContent === "Expand all";
    openedByFilter.clear();
    unfold();
    for (const details of all(".subject > details")) details.open = open;
    control.textContent = open ? "Collapse all" : "Expand all";
  }
}

function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const onRow = target.matches(".subject summary");
  if (key === "/" && target !== input) {
    input.focus();
    input.select();
  } else if (key === "Escape") {
    clearFilter();
  } else if ((onRow && key === "ArrowUp") || ((onRow || target === input) && key === "ArrowDown")) {
    const rows = all(".subject summary").filter((row) => row.offsetParent);
    (rows[rows.indexOf(target) + (key === "ArrowUp" ? -1 : 1)] ?? (key === "ArrowUp" ? input : target)).focus();
  } else if (onRow && (key === "ArrowRight" || key === "ArrowLeft")) {
    target.parentElement.open = key === "ArrowRight";
  } else {
    return;
  }
  event.preventDefault();
}

const dark = matchMedia("(prefers-color-scheme: dark)");
function followSystemTheme() {
  if (!document.documentElement.dataset.theme) byId("theme").setAttribute("aria-pressed", String(dark.matches));
}

followSystemTheme();
dark.addEventListener("change", followSystemTheme);
input.addEventListener("input", applyFilter);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);
