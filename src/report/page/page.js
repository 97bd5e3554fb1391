"use strict";

/**
 * @typedef {{line: number, column: number, configuration: string, rules: string[], events: number,
 *   environment: string[][], store: string[][], continuation: string[]}} Step
 * @typedef {{from: number, to: number, label: string[], steps: Step[][], folded: boolean}} Edge
 * @typedef {{summary: string, sources: {name: string, text: string}[], edges: Edge[],
 *   nodes: {label: string, style: string}[], path: number[], hidden: number}} Data
 * @typedef {{edge: number, steps: (Step | undefined)[]}} Frame One step of each program.
 */

const COLUMN = 240;
const ROW = 110;
const NODE_HEIGHT = 24;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");

/** @param {Element} parent @param {string} tag @param {string} [className] @param {string} [text] */
function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  element.textContent = text;
  return element;
}

/** @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes */
function draw(parent, tag, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** The edge by which each node was first reached; the main path's edges come first. */
const arrivals = data.nodes.map((_, node) => (node ? data.edges.findIndex((edge) => edge.to === node) : -1));

/** The edges from the start to `node`. @param {number} node */
function pathTo(node) {
  /** @type {number[]} */
  const path = [];
  for (let edge = arrivals[node]; edge >= 0 && !path.includes(edge); edge = arrivals[data.edges[edge].from]) {
    path.unshift(edge);
  }
  return path;
}

/** A node's row is its distance from the start, and each row fills from the left. */
function drawGraph() {
  /** @type {number[]} */
  const filled = [];
  const places = data.nodes.map((_, node) => {
    const row = pathTo(node).length;
    filled[row] = (filled[row] ?? 0) + 1;
    return { x: (filled[row] - 1) * COLUMN + 110, y: row * ROW + 20 };
  });
  const width = Math.max(0, ...places.map((place) => place.x)) + COLUMN + 80;
  const svg = draw(byId("graph"), "svg", { width, height: filled.length * ROW });
  /** @type {Set<number>} */
  const labelled = new Set();
  const edges = data.edges.map((edge, index) => {
    const [from, to] = [places[edge.from], places[edge.to]];
    const group = draw(svg, "g", { class: "edge" });
    const bend = to.y > from.y ? 0 : -120;
    const controls = `${from.x + bend} ${from.y + 50} ${to.x + bend} ${to.y - 80}`;
    draw(group, "path", { d: `M${from.x} ${from.y + NODE_HEIGHT / 2}C${controls} ${to.x} ${to.y - NODE_HEIGHT / 2}` });
    draw(group, "title", {}, edge.label.join("\n"));
    // Where several edges meet, the others show their labels on hovering.
    if (!labelled.has(edge.to)) {
      const top = to.y - NODE_HEIGHT / 2 - 12 * edge.label.length;
      edge.label.forEach((line, row) => draw(group, "text", { x: to.x + 6, y: top + 12 * row + 4 }, line));
    }
    labelled.add(edge.to);
    group.addEventListener("click", () => follow([...pathTo(edge.from), index], index));
    return group;
  });
  data.nodes.forEach(({ label, style }, node) => {
    const { x, y } = places[node];
    const group = draw(svg, "g", { class: style });
    const half = 10 + 3.7 * label.length;
    draw(group, "rect", { x: x - half, y: y - NODE_HEIGHT / 2, width: 2 * half, height: NODE_HEIGHT, rx: 6 });
    draw(group, "text", { x, y: y + 4, "text-anchor": "middle" }, label);
  });
  return edges;
}

/** Lines the programs' steps up, so that each passes an event in the same frame. @param {number[]} path */
function framesOf(path) {
  /** @type {Frame[]} */
  const result = [];
  /** @type {(Step | undefined)[]} */
  let steps = data.sources.map(() => undefined);
  for (const edge of path) {
    const sides = data.edges[edge].steps;
    const counts = [...new Set(sides.flat().map((step) => step.events))].sort((a, b) => a - b);
    for (const count of counts) {
      const runs = sides.map((side) => side.filter((step) => step.events === count));
      for (let index = 0; runs.some((run) => index < run.length); index++) {
        steps = steps.map((last, side) => runs[side]?.[index] ?? last);
        result.push({ edge, steps });
      }
    }
    if (counts.length === 0) result.push({ edge, steps });
  }
  return result;
}

const edgeViews = drawGraph();
const sideViews = data.sources.map(({ name, text }) => {
  const side = add(byId("sides"), "section", "side");
  add(side, "h2", "", name);
  const code = add(side, "div", "code");
  const lines = text.split("\n").map((line) => add(code, "div", "", line));
  return { code, lines, state: add(side, "div", "state") };
});
const endsInDifference = (/** @type {number[]} */ path) =>
  path.length > 0 && data.nodes[data.edges[path[path.length - 1]].to].label === "different";

let path = data.path;
let timeline = framesOf(path);
let current = 0;

/** @param {number[]} edges @param {number} [start] The edge to start on. */
function follow(edges, start) {
  [path, timeline] = [edges, framesOf(edges)];
  show(Math.max(0, timeline.findIndex((frame) => frame.edge === start)));
}

/** @param {(typeof sideViews)[number]} view @param {Step | undefined} step */
function showStep({ code, lines, state }, step) {
  code.querySelector(".current")?.classList.remove("current");
  state.replaceChildren();
  if (!step) return;
  lines[step.line - 1]?.classList.add("current");
  lines[step.line - 1]?.scrollIntoView({ block: "center", inline: "start" });
  const pairs = (/** @type {string[][]} */ rows) => rows.map(([name, value]) => `${name} = ${value}`);
  /** @type {[string, string[]][]} */
  const panels = [
    ["Step", [`${step.configuration} at ${step.line}:${step.column}`, step.rules.join(" → ")]],
    ["Environment", pairs(step.environment)],
    ["Store", pairs(step.store)],
    ["Continuation", step.continuation],
  ];
  for (const [title, rows] of panels) {
    add(state, "h2", "", title);
    add(state, "pre", title.toLowerCase(), rows.join("\n") || "(empty)");
  }
}

/** @param {number} index */
function show(index) {
  current = Math.max(0, Math.min(timeline.length - 1, index));
  const frame = timeline.at(current);
  const isLast = current >= timeline.length - 1;
  const differs = isLast && endsInDifference(path);
  sideViews.forEach((view, side) => showStep(view, frame?.steps[side]));
  edgeViews.forEach((view, edge) => {
    view.classList.toggle("on-path", path.includes(edge));
    view.classList.toggle("active", edge === frame?.edge);
  });
  byId("sides").classList.toggle("differs", differs);
  const folded = frame && data.edges[frame.edge].folded ? "; the middle of this long run is folded" : "";
  const where = `step ${current + 1} of ${timeline.length}${differs ? ": the programs part here" : folded}`;
  byId("where").textContent = frame ? where : "nothing was run";
  for (const id of ["first", "back"]) byId(id).toggleAttribute("disabled", current === 0);
  for (const id of ["forward", "last"]) byId(id).toggleAttribute("disabled", isLast);
}

byId("summary").textContent = data.summary;
byId("hint").textContent = `Click an edge to step along it.${data.hidden ? ` ${data.hidden} more edges are not shown.` : ""}`;
byId("difference").hidden = !endsInDifference(data.path);
byId("difference").addEventListener("click", () => {
  follow(data.path);
  show(Infinity);
});
byId("first").addEventListener("click", () => show(0));
byId("back").addEventListener("click", () => show(current - 1));
byId("forward").addEventListener("click", () => show(current + 1));
byId("last").addEventListener("click", () => show(Infinity));
document.addEventListener("keydown", ({ key }) => {
  if (key === "ArrowLeft") show(current - 1);
  if (key === "ArrowRight") show(current + 1);
});
show(0);
