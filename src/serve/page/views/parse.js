// Draws what the workbench finds about one text: its trees, and its traces one step at a time.
import { button, make, prose } from "../dom.js";

/**
 * @typedef {{ label: string, token: boolean, text?: string, value?: string, children: number[] }} TreeNode
 * @typedef {{ grouping: string, nodes: TreeNode[] }} Tree its nodes are in preorder
 * @typedef {{ value: string | null, tree: Tree, abstract_tree: Tree, leftmost: string[] | null, rightmost: string[] | null }} Reading
 * @typedef {{ input: string[], action: string, detail: string }} TraceStep
 * @typedef {TraceStep & { stack: { symbol: string, value?: string }[], instead_of?: string[] }} ShiftReduceStep
 * @typedef {TraceStep & { depth: number, guess?: string }} DescentStep
 * @typedef {{ trees: Reading[], shift_reduce: ShiftReduceStep[] | null, descent: DescentStep[] | null, left_out: string[], notes: string[] }} Parse
 * @typedef {{ element: HTMLElement, length: number, show: (step: number) => void }} Trace
 */

const MAX_DRAWN_NODES = 1000;
/** In pixels, for the style sheet's monospace type. */
const [CHARACTER, GAP, LEVEL] = [9, 18, 46];

/** @type {(tag: string, attributes: Record<string, string | number>, children?: (Node | string)[]) => SVGElement} */
function shape(tag, attributes, children = []) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {TreeNode} node */
const caption = ({ label, text, value }) => (text ?? label) + (value === undefined ? "" : ` = ${value}`);

/**
 * A tree, with one group for each node, which holds the lines to its children.
 * @param {Tree} tree
 */
function drawTree({ nodes, grouping }) {
  if (nodes.length > MAX_DRAWN_NODES) return { element: make("p", { class: "help" }, [`This tree has ${nodes.length} nodes, too many to draw.`]), groups: [] };
  const [widths, lefts, levels, centres] = [0, 0, 0, 0].map(() => nodes.map(() => 0));
  const below = (/** @type {TreeNode} */ node) => node.children.reduce((sum, child) => sum + widths[child], 0);
  const upwards = Array.from(nodes.entries()).reverse();
  for (const [at, node] of upwards) widths[at] = Math.max(caption(node).length * CHARACTER + GAP, below(node));
  nodes.forEach((node, at) => {
    let left = lefts[at] + (widths[at] - below(node)) / 2;
    for (const child of node.children) [lefts[child], levels[child], left] = [left, levels[at] + 1, left + widths[child]];
  });
  for (const [at, node] of upwards) {
    const { children } = node;
    const half = (caption(node).length * CHARACTER + GAP) / 2;
    const middle = children.length === 0 ? lefts[at] + half : (centres[children[(children.length - 1) >> 1]] + centres[children[children.length >> 1]]) / 2;
    centres[at] = Math.min(Math.max(middle, lefts[at] + half), lefts[at] + widths[at] - half);
  }
  const groups = nodes.map((node, at) => {
    const [x, y] = [centres[at], levels[at] * LEVEL + 14];
    const width = caption(node).length * CHARACTER + 12;
    const lines = node.children.map((child) => shape("line", { x1: x, y1: y + 11, x2: centres[child], y2: y + LEVEL - 12 }));
    const box = shape("rect", { x: x - width / 2, y: y - 11, width, height: 22, rx: 6 });
    return shape("g", { class: node.token ? "token" : "symbol" }, [...lines, box, shape("text", { x, y }, [caption(node)])]);
  });
  const size = { width: widths[0], height: Math.max(...levels) * LEVEL + 28 };
  const picture = shape("svg", { ...size, role: "img", "aria-label": `The tree of ${grouping}` }, groups);
  return { element: make("div", { class: "parse-tree" }, [picture]), groups };
}

/**
 * @param {Parse} parse
 * @param {(tree: number) => void} trace
 */
export function drawReadings({ trees }, trace) {
  return trees.map(({ tree, abstract_tree, value, leftmost, rightmost }, index) => {
    const title = [trees.length > 1 ? `Tree ${index + 1}: ` : "", make("code", {}, [tree.grouping]), value === null ? "" : ` gives ${value}`];
    /** @type {(name: string, one: Tree) => HTMLElement} */
    const figure = (name, one) => make("figure", {}, [drawTree(one).element, make("figcaption", {}, [name])]);
    /** @type {(name: string, forms: string[] | null) => HTMLElement | string} */
    const derivation = (name, forms) => (forms ? make("details", {}, [make("summary", {}, [name]), make("pre", {}, [forms.join("\n⇒ ")])]) : "");
    return make("section", { class: "reading" }, [
      make("header", {}, [make("h2", {}, title), button(["Step through"], () => trace(index))]),
      make("div", { class: "trees" }, [figure("Parse tree", tree), figure("Abstract tree", abstract_tree)]),
      derivation("Leftmost derivation", leftmost),
      derivation("Rightmost derivation", rightmost),
    ]);
  });
}

/** The nodes that each step of a parser makes, an ε going with its parent. @type {(tree: Tree, isBottomUp: boolean) => number[][]} */
function growth({ nodes }, isBottomUp) {
  const isEmpty = (/** @type {number} */ at) => nodes[at].label === "ε" && nodes[at].children.length === 0;
  const order = [];
  // Postorder is preorder with the children reversed, read backwards.
  for (const pending = [0]; pending.length > 0; ) {
    const at = pending.pop() ?? 0;
    const children = nodes[at].children.filter((child) => !isEmpty(child));
    order.push([at, ...nodes[at].children.filter(isEmpty)]);
    pending.push(...(isBottomUp ? children : children.reverse()));
  }
  return isBottomUp ? order.reverse() : order;
}

/** @type {(step: ShiftReduceStep | DescentStep) => HTMLElement} */
function traceRow(step) {
  const doubt = "stack" in step ? step.instead_of && `A conflict: it could also ${step.instead_of.join(", or ")}.` : step.guess;
  const action = make("td", {}, [make("b", {}, [step.action]), " ", ...prose(step.detail), doubt ? make("small", {}, prose(doubt)) : ""]);
  const input = make("td", { class: "input" }, [step.input.join(" ")]);
  if ("stack" in step) {
    const stack = step.stack.map(({ symbol, value }) => (value === undefined ? symbol : `${symbol}=${value}`)).join(" ");
    return make("tr", { "data-action": step.action }, [make("td", {}, [stack]), input, action]);
  }
  action.style.paddingLeft = `${Math.min(step.depth, 16) + 0.5}em`;
  return make("tr", { "data-action": step.action }, [action, input]);
}

/**
 * The table of a parser's steps, beside the tree that they build.
 * @param {(ShiftReduceStep | DescentStep)[]} steps
 * @param {Tree | undefined} tree none if the text is rejected
 * @param {(step: number) => void} choose
 * @returns {Trace}
 */
export function drawTrace(steps, tree, choose) {
  const isBottomUp = steps.some((step) => "stack" in step);
  const headings = (isBottomUp ? ["Stack", "Input", "Action"] : ["Action", "Input"]).map((name) => make("th", { scope: "col", class: name.toLowerCase() }, [name]));
  const rows = steps.map(traceRow);
  rows.forEach((row, index) => row.addEventListener("click", () => choose(index)));
  const table = make("div", { class: "steps", tabindex: "-1" }, [make("table", {}, [make("thead", {}, [make("tr", {}, headings)]), make("tbody", {}, rows)])]);
  const drawn = tree && drawTree(tree);
  const made = tree ? growth(tree, isBottomUp) : [];
  /** @type {(element: Element | undefined, index: number, step: number) => void} */
  const place = (element, index, step) => element?.setAttribute("data-when", index < step ? "past" : index === step ? "now" : "future");
  return {
    element: make("div", { class: "trace" }, [table, drawn?.element ?? ""]),
    length: steps.length,
    show(step) {
      rows.forEach((row, index) => place(row, index, step));
      made.forEach((nodes, index) => nodes.forEach((at) => place(drawn?.groups[at], index, step)));
      table.scrollTop = rows[step].offsetTop - table.clientHeight / 2;
    },
  };
}
