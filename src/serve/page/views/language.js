// Language: a language file beside its rule sheet. An edit makes it the user's own copy.
import { ask, live } from "../api.js";
import { byId, find, onClick } from "../dom.js";
import { Editor, colours } from "../editor.js";
import { EDITED } from "../session.js";
import { store } from "../storage.js";
import { Drawing, offerDownloads, offerOpening, saveFile, showProblems, showVerdict } from "../widgets.js";

const FILE_WORDS = "language about extends syntax judgment given where provided weight also left right nonassoc spell latex abbreviate";

/**
 * @param {import("../session.js").Session} session
 * @param {() => void} listLanguages
 * @returns {import("../session.js").View}
 */
export function languageView(session, listLanguages) {
  const source = new Editor(find("language-source", HTMLTextAreaElement), { isFile: true, onEdit: () => adopt(source.value) });
  const drawing = new Drawing(byId("language-drawing"), () => refresh());
  const stem = () => (session.language === EDITED ? (session.edited?.name ?? "language") : session.language);
  source.colour(colours(FILE_WORDS.split(" ")));

  /** @param {string} text */
  function adopt(text) {
    if (session.language !== EDITED) {
      session.displace({ source: text, origin: session.language, name: session.language });
      session.language = EDITED;
    }
    session.save({ ...session.edited, source: text });
    listLanguages();
    refresh();
  }

  const refresh = live(
    byId("language"),
    () => ask("language", { language: session.choice, lint: true, width: drawing.width() }),
    (/** @type {import("../api.js").Reply & { name?: string }} */ reply) => {
      showVerdict(byId("language-verdict"), reply.verdict);
      showProblems(byId("language-problems"), reply.problems, { source });
      drawing.show(reply.drawing);
      if (session.language === EDITED && reply.name && reply.name !== session.edited?.name) {
        store("language", { ...session.edited, name: reply.name });
        listLanguages();
      }
    },
  );

  onClick(byId("language-save"), () => saveFile(`${stem()}.lang`, source.value));
  offerOpening("language-open", (text) => {
    session.displace({ source: text, touched: "yes" });
    session.language = EDITED;
    session.onMove();
  });
  offerDownloads("language-download", session.start.formats.language, () => `${stem()}-rules`, (format) => ask("language", { language: session.choice, format }));

  return {
    fields: ["source"],
    example: () => ({}),
    show(work) {
      source.value = (session.language === EDITED ? work.source : session.described.source) ?? "";
      refresh();
    },
  };
}
