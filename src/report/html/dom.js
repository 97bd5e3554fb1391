// Building elements, and listings of code.
/* exported data, add, addListing */
"use strict";

/**
 * @typedef {{lines: string[], first: number, line?: number, column?: number}} Excerpt
 *   Lines of a file from the one numbered `first`, and the place among them to point at.
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{summary: Summary, entries?: Entry[], pairs?: Pair[], stepper?: Graph}} */
const data = JSON.parse(byId("data").textContent ?? "");

/** @param {Element} parent @param {string} tag @param {string} [className] @param {string} [text] */
function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

// Dart and Kernel text are near enough for one tokenizer, which sees a line at a time.
const KEYWORDS =
  "abstract as assert async await break case catch class const continue default do else enum extends factory field " +
  "final finally for if implements import in is late let method mixin new rethrow return static super switch this " +
  "throw try var while with yield";
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*)`,
    String.raw`(?<string>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')`,
    String.raw`(?<keyword>(?:${KEYWORDS.replaceAll(" ", "|")})(?![\w$]))`,
    String.raw`[\w$#]+|[-+*%=!?&|~^]+|\s+|[^]`,
  ].join("|"),
  "gu",
);

/** @param {Element} parent @param {Excerpt} excerpt */
function addListing(parent, { lines, first, line, column = 0 }) {
  const listing = add(parent, "div", "listing");
  lines.forEach((text, index) => {
    const isCurrent = first + index === line;
    const row = add(listing, "div", isCurrent ? "current" : "");
    row.dataset.line = String(first + index);
    // A wrapped line hangs a little deeper than its own indentation.
    const code = add(row, "code");
    code.style.setProperty("--hang", `${Math.min(text.length - text.trimStart().length, 16) + 4}ch`);
    for (const { 0: token, index: start, groups = {} } of text.matchAll(TOKEN)) {
      const isMarked = isCurrent && start < column && column <= start + token.length;
      const kind = Object.keys(groups).find((name) => groups[name]);
      if (isMarked || kind) add(code, isMarked ? "mark" : "span", kind, token);
      else code.append(token);
    }
  });
  return listing;
}
