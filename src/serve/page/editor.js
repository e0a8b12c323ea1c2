// A text area with colours, line numbers and marked problems. It stays a plain text area to assistive tools.
import { make } from "./dom.js";

/** @import { Problem } from "./api.js" */

/** A longer text is shown without colours, so that typing stays quick. */
const MAX_COLOURED = 100_000;
const INDENT = "  ";

/** @param {string} text */
const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/**
 * What to colour in a line. Each named group is a class of the style sheet.
 * @param {string[]} keywords
 */
export function colours(keywords) {
  const words = keywords.map(literally).join("|") || "(?!)";
  const whole = (/** @type {string} */ pattern) => `(?<![\\p{L}\\d_'-])(?:${pattern})(?![\\p{L}\\d_'-])`;
  const label = "(?:(?<=\\s)by|^(?:rule|mistake)) +\\p{L}[\\p{L}\\d_-]*";
  return new RegExp(`(?<comment>(?<!\\S)#.*|"[^"]*")|(?<label>${label})|(?<keyword>${whole(words)})|(?<number>(?<![\\p{L}\\d_])\\d+)`, "gu");
}

export class Editor {
  /**
   * @param {HTMLTextAreaElement} area
   * @param {{ isFile?: boolean, onEdit: () => void }} options a file has line numbers and indents, and does not wrap
   */
  constructor(area, { isFile = false, onEdit }) {
    this.area = area;
    this.mirror = make("div", { class: "mirror", "aria-hidden": "true" });
    this.frame = make("div", { class: isFile ? "editor file" : "editor" });
    /** @type {Problem[]} */
    this.problems = [];
    this.colours = colours([]);
    /** What each line of the mirror was painted from, so that only those that change are painted again. @type {string[]} */
    this.painted = [];
    /** Tab indents only once someone works in the text, so that tabbing through the page passes it. */
    this.takesTab = false;

    area.replaceWith(this.frame);
    this.frame.append(make("div", {}, [this.mirror, area]));
    for (const name of ["autocapitalize", "autocomplete", "autocorrect"]) area.setAttribute(name, "off");
    area.spellcheck = false;
    area.addEventListener("input", () => {
      this.takesTab = true;
      this.paint();
      onEdit();
    });
    // The frame scrolls. The area only does so for a moment, when its text outgrows the mirror.
    area.addEventListener("scroll", () => {
      this.frame.scrollBy(area.scrollLeft, area.scrollTop);
      area.scrollTo(0, 0);
    });
    area.addEventListener("pointerdown", () => (this.takesTab = true));
    area.addEventListener("blur", () => (this.takesTab = false));
    if (isFile) area.addEventListener("keydown", (event) => this.key(event));
  }

  get value() {
    return this.area.value;
  }

  set value(text) {
    if (text !== this.area.value) [this.area.value, this.problems] = [text, []];
    this.paint();
  }

  /** The line of the caret, from 1. */
  get line() {
    return this.value.slice(0, this.area.selectionStart).split("\n").length;
  }

  /** @param {RegExp} pattern */
  colour(pattern) {
    [this.colours, this.painted] = [pattern, []];
    this.paint();
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    this.problems = problems;
    this.area.setAttribute("aria-invalid", String(problems.some(({ tone }) => tone === "wrong")));
    this.paint();
  }

  /** Highlights a line, or none, and scrolls to it within the editor. @param {number | undefined} line */
  point(line) {
    this.mirror.querySelector(".current")?.classList.remove("current");
    const row = line && this.mirror.children[line - 1];
    if (!(row instanceof HTMLElement)) return;
    row.classList.add("current");
    const { scrollTop, clientHeight } = this.frame;
    if (row.offsetTop < scrollTop || row.offsetTop + row.offsetHeight > scrollTop + clientHeight) this.frame.scrollTop = row.offsetTop - clientHeight / 3;
  }

  /** Puts the caret on a problem. @param {Problem} problem */
  select({ line, start, end }) {
    this.area.setSelectionRange(start, end);
    this.area.focus({ preventScroll: true });
    this.point(line);
    const row = this.mirror.children[line - 1];
    (row?.querySelector("mark") ?? row)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Types `text` in place of the selection. @param {string} text */
  insert(text) {
    this.area.focus();
    // No other call keeps the browser's undo history.
    if (document.execCommand(text ? "insertText" : "delete", false, text)) return;
    this.area.setRangeText(text, this.area.selectionStart, this.area.selectionEnd, "end");
    this.area.dispatchEvent(new Event("input"));
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.key === "Escape") this.takesTab = false;
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const { selectionStart: start, selectionEnd: end, value } = this.area;
    const lineStart = start === 0 ? 0 : value.lastIndexOf("\n", start - 1) + 1;
    if (event.key === "Enter") {
      event.preventDefault();
      this.insert(`\n${/^[ \t]*/.exec(value.slice(lineStart, start))?.[0]}`);
    } else if (event.key === "Tab" && this.takesTab) {
      event.preventDefault();
      const last = value.indexOf("\n", Math.max(start, end - 1));
      const before = value.slice(lineStart, last < 0 ? undefined : last);
      const after = event.shiftKey ? before.replace(/^( {1,2}|\t)/gm, "") : before.replace(/^/gm, INDENT);
      if (after === before) return;
      this.area.setSelectionRange(lineStart, lineStart + before.length);
      this.insert(after);
      const moved = Math.max(lineStart, end + after.length - before.length);
      this.area.setSelectionRange(start === end ? moved : lineStart, moved);
    }
  }

  paint() {
    const isPlain = this.value.length > MAX_COLOURED;
    this.mirror.classList.toggle("plain", isPlain);
    if (isPlain) {
      this.painted = [];
      return this.mirror.replaceChildren(make("div", {}, [`${this.value}\n`]));
    }
    const lines = this.value.split("\n");
    const rows = Array.from(this.mirror.children);
    let offset = 0;
    this.painted = lines.map((line, index) => {
      const marks = this.problems
        .filter((problem) => problem.line === index + 1)
        .map(({ start, end, tone }) => ({ start: start - offset, end: end - offset, tone }));
      offset += line.length + 1;
      const recipe = JSON.stringify([line, marks]);
      if (!rows[index]) this.mirror.append(this.row(line, marks));
      else if (recipe !== this.painted[index]) rows[index].replaceWith(this.row(line, marks));
      return recipe;
    });
    rows.slice(lines.length).forEach((row) => row.remove());
  }

  /**
   * @param {string} line
   * @param {{ start: number, end: number, tone: string }[]} marks
   */
  row(line, marks) {
    const row = make("div", marks.length > 0 ? { "data-tone": (marks.find(({ tone }) => tone === "wrong") ?? marks[0]).tone } : {});
    let done = 0;
    for (const { start, end, tone } of marks.sort((one, other) => one.start - other.start)) {
      if (start < done) continue;
      row.append(...this.coloured(line.slice(done, start)), make("mark", { "data-tone": tone }, this.coloured(line.slice(start, end))));
      done = end;
    }
    row.append(...this.coloured(line.slice(done)));
    return row;
  }

  /** @param {string} text */
  coloured(text) {
    /** @type {(Node | string)[]} */
    const pieces = [];
    let done = 0;
    for (const { 0: word, index, groups = {} } of text.matchAll(this.colours)) {
      pieces.push(text.slice(done, index), make("span", { class: Object.keys(groups).find((name) => groups[name]) ?? "" }, [word]));
      done = index + word.length;
    }
    return [...pieces, text.slice(done)].filter((piece) => piece !== "");
  }
}
