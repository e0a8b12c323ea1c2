// What Build asks about the selected goal: a rule, or the values of its blanks.
import { all, button, byId, make } from "../dom.js";
import { Editor, colours } from "../editor.js";

/**
 * @import { Session } from "../session.js"
 * @import { Goal, Move } from "./build.js"
 * @typedef {(move: Move) => Promise<boolean>} Attempt
 */

/** The rule of this name, as the rule sheet draws it. @type {(sheet: DocumentFragment, name: string) => HTMLElement} */
function drawnRule(sheet, name) {
  const drawn = all(sheet, ".bs-rules > li").find((rule) => rule.querySelector(":scope > .bs-label")?.lastChild?.textContent === name);
  return make("ul", { class: "bs-rules" }, drawn ? [drawn.cloneNode(true)] : []);
}

/** @type {(goal: Goal, sheet: DocumentFragment, attempt: Attempt) => HTMLElement} */
function palette({ at, rules }, sheet, attempt) {
  const card = (/** @type {string} */ rule) => {
    const choose = async () => control.classList.toggle("refused", !(await attempt({ at, rule })));
    const control = button([make("b", {}, [rule]), drawnRule(sheet, rule)], choose, { class: "rule", "aria-label": rule });
    return control;
  };
  return make("div", { class: "palette", role: "group", "aria-label": "Rules" }, rules.map(card));
}

/** @type {(goal: Goal, keywords: string[], attempt: Attempt) => HTMLElement} */
function answers({ at, blanks }, keywords, attempt) {
  const form = make("form", { class: "answers" });
  const editors = blanks.map(({ name, noun, draft, copies }, index) => {
    const area = make("textarea", { id: `build-answer-${index}`, enterkeyhint: "done" });
    const field = make("div", { class: "field" }, [make("label", { for: area.id }, [`The ${noun}${blanks.length > 1 ? ` ${name}` : ""}`]), area]);
    const editor = new Editor(area, { onEdit: () => {} });
    editor.value = draft;
    editor.colour(colours(keywords));
    const copy = (/** @type {string} */ text) =>
      button([text || "(empty)"], () => {
        area.select();
        editor.insert(text);
      });
    if (copies.length > 0) field.append(make("p", { class: "copies" }, ["Start from ", ...copies.map(copy)]));
    form.append(field);
    return editor;
  });
  form.append(make("button", { type: "submit", class: "primary" }, ["Fill in"]));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt({ at, values: editors.map((editor) => editor.value) });
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || !(event.target instanceof HTMLTextAreaElement)) return;
    event.preventDefault();
    form.requestSubmit();
  });
  return form;
}

/**
 * @param {Session} session
 * @param {Goal | undefined} goal none when nothing is left to do
 * @param {Element | null} statement the goal as the tree shows it
 * @param {{ attempt: Attempt, isRight: boolean }} context
 */
export function showChoices(session, goal, statement, { attempt, isRight }) {
  const [prompt, body] = [byId("build-prompt"), byId("build-choices")];
  if (!goal) {
    prompt.replaceChildren(isRight ? "Finished: every step follows by its rule." : "No goal is left open.");
    const again = button(["Try another"], () => byId("build-another").click(), { class: "primary" });
    return body.replaceChildren(make("div", { class: "actions" }, [again, button(["Save this one"], () => byId("build-save").click())]));
  }
  const sheet = make("template");
  sheet.innerHTML = session.described.drawing ?? "";
  const [hasRules, hasBlanks] = [goal.rules.length > 0, goal.blanks.length > 0];
  const words = hasRules && hasBlanks ? "Choose a rule for, or fill in, " : hasRules ? "Choose a rule for " : "Fill in ";
  prompt.replaceChildren(words, make("span", { class: "bs-notation" }, Array.from(statement?.childNodes ?? [], (node) => node.cloneNode(true))));
  body.replaceChildren();
  if (hasBlanks) body.append(answers(goal, session.described.keywords ?? [], attempt));
  if (hasRules) body.append(palette(goal, sheet.content, attempt));
  else if (goal.rule) body.append(drawnRule(sheet.content, goal.rule));
}
