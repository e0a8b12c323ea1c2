// The parts that views share: verdicts, problems, drawings, examples and files.
import { all, button, byId, find, make, onClick, prose, sentence, toast } from "./dom.js";

/**
 * @import { Note, Problem, Reply, Verdict } from "./api.js"
 * @import { Editor } from "./editor.js"
 * @typedef {{ name: string, title: string, extension: string }} Format
 */

const MAX_FILE_BYTES = 1 << 20;

/** @type {(element: HTMLElement, verdict: Verdict) => void} */
export function showVerdict(element, { tone, title, detail }) {
  element.dataset.tone = tone;
  element.replaceChildren(make("strong", {}, [title]), " ", make("span", {}, prose(detail)));
}

/** @type {(note: Note) => (Node | string)[]} */
const wording = ({ message, hint }) => [...sentence(message), ...(hint ? [" ", make("small", {}, sentence(hint))] : [])];

/** @type {(element: HTMLElement, notes: Note[]) => void} */
export function showNotes(element, notes) {
  element.replaceChildren(...notes.map((note) => make("p", { "data-tone": note.tone }, wording(note))));
}

/**
 * Lists problems, and marks each in the editor of its field. Choosing one goes to its place.
 * @param {HTMLElement} list
 * @param {Problem[]} problems
 * @param {Record<string, Editor>} editors
 * @param {(problem: Problem) => void} [onChoose]
 */
export function showProblems(list, problems, editors, onChoose) {
  for (const [field, editor] of Object.entries(editors)) editor.mark(problems.filter((problem) => problem.field === field));
  const entry = (/** @type {Problem} */ problem) => {
    const editor = editors[problem.field];
    const isElsewhere = !editor && problem.field === "source";
    const own = editor?.frame.matches(".file") || editor?.value.includes("\n") ? `Line ${problem.line}` : editor?.area.labels[0].firstChild?.textContent;
    const place = isElsewhere ? `Language file, line ${problem.line}` : own;
    const choose = () => {
      if (isElsewhere) location.hash = "language";
      editor?.select(problem);
      onChoose?.(problem);
    };
    const children = [...(place ? [make("b", {}, [place.trim()]), " "] : []), ...wording(problem)];
    return make("li", {}, [button(children, choose, { "data-tone": problem.tone, "data-step": String(problem.step ?? "") })]);
  };
  list.replaceChildren(...problems.map(entry));
}

/** Where the server's drawings go. They are fitted to its width. */
export class Drawing {
  /** Under this many ems, a wide tree reads better as an indented list. */
  static NARROW = 27;

  /**
   * @param {HTMLElement} element
   * @param {() => void} redraw
   */
  constructor(element, redraw) {
    this.element = element;
    this.fitted = 0;
    this.markup = "";
    new ResizeObserver(() => this.fitted && element.clientWidth && Math.abs(this.room() - this.fitted) > 1 && redraw()).observe(element);
  }

  /** Its width in ems, less the room for a figure's controls. */
  room() {
    return Math.floor(this.element.clientWidth / parseFloat(getComputedStyle(this.element).fontSize)) - 4;
  }

  /** The width to ask for; none when trees are set as lists. */
  width() {
    this.fitted = this.room();
    return this.fitted < Drawing.NARROW ? undefined : this.fitted;
  }

  /**
   * Shows markup that the server has escaped, or dims the last drawing if there is none.
   * @param {string | undefined} markup
   * @returns {boolean} whether anything new is shown
   */
  show(markup) {
    this.element.classList.toggle("stale", markup === undefined);
    this.element.inert = markup === undefined;
    if (markup === undefined || (markup && markup === this.markup)) return false;
    this.element.innerHTML = this.markup = markup;
    if (this.fitted >= Drawing.NARROW) all(this.element, ".bs-wide").forEach((figure) => figure.classList.remove("bs-wide"));
    return true;
  }

  /** Like `show`, with folding, details and the step-by-step reveal. @param {string | undefined} markup */
  showLive(markup) {
    if (this.show(markup)) Reflect.get(window, "bigstep").enhance(this.element);
  }

  /** Shows what the page has drawn itself. @param {HTMLElement[]} elements */
  showElements(elements) {
    this.show("");
    this.element.replaceChildren(...elements);
  }

  clear() {
    this.showElements([]);
  }
}

/**
 * Fills a list of examples. It goes back to its own title, so that one can be chosen again.
 * @template {{ title: string }} Example
 * @param {string} id
 * @param {Example[]} examples
 * @param {(example: Example) => void} choose
 */
export function offerExamples(id, examples, choose) {
  const list = find(id, HTMLSelectElement);
  list.hidden = examples.length === 0;
  // While it has the focus it keeps its place, so that the arrow keys go through it.
  if (document.activeElement !== list || list.length !== examples.length + 1) {
    list.replaceChildren(make("option", { value: "", hidden: "" }, ["Examples"]), ...examples.map(({ title }) => make("option", {}, [title])));
  }
  list.onchange = () => choose(examples[list.selectedIndex - 1]);
  list.onblur = () => (list.selectedIndex = 0);
}

/** @type {(name: string, text: string) => void} */
export function saveFile(name, text) {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/**
 * Fills a menu of downloads.
 * @param {string} id
 * @param {Format[]} formats
 * @param {() => string} stem
 * @param {(format: string) => Promise<Reply>} request
 */
export function offerDownloads(id, formats, stem, request) {
  const entry = (/** @type {Format} */ { name, title, extension }) =>
    button([make("span", {}, [title]), " ", make("small", {}, [`.${extension}`])], async () => {
      const { file, verdict } = await request(name);
      if (file === undefined) toast(`nothing to download: ${verdict.detail || verdict.title}`);
      else saveFile(`${stem()}.${extension}`, file);
    });
  byId(id).lastElementChild?.replaceChildren(...formats.map(entry));
}

/** Makes a button read a file that the user picks. @type {(id: string, take: (text: string) => void) => void} */
export function offerOpening(id, take) {
  const picker = make("input", { type: "file", hidden: "" });
  picker.addEventListener("change", async () => {
    const file = picker.files?.[0];
    if (file && file.size > MAX_FILE_BYTES) toast(`\`${file.name}\` is larger than 1 MiB; the command line reads larger files`);
    else if (file) {
      const text = decode(new Uint8Array(await file.arrayBuffer()));
      if (text.includes("\0")) toast(`\`${file.name}\` is not a text file`);
      else take(text);
    }
    picker.value = "";
  });
  onClick(byId(id), () => picker.click()).after(picker);
}

/** UTF-8, UTF-16 with its mark, or else Windows-1252. @param {Uint8Array} bytes */
function decode(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** Menus close on a choice, on Escape, and when the pointer or the focus goes elsewhere. */
export function closeMenusWhenLeft() {
  /** @param {Event} event */
  const close = (event) => {
    const target = event.target instanceof Element ? event.target : null;
    const isEscape = event instanceof KeyboardEvent && event.key === "Escape";
    const isChoice = event.type === "click" && Boolean(target?.closest(".menu > div"));
    for (const menu of all(document, ".menu[open]")) {
      if (menu.contains(target) && !isEscape && !isChoice) continue;
      menu.removeAttribute("open");
      if (menu.contains(target)) menu.querySelector("summary")?.focus();
    }
  };
  for (const type of ["click", "keydown", "focusin"]) document.addEventListener(type, close, true);
}
