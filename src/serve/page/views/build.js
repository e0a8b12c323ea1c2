// Build: the work is a goal and a list of moves, which the server replays and judges.
import { ask, live } from "../api.js";
import { all, byId, enable, find, make, onClick, toast } from "../dom.js";
import { Editor, colours } from "../editor.js";
import { Drawing, offerExamples, saveFile, showNotes, showProblems, showVerdict } from "../widgets.js";
import { noteProgress, showAssignment } from "./assignment.js";
import { showChoices } from "./choices.js";

/**
 * @import { Note, Reply } from "../api.js"
 * @typedef {{ at: number, rule: string } | { at: number, values: string[] }} Move
 * @typedef {{ name: string, noun: string, draft: string, copies: string[] }} Blank
 * @typedef {{ step: number, at: number, is_done: boolean, rule: string | null, rules: string[], blanks: Blank[] }} Goal
 * @typedef {Reply & Partial<{ goals: Goal[], next: number | null, kept: number, refusal: Note, hints: string[], outline: string }>} Built
 */

/** The moves of a link; none if it is damaged. @param {string | undefined} text @returns {Move[]} */
function readMoves(text) {
  try {
    const moves = JSON.parse(text ?? "[]");
    const isText = (/** @type {unknown} */ value) => typeof value === "string";
    /** @param {Move} move */
    const isMove = (move) => Number.isSafeInteger(move.at) && move.at >= 0 && ("rule" in move ? isText(move.rule) : move.values.every(isText));
    return moves.every(isMove) ? moves : [];
  } catch {
    return [];
  }
}

/**
 * @param {import("../session.js").Session} session
 * @returns {import("../session.js").View}
 */
export function buildView(session) {
  const goalEditor = new Editor(find("build-goal", HTMLTextAreaElement), { onEdit: takeGoal });
  const drawing = new Drawing(byId("build-drawing"), () => refresh());
  const notes = byId("build-notes");
  let [goal, selected, hintsShown, isMoving] = ["", -1, 0, false];
  /** @type {Move[]} */
  let moves = [];
  /** @type {Move[]} */
  let undone = [];
  /** @type {Built | undefined} */
  let built;
  /** @type {(changes?: object) => Promise<Built>} */
  const request = (changes) => ask("build", { language: session.choice, goal, moves, width: drawing.width(), ...changes });
  const refresh = live(byId("build"), request, show);

  function save() {
    session.save({ goal, moves: JSON.stringify(moves) });
  }

  /** Moves are about one goal, so those made so far are set aside. */
  function takeGoal() {
    if (moves.length > 0) session.displace({ goal: goalEditor.value });
    [goal, moves, undone] = [goalEditor.value, [], []];
    save();
    refresh();
  }

  /** @param {Built} reply */
  function show(reply) {
    const isSameTree = reply.outline !== undefined && reply.outline === built?.outline;
    built = reply;
    showVerdict(byId("build-verdict"), reply.verdict);
    noteProgress(session, "build", reply.verdict.tone === "right");
    showProblems(byId("build-problems"), reply.problems, { goal: goalEditor });
    if (drawing.show(reply.drawing)) prepareTree();
    enable(byId("build-undo"), moves.length > 0);
    enable(byId("build-restart"), moves.length > 0);
    enable(byId("build-redo"), undone.length > 0);
    enable(byId("build-save"), reply.outline !== undefined);
    byId("build-move").hidden = !reply.goals;
    // Under a tall tree the panel would be out of sight.
    byId("build-move").classList.toggle("floats", drawing.element.offsetHeight > 0.4 * innerHeight);
    // A new width must not wipe an answer that is half typed.
    if (isSameTree) highlight();
    else select(reply.next ?? -1);
    if (reply.refusal) showNotes(notes, [{ ...reply.refusal, message: `move ${(reply.kept ?? 0) + 1} no longer holds: ${reply.refusal.message}` }]);
  }

  /** Makes a button of each goal that can be worked on. */
  function prepareTree() {
    const goals = new Map(built?.goals?.map((one) => [String(one.step), one]));
    for (const item of all(drawing.element, ".bs-step")) {
      const [one, text] = [goals.get(item.dataset.step ?? ""), item.firstElementChild];
      if (!one || !text) continue;
      const isActive = one.rules.length + one.blanks.length > 0;
      item.dataset.at = String(one.at);
      item.dataset.state = one.is_done ? "done" : isActive ? "open" : one.rule ? "begun" : "waiting";
      if (one.rule === null) item.classList.remove("bs-barred");
      if (!isActive) continue;
      const choose = () => {
        select(one.at);
        focusChoices();
      };
      text.append(onClick(make("button", { type: "button", class: "goal" }, Array.from(text.childNodes)), choose));
    }
  }

  function highlight() {
    for (const control of all(drawing.element, ".goal")) control.setAttribute("aria-pressed", String(control.closest("li")?.dataset.at === String(selected)));
  }

  /** @param {number} at */
  function select(at) {
    [selected, hintsShown] = [at, 0];
    highlight();
    showNotes(notes, []);
    const one = built?.goals?.find((candidate) => candidate.at === at);
    const statement = drawing.element.querySelector('.goal[aria-pressed="true"]');
    byId("build-hint").hidden = !one;
    showChoices(session, one, statement, { attempt, isRight: built?.verdict.tone === "right" });
  }

  function focusChoices() {
    const first = byId("build-choices").querySelector("textarea") ?? byId("build-prompt");
    first.focus({ preventScroll: true });
    revealSelected();
  }

  /** Scrolls the selected goal and the panel into view, clear of each other. */
  function revealSelected() {
    const statement = drawing.element.querySelector('.goal[aria-pressed="true"]');
    const panel = byId("build-move");
    const floats = panel.matches(".floats");
    if (!floats) panel.scrollIntoView({ block: "nearest" });
    if (!(statement instanceof HTMLElement)) return;
    statement.style.scrollMarginBottom = `${floats ? panel.offsetHeight + 16 : 0}px`;
    statement.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /**
   * Takes `wanted` as the moves if the server accepts its last one.
   * @param {Move[]} wanted
   * @param {Move[]} redoable
   * @param {number} [at] the goal to select afterwards, if not the next
   * @returns {Promise<boolean>} false if it was refused
   */
  async function change(wanted, redoable, at) {
    if (isMoving) return true;
    const before = moves;
    isMoving = true;
    byId("build").setAttribute("aria-busy", "true");
    const reply = await request({ moves: wanted });
    isMoving = false;
    // Other work has been opened meanwhile.
    if (before !== moves || session.view !== "build") return true;
    byId("build").setAttribute("aria-busy", "false");
    if (reply.refusal || !reply.goals) {
      showNotes(notes, [reply.refusal ?? { tone: "wrong", message: reply.verdict.detail }]);
      revealSelected();
      return false;
    }
    [moves, undone] = [wanted, redoable];
    show({ ...reply, next: at ?? reply.next });
    save();
    focusChoices();
    return true;
  }

  const kept = () => moves.slice(0, built?.kept);
  /** @param {Move} move */
  const attempt = (move) => change([...kept(), move], []);
  const undo = () => change(kept().slice(0, -1), [...kept().slice(-1), ...undone], kept().at(-1)?.at);
  const redo = () => change([...kept(), ...undone.slice(0, 1)], undone.slice(1));

  onClick(byId("build-undo"), undo);
  onClick(byId("build-redo"), redo);
  onClick(byId("build-save"), () => saveFile(`${session.problem || "derivation"}.drv`, built?.outline ?? ""));
  onClick(byId("build-hint"), async () => {
    const at = selected;
    const { hints = [] } = await request({ hint: at });
    if (at !== selected) return;
    hintsShown = Math.min(hintsShown + 1, hints.length);
    showNotes(notes, hints.slice(0, hintsShown).map((message) => ({ tone: "remark", message })));
    revealSelected();
  });
  onClick(byId("build-another"), async () => {
    const seed = Math.floor(Math.random() * 2 ** 32);
    /** @type {Reply & { goal?: string }} */
    const reply = await ask("exercise", { language: session.choice, goal, seed });
    if (session.view !== "build") return;
    if (reply.goal === undefined) return toast(reply.verdict.detail);
    session.problem = "";
    showAssignment(session);
    session.replace({ goal: reply.goal });
  });
  onClick(byId("build-restart"), () => session.replace({ goal }));
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLTextAreaElement && event.target.value !== "";
    if (session.view !== "build" || isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    byId(event.shiftKey ? "build-redo" : "build-undo").click();
  });

  return {
    fields: ["goal", "moves"],
    example: () => ({ goal: session.task?.given ?? session.described.programs?.[0]?.goal ?? "" }),
    show(work) {
      [goal, moves, undone, built] = [session.task?.given ?? work.goal ?? "", readMoves(work.moves), [], undefined];
      goalEditor.value = goal;
      goalEditor.area.readOnly = session.task !== undefined;
      goalEditor.colour(colours(session.described.keywords ?? []));
      drawing.clear();
      byId("build-move").hidden = true;
      const examples = session.task ? [] : (session.described.programs ?? []).filter((example) => example.goal);
      offerExamples("build-examples", examples, (example) => session.replace({ goal: example.goal }));
      refresh();
    },
  };
}
