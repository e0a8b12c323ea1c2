// Grammar: the workbench's report on a grammar, and the trees and traces of a text.
import { ask, live } from "../api.js";
import { byId, enable, find, make, onClick, prose } from "../dom.js";
import { Editor } from "../editor.js";
import { Drawing, offerDownloads, offerExamples, offerOpening, saveFile, showProblems, showVerdict } from "../widgets.js";
import { drawReadings, drawTrace } from "./parse.js";

/** @typedef {import("../api.js").Reply & { parse?: import("./parse.js").Parse, traced?: number }} Findings */

/**
 * @param {import("../session.js").Session} session
 * @returns {import("../session.js").View}
 */
export function grammarView(session) {
  const onEdit = () => {
    session.save(fields());
    refresh();
  };
  const text = new Editor(find("grammar-text", HTMLTextAreaElement), { isFile: true, onEdit });
  const input = new Editor(find("grammar-input", HTMLTextAreaElement), { onEdit });
  const drawing = new Drawing(byId("grammar-drawing"), () => {});
  const slider = find("grammar-step", HTMLInputElement);
  const tabs = Array.from(byId("grammar-show").querySelectorAll("input"));
  const shown = () => tabs.find((tab) => tab.checked)?.value ?? tabs[0].value;
  const fields = () => ({ text: text.value, input: input.value, show: shown() });
  const request = () => ({ text: text.value, input: shown() === "report" ? undefined : input.value, traced });
  let traced = 0;
  /** @type {import("./parse.js").Trace | undefined} */
  let trace;
  text.colour(/(?<comment>(?<!\S)#\s.*)|(?<label>^%\w+)|(?<keyword>->|→|::=|\|)/gu);

  /** @param {number} wanted */
  function go(wanted) {
    if (!trace) return;
    const step = Math.max(0, Math.min(wanted, trace.length - 1));
    [slider.max, slider.value] = [String(trace.length), String(step + 1)];
    trace.show(step);
    slider.ariaValueText = `Step ${step + 1}: ${trace.element.querySelector('tr[data-when="now"]')?.textContent}`;
    byId("grammar-position").textContent = `Step ${step + 1} of ${trace.length}`;
    enable(byId("grammar-back"), step > 0);
    enable(byId("grammar-next"), step < trace.length - 1);
  }

  /** @param {number} tree */
  function stepThrough(tree) {
    traced = tree;
    tabs[1].checked = true;
    tabs[1].focus();
    onEdit();
  }

  /** @param {Findings} reply */
  function show({ verdict, problems, parse, drawing: report, traced: tree = 0 }) {
    showVerdict(byId("grammar-verdict"), verdict);
    showProblems(byId("grammar-problems"), problems, { text, input });
    const steps = { "shift-reduce": parse?.shift_reduce, descent: parse?.descent }[shown()];
    trace = steps ? drawTrace(steps, parse?.trees[tree]?.tree, go) : undefined;
    byId("grammar-stepper").hidden = !trace;
    if (!parse) return void drawing.show(report);
    const remarks = [...parse.notes, ...parse.left_out].map((note) => make("p", { class: "help" }, prose(note)));
    drawing.showElements([...(trace ? [trace.element] : shown() === "trees" ? drawReadings(parse, stepThrough) : []), ...remarks]);
    go(0);
  }

  const refresh = live(byId("grammar"), () => ask("grammar", request()), show);
  byId("grammar-show").addEventListener("change", () => {
    session.save(fields(), false);
    refresh();
  });
  slider.addEventListener("input", () => go(slider.valueAsNumber - 1));
  onClick(byId("grammar-back"), () => go(slider.valueAsNumber - 2));
  onClick(byId("grammar-next"), () => go(slider.valueAsNumber));
  onClick(byId("grammar-save"), () => saveFile("grammar.txt", text.value));
  offerOpening("grammar-open", (opened) => session.replace({ ...fields(), text: opened, touched: "yes" }));
  offerDownloads("grammar-download", session.start.formats.grammar, () => (shown() === "report" ? "report" : "parse"), (format) => ask("grammar", { ...request(), format }));
  offerExamples("grammar-examples", session.start.grammars, (example) => session.replace({ text: example.text, input: example.input, show: shown() }));

  return {
    fields: ["text", "input", "show"],
    example: () => ({ text: session.start.grammars[0].text, input: session.start.grammars[0].input }),
    show(work) {
      [text.value, input.value, traced] = [work.text ?? "", work.input ?? "", 0];
      (tabs.find((tab) => tab.value === work.show) ?? tabs[0]).checked = true;
      refresh();
    },
  };
}
