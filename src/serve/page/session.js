// Where the user is and what they have written: in storage, and in the address, which is a link to it.
import { ask } from "./api.js";
import { button, byId, make, toast } from "./dom.js";
import { earlier, load, loadShared, setAside, store } from "./storage.js";

/**
 * @import { LanguageChoice, Reply } from "./api.js"
 * @import { Work } from "./storage.js"
 * @import { Format } from "./widgets.js"
 * @typedef {{ title: string, program: string, memory: string, goal: string }} ProgramExample
 * @typedef {{ title: string, text: string }} TextExample
 * @typedef {{ title: string, problems: Task[] }} Assignment
 *
 * @typedef {object} Task a problem of an assignment
 * @property {string} id
 * @property {number} points
 * @property {"goal" | "tree" | "answer"} kind whether it asks to derive `given`, to complete it, or for something else
 * @property {string} text
 * @property {string} prompt
 * @property {string} given
 * @property {string} starter
 * @property {string} language
 * @property {boolean} labels_required
 * @property {boolean} conditions_required
 *
 * @typedef {object} Start what the server offers
 * @property {string[]} languages the first is the default
 * @property {Record<string, Format[]>} formats by view
 * @property {(TextExample & { input: string })[]} grammars
 * @property {Assignment | null} assignment
 * @property {number} max_request_bytes
 *
 * @typedef {object} Description what the views need to know of a language
 * @property {string} name
 * @property {string} source
 * @property {string[]} keywords
 * @property {{ symbol: string, ascii: string | null }[]} symbols
 * @property {string | null} memory what the part that is given beside a program is called
 * @property {ProgramExample[]} programs
 * @property {TextExample[]} derivations
 *
 * @typedef {object} View
 * @property {string[]} fields those that a link carries; the first names the work
 * @property {() => Work} example what it shows at first
 * @property {(work: Work) => void} show
 */

/** The name of the user's own copy of a language. */
export const EDITED = "edited";
const LINK_VERSION = "1";
/** Browsers limit how often the address may change. */
const ADDRESS_MILLISECONDS = 350;

export class Session {
  /** @param {Start} start */
  constructor(start) {
    this.start = start;
    /** @type {Record<string, View>} */
    this.views = {};
    this.view = "derive";
    this.language = start.languages[0];
    /** The assignment's problem that is being worked on, or "". */
    this.problem = "";
    /** @type {Reply & Partial<Description>} */
    this.described = { verdict: { tone: "open", title: "", detail: "" }, problems: [] };
    this.describedChoice = "";
    this.addressTimer = 0;
    /** Shows the current place. @type {() => void} */
    this.onMove = () => {};
  }

  /** The user's own language: its `source`, the language that it began as, and its `name`. */
  get edited() {
    return load("language");
  }

  /** @returns {LanguageChoice} */
  get choice() {
    return this.language === EDITED ? { source: this.edited?.source ?? "" } : { name: this.language };
  }

  get task() {
    return this.start.assignment?.problems.find(({ id }) => id === this.problem);
  }

  /** Where work is stored. A language and its edited copy share their programs. */
  key(view = this.view, problem = this.problem) {
    if (view === "grammar" || view === "language") return view;
    const task = this.start.assignment?.problems.find(({ id }) => id === problem);
    if (task) return JSON.stringify([view, task.id, task.given]);
    return `${view}:${this.language === EDITED ? (this.edited?.origin ?? EDITED) : this.language}`;
  }

  get work() {
    return load(this.key()) ?? this.views[this.view].example();
  }

  /** Fetches the description of the language, if it has changed. */
  async describe() {
    const choice = JSON.stringify(this.choice);
    if (choice === this.describedChoice) return;
    /** @type {Reply & Partial<Description>} */
    const described = await ask("language", { language: this.choice });
    if (choice !== JSON.stringify(this.choice)) return;
    [this.described, this.describedChoice] = [described, described.name ? choice : ""];
    if (this.language === EDITED && described.name) store("language", { ...this.edited, name: described.name });
  }

  /** The part of a link from `#` on. @param {Work} work */
  link(work, view = this.view) {
    const query = new URLSearchParams({ v: LINK_VERSION });
    if (view !== "grammar" && work.source === undefined) Object.entries(this.choice).forEach(([field, value]) => query.set(field === "name" ? "language" : field, value));
    if (this.problem && view === this.view) query.set("problem", this.problem);
    for (const field of this.views[view].fields) if (work[field] !== undefined) query.set(field, work[field]);
    return `#${view}?${query}`;
  }

  get address() {
    const isOffered = this.view === "language" && this.language !== EDITED;
    return new URL(this.link(isOffered ? {} : this.work), location.href).href;
  }

  /** Brings the address up to date, and notes that it is the page's own rather than a link to open. */
  writeAddress() {
    clearTimeout(this.addressTimer);
    store("place", { view: this.view, language: this.language, offered: this.start.languages[0] });
    history.replaceState({ isOwn: true }, "", this.address);
  }

  /** Stores the current work. Only what the user has edited is ever set aside. @param {Work} work */
  save(work, isEdit = true) {
    const [mine, shared] = [load(this.key()), loadShared(this.key())];
    // Another tab has written here since this one did.
    if (mine && shared?.touched && JSON.stringify(mine) !== JSON.stringify(shared)) this.setAside(shared, this.view);
    store(this.key(), { ...work, touched: isEdit ? "yes" : (mine?.touched ?? "") });
    clearTimeout(this.addressTimer);
    this.addressTimer = setTimeout(() => this.writeAddress(), ADDRESS_MILLISECONDS);
  }

  /** Stores other work for a view, and sets aside what the user had made there. @param {Work} work */
  displace(work, view = this.view) {
    const old = load(this.key(view));
    const isSame = old && this.views[view].fields.every((field) => (old[field] ?? "") === (work[field] ?? ""));
    if (old && isSame) return;
    if (old?.touched && this.setAside(old, view)) toast("what you had here is under Earlier work");
    store(this.key(view), work);
  }

  /** Shows other work, such as an example. @param {Work} work */
  replace(work) {
    this.displace(work);
    this.writeAddress();
    this.views[this.view].show(this.work);
  }

  /** @param {Work} work @param {string} view */
  setAside(work, view) {
    const name = work[this.views[view].fields[0]]?.trim().split("\n")[0].slice(0, 80);
    if (name) setAside(this.link(work, view), `${view[0].toUpperCase()}${view.slice(1)}: ${name}`);
    this.listEarlier();
    return Boolean(name);
  }

  listEarlier() {
    const entries = earlier().map(({ link, title, time }) => {
      const when = new Date(time).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
      return button([make("span", {}, [title]), " ", make("small", {}, [when])], () => (location.hash = link));
    });
    byId("earlier").hidden = entries.length === 0;
    byId("earlier").lastElementChild?.replaceChildren(...entries);
  }

  /** @param {string} name */
  hasLanguage(name) {
    return name === EDITED ? this.edited !== undefined : this.start.languages.includes(name);
  }

  /** Goes back to where the user last was, unless the server now offers something else. */
  resume() {
    const place = load("place");
    if (place?.offered !== this.start.languages[0]) return;
    if (Object.hasOwn(this.views, place.view)) this.view = place.view;
    if (this.hasLanguage(place.language)) this.language = place.language;
  }

  /** Goes where the address says, and takes the work that a link carries. */
  follow() {
    const [, view, rest = ""] = /^#?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
    const query = new URLSearchParams(rest);
    if (Object.hasOwn(this.views, view)) this.view = view;
    if ((query.get("v") ?? LINK_VERSION) !== LINK_VERSION) {
      toast("this link was made by a newer bigstep, so its work is not shown");
      return this.onMove();
    }
    // The page's own address may be a moment older than what it has stored.
    const isLink = !history.state?.isOwn;
    const [source, language] = [query.get("source"), query.get("language")];
    const fields = this.views[this.view].fields.filter((field) => query.has(field) && field !== "source");
    if (source !== null) {
      if (isLink || !this.edited) this.displace({ source, touched: "yes" }, "language");
      this.language = EDITED;
    } else if (language !== null && this.hasLanguage(language)) this.language = language;
    else if (language !== null) toast(`this link is for the language \`${language}\`, which this server does not offer`);
    else if (fields.length > 0 && this.view !== "grammar") this.language = this.start.languages[0];

    const task = this.start.assignment?.problems.find(({ id }) => id === query.get("problem"));
    const isPosed = task && (this.view === "check" || (this.view === "build" && task.kind === "goal"));
    [this.problem, this.language] = isPosed ? [task.id, task.language] : ["", this.language];
    if (fields.length > 0 && (isLink || !load(this.key()))) {
      this.displace({ ...Object.fromEntries(fields.map((field) => [field, query.get(field) ?? ""])), touched: "yes" });
    }
    this.onMove();
  }
}
