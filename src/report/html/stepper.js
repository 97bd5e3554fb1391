// The state graph, and stepping along a path of it in both programs at once.
/* global data, byId, add, addListing, SIDES */

/**
 * @typedef {{file: string, line: number, column: number, configuration: string, rules: string[], events: number,
 *   environment: string[][], store: string[][], continuation: string[]}} Step
 * @typedef {{from: number, to: number, label: string[], steps: Step[][], folded: boolean, silent: boolean}} Edge
 * @typedef {{entry: string, sides: {name: string, files: Record<string, string>}[], edges: Edge[],
 *   nodes: {label: string, style: string}[], path: number[], hidden: number}} Graph
 * @typedef {{edge: number, steps: (Step | undefined)[]}} Frame One step of each program.
 */

/** In pixels: the width of a lane, and how far above the bottom of its row a state's dot is. */
const LANE = 14;
const DOT = 12;
/** How many lines of a file are shown on either side of a step. */
const WINDOW = 300;

/** @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes */
function draw(parent, tag, attributes) {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * Draws the graph as a history of commits is drawn, with a row for each edge. A state's first edge stays in its lane,
 * below the others, which branch off. A dashed line leads on to a state that has its row elsewhere.
 * @param {Graph} graph @param {(path: number[]) => void} onPick
 */
function drawGraph({ nodes, edges }, onPick) {
  const svg = draw(byId("graph"), "svg", {});
  const arrivals = nodes.map((_, node) => (node ? edges.findIndex((edge) => edge.to === node) : -1));
  const leaving = (/** @type {number} */ node) => [...edges.keys()].filter((edge) => edges[edge].from === node);
  /** @type {{row: HTMLElement, lane: number}[]} */
  const states = [];
  /** @type {typeof states} */
  const ends = [];
  /** @param {number} node @param {number} lane @param {number[]} path */
  function addRows(node, lane, path) {
    const edge = path.at(-1) ?? -1;
    const isNew = edge === arrivals[node];
    const [first, ...others] = leaving(node);
    // A replayed path makes many choices that show nothing, and offers no other.
    const isNoise = edges[edge]?.silent && leaving(edges[edge].from).length === 1 && leaving(node).length === 1;
    const row = add(byId("graph"), "button", isNoise ? "edge noise" : "edge");
    row.inert = isNoise;
    row.style.paddingLeft = `${(lane + 1.6) * LANE}px`;
    row.addEventListener("click", () => onPick(path));
    for (const line of edges[edge]?.label ?? []) add(row, "span", line.startsWith("[") ? "quiet" : "", line);
    add(row, "span", `node ${nodes[node].style}`, `${isNew || first === undefined ? "" : "↪ "}${nodes[node].label}`);
    if (edge >= 0) ends[edge] = { row, lane };
    if (!isNew) return;
    states[node] = { row, lane };
    for (const other of others) addRows(edges[other].to, lane + 1, [...path, other]);
    if (first !== undefined) addRows(edges[first].to, lane, [...path, first]);
  }
  if (!nodes.length) return [];
  addRows(0, 0, []);
  const dot = (/** @type {(typeof states)[0]} */ { row, lane }) => ({
    cx: (lane + 0.7) * LANE,
    cy: row.offsetTop + row.offsetHeight - DOT,
  });
  const views = ends.map((end, edge) => {
    const [from, via, to] = [states[edges[edge].from], end, states[edges[edge].to]].map(dot);
    const turn = Math.min(DOT, via.cy - from.cy);
    const line = draw(svg, "path", { d: `M${from.cx} ${from.cy}V${via.cy - turn}q0 ${turn} ${via.cx - from.cx} ${turn}` });
    if (via.cy === to.cy || !leaving(edges[edge].to).length) return [end.row, line];
    const join = `M${via.cx} ${via.cy}C0 ${via.cy} 0 ${to.cy} ${to.cx} ${to.cy}`;
    return [end.row, line, draw(svg, "path", { class: "join", d: join })];
  });
  draw(svg, "circle", { ...dot(states[0]), r: 4 });
  ends.forEach((end, edge) => draw(svg, "circle", { ...dot(end), r: 4, class: nodes[edges[edge].to].style }));
  return views;
}

/** Lines the programs' steps up, so that each passes an event in the same frame. @param {Graph} graph @param {number[]} path */
function framesOf(graph, path) {
  /** @type {Frame[]} */
  const frames = [];
  /** @type {(Step | undefined)[]} */
  let steps = graph.sides.map(() => undefined);
  for (const edge of path) {
    const sides = graph.edges[edge].steps;
    const counts = [...new Set(sides.flat().map((step) => step.events))].sort((a, b) => a - b);
    for (const count of counts) {
      const runs = sides.map((side) => side.filter((step) => step.events === count));
      for (let index = 0; runs.some((run) => index < run.length); index++) {
        steps = steps.map((last, side) => runs[side]?.[index] ?? last);
        frames.push({ edge, steps });
      }
    }
    // An edge on which only inputs are chosen is no step, unless the path ends with it.
    if (counts.length === 0 && edge === path.at(-1)) frames.push({ edge, steps });
  }
  return frames;
}

/** Scrolls `pane` alone, where `scrollIntoView` would also move the page. @param {Element} pane @param {?HTMLElement} row */
function centre(pane, row) {
  if (row) pane.scrollTop += row.getBoundingClientRect().top - pane.getBoundingClientRect().top - pane.clientHeight / 2;
}

/** @param {Graph} graph @param {number} side @param {Step | undefined} step */
function addSide({ sides }, side, step) {
  const { name, files } = sides[side];
  const view = add(byId("sides"), "section");
  const title = add(view, "h3", "", sides.length > 1 ? SIDES[side] : "");
  add(title, "span", "file", step?.file ?? name);
  if (!step) return void add(view, "p", "quiet", "None of the program's own code has run.");
  const { file, line, column } = step;
  const first = Math.max(1, line - WINDOW);
  const lines = files[file] ? files[file].trimEnd().split(/\r?\n/).slice(first - 1, line + WINDOW) : [];
  if (lines.length) addListing(view, { lines, first, line, column });
  else add(view, "p", "quiet", `${name} does not hold the source of this file.`);
  const pairs = (/** @type {string[][]} */ rows) => rows.map(([name, value]) => `${name} = ${value}`);
  const panels = {
    environment: pairs(step.environment),
    store: pairs(step.store),
    step: [`${step.configuration} at ${line}:${column}`, step.rules.join(" → ")],
    continuation: step.continuation,
  };
  const state = add(view, "div", "state");
  for (const [label, rows] of Object.entries(panels)) {
    add(state, "h3", "", label);
    add(state, "pre", label, rows.join("\n") || "(empty)");
  }
}

/** @param {Graph} graph */
function startStepper(graph) {
  byId("stepper").hidden = false;
  const edgeViews = drawGraph(graph, (edges) => follow(edges, edges.at(-1)));
  let path = graph.path;
  let frames = framesOf(graph, path);
  let current = 0;
  const endsInDifference = () => path.some((edge) => graph.nodes[graph.edges[edge].to].label === "different");

  /** @param {number[]} edges @param {number} [start] The edge to start on. */
  function follow(edges, start) {
    [path, frames] = [edges, framesOf(graph, edges)];
    show(frames.findIndex((frame) => frame.edge === start));
  }

  /** @param {number} index */
  function show(index) {
    current = Math.max(0, Math.min(frames.length - 1, index));
    const frame = frames.at(current);
    const isLast = current >= frames.length - 1;
    const differs = isLast && endsInDifference();
    byId("sides").replaceChildren();
    graph.sides.forEach((_, side) => addSide(graph, side, frame?.steps[side]));
    for (const pane of byId("sides").querySelectorAll(".listing")) centre(pane, pane.querySelector(".current"));
    byId("sides").classList.toggle("differs", differs);
    edgeViews.forEach((parts, edge) => {
      for (const part of parts) part.classList.toggle("on-path", path.includes(edge));
      for (const part of parts) part.classList.toggle("active", edge === frame?.edge);
    });
    centre(byId("graph"), byId("graph").querySelector("button.active"));
    const folded = frame && graph.edges[frame.edge].folded ? "; the middle of this long run is folded" : "";
    const where = `step ${current + 1} of ${frames.length}${differs ? ": the programs part here" : folded}`;
    byId("where").textContent = frame ? where : "nothing was run";
    for (const id of ["first", "back"]) byId(id).toggleAttribute("disabled", current === 0);
    for (const id of ["forward", "last"]) byId(id).toggleAttribute("disabled", isLast);
  }

  byId("entry").textContent = graph.entry;
  byId("hint").textContent = `Click an edge to step along it.${graph.hidden ? ` ${graph.hidden} more are not shown.` : ""}`;
  byId("difference").hidden = !endsInDifference();
  byId("difference").addEventListener("click", () => {
    follow(graph.path);
    show(Infinity);
  });
  byId("first").addEventListener("click", () => show(0));
  byId("back").addEventListener("click", () => show(current - 1));
  byId("forward").addEventListener("click", () => show(current + 1));
  byId("last").addEventListener("click", () => show(Infinity));
  document.addEventListener("keydown", ({ key, target }) => {
    if (target instanceof HTMLInputElement) return;
    if (key === "ArrowLeft") show(current - 1);
    if (key === "ArrowRight") show(current + 1);
  });
  show(0);
  // The shortest path may end before any code runs, as when an input cannot be made.
  const lengths = graph.edges.map((edge) => edge.steps.flat().length);
  if (!endsInDifference() && !path.some((edge) => lengths[edge])) {
    edgeViews[lengths.indexOf(Math.max(...lengths))]?.[0].dispatchEvent(new Event("click"));
  }
}

if (data.stepper) startStepper(data.stepper);
