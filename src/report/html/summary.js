// The verdict, its witnesses and its facts, and the tables of entries and of pairs.
/* global data, byId, add, addListing */

/**
 * @typedef {{event: string, place: string, excerpt: ?Excerpt}} Moment
 * @typedef {{entry: string, mismatch: string, inputs: string[], calls: string[], agreed: string[],
 *   moments: Moment[], replay: ?string}} Witness
 * @typedef {{label: string, items: {text: string, excerpt: ?Excerpt}[], shown: number, total: number}} Fact
 * @typedef {{status: ?string, title: string, files: string[], witnesses: Witness[], facts: Fact[]}} Summary
 * @typedef {{name: string, verdict: string, scope?: string, cause?: string, witness?: {mismatch: string},
 *   paths: number, series: number}} Entry
 * @typedef {{name: string, summary: Summary}} Pair
 */

/** What needs attention comes first. */
const STATUSES = ["different", "error", "inconclusive", "equivalent", "skipped"];
const SIDES = ["before", "after"];

/** @param {Element} parent @param {?string} status */
function addBadge(parent, status) {
  if (status) add(parent, "span", `badge ${status}`, status);
}

/** A labelled row of a `dl`, to be filled. @param {Element} list @param {string} label */
function addRow(list, label) {
  add(list, "dt", "", label);
  return add(list, "dd");
}

/** @param {Element} parent @param {Witness} witness @param {boolean} isOpen */
function addWitness(parent, { entry, mismatch, inputs, calls, agreed, moments, replay }, isOpen) {
  const card = add(parent, "details", "card witness");
  card.toggleAttribute("open", isOpen);
  const title = add(card, "summary");
  add(title, "code", "", entry);
  add(title, "span", "quiet", `${mismatch} mismatch`);
  const list = add(card, "dl");
  if (calls.length) addListing(addRow(list, "client"), { lines: calls, first: 1 }).classList.add("client");
  if (inputs.length) add(addRow(list, "inputs"), "pre", "", inputs.join("\n"));
  if (agreed.length) add(addRow(list, "both"), "pre", "", agreed.join("\n"));
  const columns = add(addRow(list, "then"), "div", "moments differs");
  moments.forEach(({ event, place, excerpt }, side) => {
    const column = add(columns, "div");
    add(column, "h3", "", SIDES[side]);
    add(column, "pre", "event", event);
    add(column, "p", "quiet", place);
    if (excerpt) addListing(column, excerpt);
  });
  if (replay) add(addRow(list, "replay"), "pre", "command", replay);
}

/** @param {Element} list @param {Fact} fact */
function addFact(list, { label, items, shown, total }) {
  let parent = addRow(list, label);
  parent.classList.toggle("long", items.length > 8 && !items[0].excerpt);
  items.forEach(({ text, excerpt }, index) => {
    if (index === shown) add((parent = add(parent, "details")), "summary", "quiet", `${total - shown} more`);
    add(parent, "p", excerpt ? "quiet" : "", text);
    if (excerpt) addListing(parent, excerpt);
  });
  if (total > items.length) add(parent, "p", "quiet", `… and ${total - items.length} that only --json lists`);
}

/** @param {Element} parent @param {Summary} summary */
function addSummary(parent, { witnesses, facts }) {
  witnesses.forEach((witness, index) => addWitness(parent, witness, index === 0));
  if (!facts.length) return;
  const list = add(parent, "dl", "card facts");
  facts.forEach((fact) => addFact(list, fact));
}

/**
 * A table with the worst rows first, and a box that filters them.
 * @template T
 * @param {Element} parent @param {T[]} items @param {(item: T) => ?string} statusOf
 * @param {(table: Element, item: T) => HTMLElement} addItem
 */
function addTable(parent, items, statusOf, addItem) {
  const filter = /** @type {HTMLInputElement} */ (add(parent, "input"));
  Object.assign(filter, { type: "search", placeholder: "Filter by name or verdict", ariaLabel: "Filter" });
  const table = add(parent, "div", "table");
  const sorted = STATUSES.flatMap((status) => items.filter((item) => statusOf(item) === status));
  const rows = sorted.map((item) => addItem(table, item));
  const texts = rows.map((row) => (row.textContent ?? "").toLowerCase());
  filter.addEventListener("input", () => {
    rows.forEach((row, index) => (row.hidden = !texts[index].includes(filter.value.toLowerCase())));
  });
}

/** @param {Element} table @param {Entry} entry */
function addEntry(table, { name, verdict, scope, cause, witness, paths, series }) {
  const row = add(table, "div", "row");
  addBadge(row, verdict);
  add(row, "code", "", name);
  const effort = paths ? `; paths: ${paths}, series: ${series}` : "";
  add(row, "span", "quiet", (scope ?? cause ?? `${witness?.mismatch} mismatch`) + effort);
  return row;
}

/** A folder may have thousands of pairs, so each is laid out when it is opened. @param {Element} table @param {Pair} pair */
function addPair(table, { name, summary }) {
  const pair = add(table, "details", "pair");
  const row = add(pair, "summary", "row");
  addBadge(row, summary.status);
  add(row, "code", "", name);
  add(row, "span", "quiet", summary.title.split("\n")[0]);
  if (summary.facts.length) pair.addEventListener("toggle", () => addSummary(pair, summary), { once: true });
  else add(pair, "pre", "card", summary.title);
  return pair;
}

{
  const { summary, entries, pairs, stepper } = data;
  const heading = add(byId("headline"), "h1");
  addBadge(heading, summary.status);
  add(heading, "span", "", summary.title);
  const files = add(byId("headline"), "p", "quiet", summary.files.join("  →  "));
  if (stepper) add(files, "a", "", `Step through ${stepper.entry} ↓`).setAttribute("href", "#stepper");
  document.title = `Lockstep: ${summary.status ?? ""} ${summary.title}`;
  addSummary(byId("summary"), summary);
  if (entries?.length) {
    const card = add(byId("summary"), "details", "card entries");
    add(card, "summary", "", `Entries (${entries.length})`);
    addTable(card, entries, (entry) => entry.verdict, addEntry);
  }
  if (pairs) addTable(add(byId("summary"), "div", "card"), pairs, (pair) => pair.summary.status, addPair);
}
