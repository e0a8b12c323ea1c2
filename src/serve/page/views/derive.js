// Derive: a program's tree, as it is typed.
import { ask, live } from "../api.js";
import { byId, enable, find, onClick } from "../dom.js";
import { Editor, colours } from "../editor.js";
import { Drawing, offerDownloads, offerExamples, showProblems, showVerdict } from "../widgets.js";

/**
 * @param {import("../session.js").Session} session
 * @returns {import("../session.js").View}
 */
export function deriveView(session) {
  const onEdit = () => {
    session.save(fields());
    refresh();
  };
  const program = new Editor(find("derive-program", HTMLTextAreaElement), { onEdit });
  const memory = new Editor(find("derive-memory", HTMLTextAreaElement), { onEdit });
  const drawing = new Drawing(byId("derive-drawing"), () => refresh());
  const fields = () => ({ program: program.value, memory: memory.value });
  const request = () => ({ language: session.choice, ...fields() });
  let goal = "";

  const refresh = live(
    byId("derive"),
    () => ask("derive", { ...request(), width: drawing.width() }),
    (/** @type {import("../api.js").Reply & { goal?: string }} */ reply) => {
      showVerdict(byId("derive-verdict"), reply.verdict);
      showProblems(byId("derive-problems"), reply.problems, { program, memory });
      drawing.showLive(reply.drawing);
      goal = reply.goal ?? "";
      enable(byId("derive-practise"), goal !== "");
    },
  );

  offerDownloads("derive-download", session.start.formats.derive, () => "derivation", (format) => ask("derive", { ...request(), format }));
  onClick(byId("derive-practise"), () => {
    session.displace({ goal }, "build");
    location.hash = "build";
  });

  /** @param {import("../session.js").ProgramExample | undefined} example */
  const workOf = (example) => ({ program: example?.program ?? "", memory: example?.memory ?? "" });
  return {
    fields: ["program", "memory"],
    example: () => workOf(session.described.programs?.[0]),
    show(work) {
      const { keywords = [], programs = [], memory: noun } = session.described;
      if (program.value !== work.program) drawing.clear();
      [program.value, memory.value] = [work.program ?? "", work.memory ?? ""];
      for (const editor of [program, memory]) editor.colour(colours(keywords));
      byId("derive-memory-field").hidden = !noun && memory.value === "";
      memory.area.labels[0].textContent = (noun ?? "memory").replace(/^./, (first) => first.toUpperCase());
      offerExamples("derive-examples", programs, (example) => session.replace(workOf(example)));
      refresh();
    },
  };
}
