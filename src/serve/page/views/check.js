// Check: a written derivation beside its drawing. A line and its step lead to each other.
import { ask, live } from "../api.js";
import { all, button, byId, enable, find, make, onClick } from "../dom.js";
import { Editor, colours } from "../editor.js";
import { Drawing, offerDownloads, offerExamples, offerOpening, saveFile, showNotes, showProblems, showVerdict } from "../widgets.js";
import { noteProgress } from "./assignment.js";

/** @typedef {import("../api.js").Reply & { lines?: number[], next?: string }} Checked `lines` is by step */

/** To judge an answer that is not a derivation would give it away. @type {Checked} */
const UNMARKED = { verdict: { tone: "remark", title: "Not checked", detail: "This answer is marked when you hand it in." }, problems: [], drawing: "" };

/**
 * @param {import("../session.js").Session} session
 * @returns {import("../session.js").View}
 */
export function checkView(session) {
  const onEdit = () => {
    session.save(fields());
    refresh();
  };
  const text = new Editor(find("check-text", HTMLTextAreaElement), { isFile: true, onEdit });
  const goal = new Editor(find("check-goal", HTMLTextAreaElement), { onEdit });
  const drawing = new Drawing(byId("check-drawing"), () => refresh());
  const fields = () => ({ text: text.value, goal: goal.value });
  const request = () => {
    const { labels_required, conditions_required } = session.task ?? {};
    return { language: session.choice, ...fields(), labels_required, conditions_required };
  };
  const requiredGoal = () => (session.task?.kind === "goal" ? session.task.given : "");
  const stem = () => session.problem || "derivation";
  /** @type {Checked | undefined} */
  let checked;

  /** Highlights a step in the tree, the text and the list of problems. @param {number} step */
  function point(step) {
    text.point(checked?.lines?.[step]);
    for (const item of all(drawing.element, ".bs-step")) item.classList.toggle("pointed", item.dataset.step === String(step));
    for (const entry of all(byId("check-problems"), "button")) entry.setAttribute("aria-current", String(entry.dataset.step === String(step)));
  }

  const followCaret = () => point(document.activeElement === text.area ? (checked?.lines?.lastIndexOf(text.line) ?? -1) : -1);
  const refresh = live(
    byId("check"),
    async () => session.task?.kind === "answer" ? UNMARKED : ask("check", { ...request(), width: drawing.width() }),
    (/** @type {Checked} */ reply) => {
      checked = reply;
      showVerdict(byId("check-verdict"), reply.verdict);
      showNotes(byId("check-notes"), []);
      showProblems(byId("check-problems"), reply.problems, { text, goal }, ({ step = -1 }) => {
        point(step);
        const isBeside = drawing.element.offsetLeft > text.frame.offsetLeft + text.frame.offsetWidth;
        if (isBeside) drawing.element.querySelector(".pointed > .bs-text")?.scrollIntoView({ block: "nearest", inline: "nearest" });
      });
      drawing.showLive(reply.drawing);
      enable(byId("check-hint"), ["wrong", "open"].includes(reply.verdict.tone));
      noteProgress(session, "check", reply.verdict.tone === "right");
      followCaret();
    },
  );

  for (const type of ["click", "keyup"]) text.area.addEventListener(type, followCaret);
  drawing.element.addEventListener("click", (event) => {
    const item = event.target instanceof Element ? event.target.closest(".bs-text")?.closest(".bs-step") : null;
    if (!(item instanceof HTMLElement)) return;
    const step = Number(item.dataset.step);
    const problem = checked?.problems.find((one) => one.step === step && one.field === "text");
    if (problem) text.select(problem);
    point(step);
  });
  onClick(byId("check-hint"), async () => {
    /** @type {Checked} */
    const { next, verdict } = await ask("check", { ...request(), hint: true });
    showNotes(byId("check-notes"), [{ tone: "remark", message: next ?? verdict.detail }]);
  });
  onClick(byId("check-save"), () => saveFile(`${stem()}.drv`, text.value));
  offerOpening("check-open", (opened) => session.replace({ text: opened, goal: requiredGoal(), touched: "yes" }));
  offerDownloads("check-download", session.start.formats.check, stem, (format) => ask("check", { ...request(), format }));

  return {
    fields: ["text", "goal"],
    example: () => ({ text: session.task?.starter ?? session.described.derivations?.[0]?.text ?? "", goal: requiredGoal() }),
    show(work) {
      const { keywords = [], derivations = [], symbols = [] } = session.described;
      if (text.value !== work.text) drawing.clear();
      [text.value, goal.value] = [work.text ?? "", session.task ? requiredGoal() : (work.goal ?? "")];
      const isAnswer = session.task?.kind === "answer";
      text.area.labels[0].textContent = isAnswer ? "Your answer" : "Your derivation";
      for (const id of ["check-foot", "check-symbols", "check-hint", "check-download"]) byId(id).hidden = isAnswer;
      goal.area.readOnly = session.task !== undefined;
      for (const editor of [text, goal]) editor.colour(colours(keywords));
      const key = (/** @type {{ symbol: string, ascii: string | null }} */ { symbol, ascii }) =>
        button([symbol, ...(ascii ? [make("small", {}, [`or ${ascii}`])] : [])], () => text.insert(symbol), { title: `Insert ${symbol}` });
      byId("check-symbols").replaceChildren(...symbols.map(key));
      offerExamples("check-examples", session.task ? [] : derivations, (example) => session.replace({ text: example.text, goal: "" }));
      refresh();
    },
  };
}
