// Folding, details and the step-by-step reveal. A figure reads without any of this.
(() => {
  "use strict";

  /**
   * One moment of the reveal: a statement appears, or its result is filled in.
   * @typedef {{ item: HTMLElement, solves: boolean }} Moment
   */

  /** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
  const all = (root, selector) => Array.from(root.querySelectorAll(selector), (e) => /** @type {HTMLElement} */ (e));

  /** @type {(item: Element, selector: string) => HTMLElement | null} */
  const child = (item, selector) => item.querySelector(`:scope > ${selector}`);

  /** @type {(item: Element) => HTMLElement[]} */
  const premisesOf = (item) => all(item, ":scope > .bs-premises > ul > li");

  /** @type {(tag: string, className: string, text?: string) => HTMLElement} */
  const make = (tag, className, text = "") => Object.assign(document.createElement(tag), { className, textContent: text });

  /** @type {(text: string, className: string, action: () => void) => HTMLElement} */
  function button(text, className, action) {
    const element = make("button", className, text);
    element.setAttribute("type", "button");
    element.addEventListener("click", action);
    return element;
  }

  /** Shows the derivation being built. Things are hidden, never removed, so nothing moves. */
  class Reveal {
    /** @param {Figure} figure */
    constructor(figure) {
      this.figure = figure;
      /** @type {Moment[][]} */
      this.steps = [];
      /** How many steps are shown, or null when the whole figure is. @type {number | null} */
      this.shown = null;
    }

    /** Orders the statements as an evaluator meets them, following citations into their parts. */
    plan() {
      /** @type {{ items: HTMLElement[], solves: boolean }[]} */
      const pending = all(this.figure.element, '[data-part="0"] .bs-tree > li').map((item) => ({ items: [item], solves: false }));
      for (let next = pending.pop(); next; next = pending.pop()) {
        const { items, solves } = next;
        if (!solves) {
          // A citation, the part's name and the part's root are one judgment.
          const cited = [items[0], ...(items[0].matches(".bs-barred") ? [] : premisesOf(items[0]))].find((item) => item.matches(".bs-reference"));
          const root = cited && this.figure.partCitedBy(cited)?.querySelector(".bs-tree > li");
          if (cited && root instanceof HTMLElement) items.push(cited, root);
          const last = items[items.length - 1];
          if (child(last, ".bs-text .bs-result") || child(last, ".bs-label")) pending.push({ items, solves: true });
          pending.push(...premisesOf(last).reverse().map((item) => ({ items: [item], solves: false })));
        }
        this.steps.push(items.map((item) => ({ item, solves })));
      }
    }

    /** @param {number | null} count */
    show(count) {
      if (this.steps.length === 0) this.plan();
      this.shown = count === null ? null : Math.max(1, Math.min(count, this.steps.length));
      const shown = this.shown ?? Infinity;
      const names = new Set();
      const current = new Set(this.steps[shown - 1]?.map((moment) => moment.item));
      this.steps.forEach((step, index) => {
        for (const { item, solves } of step) {
          item.classList.toggle(solves ? "bs-unsolved" : "bs-unseen", index >= shown);
          item.classList.toggle("bs-current", current.has(item));
          if (index >= shown) continue;
          for (const name of all(item, ":scope > .bs-text abbr")) {
            if (solves || !name.closest(".bs-result")) names.add(name.textContent);
          }
        }
      });
      this.showLegend(names);
      const latest = this.steps[shown - 1];
      const text = latest && child(latest[latest.length - 1].item, ".bs-text");
      this.figure.update(latest ? `Step ${shown} of ${this.steps.length}` : "", text ? spoken(text, latest[0].solves) : "");
      return text;
    }

    /** A definition appears with its name, and brings the names that it uses. @param {Set<string | null>} names */
    showLegend(names) {
      for (const name of names) {
        const entry = this.figure.legend.get(name);
        if (entry) all(entry, "dd abbr").forEach((inner) => names.add(inner.textContent));
      }
      for (const [name, entry] of this.figure.legend) {
        entry.classList.toggle("bs-unseen", this.shown !== null && !names.has(name));
      }
      for (const where of all(this.figure.element, ".bs-where")) {
        where.classList.toggle("bs-unseen", !where.querySelector(".bs-legend > :not(.bs-unseen)"));
      }
    }

    /** @param {number} count */
    go(count) {
      if (this.shown === null) this.figure.unfoldAll();
      this.figure.select(null);
      this.show(count)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  }

  /** A statement for a screen reader. @type {(text: HTMLElement, solved: boolean) => string} */
  function spoken(text, solved) {
    const copy = /** @type {HTMLElement} */ (text.cloneNode(true));
    if (!solved) all(copy, ".bs-result").forEach((result) => result.replaceWith("?"));
    return copy.textContent ?? "";
  }

  class Figure {
    /** @param {HTMLElement} element */
    constructor(element) {
      this.element = element;
      this.parts = new Map(all(element, ".bs-part").map((part) => [part.dataset.part, part]));
      this.legend = new Map(all(element, ".bs-legend > div").map((entry) => [child(entry, "dt")?.textContent ?? null, entry]));
      this.texts = all(element, ".bs-step > .bs-text");
      this.reveal = new Reveal(this);
      this.panel = Object.assign(make("section", "bs-panel"), { hidden: true, ariaLabel: "The selected step", ariaLive: "polite" });
      this.status = Object.assign(make("span", "bs-status"), { role: "status" });
      this.back = button("← Back", "bs-back", () => this.step(-1));
      this.next = button("Next →", "bs-next", () => this.step(1));
      this.toggle = button("", "bs-toggle", () => (this.reveal.shown === null ? this.reveal.go(1) : this.reveal.show(null)));

      const toolbar = Object.assign(make("div", "bs-toolbar"), { role: "group", ariaLabel: "Step through the derivation" });
      toolbar.append(this.back, this.next, this.toggle, this.status);
      const first = this.parts.get("0");
      if (this.texts.length > 1 || "reveal" in element.dataset) first?.before(toolbar);
      first?.parentNode?.insertBefore(this.panel, null);
      element.classList.add("bs-live");
      this.texts.forEach((text, index) => this.prepare(text, index));
      for (const name of all(element, ".bs-text abbr")) {
        name.title = this.legend.get(name.textContent)?.querySelector("dd > :last-child")?.textContent ?? "";
      }
      element.addEventListener("keydown", (event) => this.key(event));
      this.update("", "");
      if ("reveal" in element.dataset) this.reveal.show(1);
    }

    /** @param {HTMLElement} text @param {number} index */
    prepare(text, index) {
      const item = /** @type {HTMLElement} */ (text.parentElement);
      text.tabIndex = index === 0 ? 0 : -1;
      text.role = "button";
      text.querySelector(".bs-result")?.classList.add("bs-asks");
      text.addEventListener("click", () => this.select(item.matches(".bs-selected") ? null : item));
      text.addEventListener("focus", () => this.texts.forEach((other) => (other.tabIndex = other === text ? 0 : -1)));
      const premises = child(item, ".bs-premises");
      if (!premises) return;
      const fold = button("", "bs-fold", () => this.fold(item, !item.matches(".bs-folded")));
      premises.before(Object.assign(fold, { tabIndex: -1, ariaLabel: "Premises", ariaExpanded: "true", title: "Fold or unfold (F)" }));
    }

    /** @param {Element} reference */
    partCitedBy(reference) {
      return this.parts.get(reference.querySelector("a")?.dataset.cites);
    }

    /** @param {string} position @param {string} statement */
    update(position, statement) {
      const { shown, steps } = this.reveal;
      const help = "Click a judgment for its rule. Keys: ← → step, ↑ ↓ move, F fold.";
      this.status.replaceChildren(position || help, make("span", "bs-spoken", ` ${statement}`));
      this.toggle.textContent = shown === null ? "Step through" : "Show all";
      this.back.ariaDisabled = String(shown === 1);
      this.next.ariaDisabled = String(shown === steps.length);
    }

    /** @param {number} by */
    step(by) {
      const { shown } = this.reveal;
      this.reveal.go(shown === null ? (by > 0 ? 1 : Infinity) : shown + by);
    }

    /** Folds a subtree, and with it the parts that only it cites. @param {HTMLElement} item @param {boolean} folded */
    fold(item, folded) {
      const control = child(item, ".bs-fold");
      if (!control) return;
      item.classList.toggle("bs-folded", folded);
      control.ariaExpanded = String(!folded);
      // Parts are in reading order, so each is settled before those that it cites.
      for (const reference of all(this.element, ".bs-reference")) {
        this.partCitedBy(reference)?.classList.toggle("bs-away", reference.closest(".bs-folded, .bs-away") !== null);
      }
    }

    unfoldAll() {
      all(this.element, ".bs-folded").forEach((item) => this.fold(item, false));
    }

    /** Shows a step's rule, values and changes. @param {HTMLElement | null} item */
    select(item) {
      all(this.element, ".bs-selected").forEach((other) => other.classList.remove("bs-selected"));
      this.panel.hidden = true;
      // The values would give a hidden result away.
      if (!item || item.matches(".bs-unsolved")) return;
      item.classList.add("bs-selected");
      item.dispatchEvent(new CustomEvent("bigstep:select", { bubbles: true, detail: { step: Number(item.dataset.step) } }));
      const detail = this.element.querySelector(`[data-step="${item.dataset.step}"] > template`);
      if (!(detail instanceof HTMLTemplateElement)) return;
      const rule = this.element.querySelector(`template[data-rule="${detail.dataset.uses}"]`);
      /** @type {[string, Element | null][]} */
      const sections = [
        ["Rule", rule instanceof HTMLTemplateElement ? rule.content.firstElementChild : null],
        ["Values here", detail.content.querySelector(".bs-values")],
        ["Names", this.definitionsFor(detail.content)],
        ["What changed", detail.content.querySelector(".bs-changes")],
      ];
      const close = () => {
        this.select(null);
        child(item, ".bs-text")?.focus();
      };
      this.panel.replaceChildren(button("Close", "bs-close", close));
      for (const [heading, content] of sections) {
        if (content) this.panel.append(make("h3", "", heading), content.cloneNode(true));
      }
      this.panel.hidden = false;
    }

    /** The legend's entries for the names in `content`, if it has any. @param {ParentNode} content */
    definitionsFor(content) {
      const list = make("dl", "bs-values");
      for (const name of new Set(all(content, "abbr").map((name) => name.textContent))) {
        const entry = this.legend.get(name);
        if (entry) list.append(entry.cloneNode(true));
      }
      return list.hasChildNodes() ? list : null;
    }

    /** @param {HTMLElement | null} from @param {number} by */
    move(from, by) {
      const visible = this.texts.filter((text) => text.checkVisibility({ visibilityProperty: true }));
      visible[from ? visible.indexOf(from) + by : 0]?.focus();
    }

    /** @param {KeyboardEvent} event */
    key(event) {
      if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      const text = event.target instanceof HTMLElement && this.texts.includes(event.target) ? event.target : null;
      const item = text?.parentElement;
      const stepping = this.reveal.shown !== null;
      /** @type {Record<string, (() => void) | false | null | undefined>} */
      const actions = {
        ArrowRight: () => this.step(1),
        ArrowLeft: () => this.step(-1),
        PageDown: stepping && (() => this.step(1)),
        PageUp: stepping && (() => this.step(-1)),
        Home: stepping && (() => this.reveal.go(1)),
        End: stepping && (() => this.reveal.go(Infinity)),
        Escape: () => (this.panel.hidden && stepping ? this.reveal.show(null) : this.select(null)),
        ArrowDown: text && (() => this.move(text, 1)),
        ArrowUp: text && (() => this.move(text, -1)),
        Enter: text && (() => text.click()),
        " ": text && (() => text.click()),
        f: item && (() => this.fold(item, !item.matches(".bs-folded"))),
      };
      const action = actions[event.key];
      if (!action) return;
      event.preventDefault();
      action();
      // Stepping can hide the judgment that had the focus.
      if (text?.closest(".bs-unseen")) this.texts[0].focus({ preventScroll: true });
    }
  }

  /** @type {WeakMap<Element, Figure>} */
  const figures = new WeakMap();

  /** Makes every figure under `root` interactive. @param {ParentNode} root */
  function enhance(root) {
    const itself = root instanceof HTMLElement && root.matches(".bs-figure") ? [root] : [];
    for (const element of [...itself, ...all(root, ".bs-figure")]) {
      if (!figures.has(element)) figures.set(element, new Figure(element));
    }
  }

  // With one figure on the page, the arrow keys work before anything has the focus.
  document.addEventListener("keydown", (event) => {
    if (event.target !== document.body) return;
    const [only, ...others] = all(document, ".bs-figure");
    if (only && others.length === 0) figures.get(only)?.key(event);
  });
  Object.assign(window, { bigstep: { enhance } });
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", () => enhance(document));
  else enhance(document);
})();
