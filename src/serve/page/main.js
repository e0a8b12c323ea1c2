// Starts the page: the header, and moving between views.
import { ask, limitRequests } from "./api.js";
import { all, byId, find, make, onClick, toast } from "./dom.js";
import { EDITED, Session } from "./session.js";
import { addressOf, showAssignment } from "./views/assignment.js";
import { buildView } from "./views/build.js";
import { checkView } from "./views/check.js";
import { deriveView } from "./views/derive.js";
import { grammarView } from "./views/grammar.js";
import { languageView } from "./views/language.js";
import { closeMenusWhenLeft } from "./widgets.js";

const start = /** @type {import("./session.js").Start} */ (await ask("start", {}));
limitRequests(start.max_request_bytes);
const session = new Session(start);
const languages = find("language-choice", HTMLSelectElement);

function listLanguages() {
  const options = start.languages.map((name) => make("option", { value: name }, [name]));
  if (session.edited) options.push(make("option", { value: EDITED }, [`${session.edited.name ?? "your language"} (edited)`]));
  languages.replaceChildren(...options);
  languages.value = session.language;
  languages.hidden = session.view === "grammar";
}

session.views = {
  derive: deriveView(session),
  check: checkView(session),
  build: buildView(session),
  language: languageView(session, listLanguages),
  grammar: grammarView(session),
};

let moves = 0;
session.onMove = async () => {
  const move = ++moves;
  listLanguages();
  for (const link of all(document, ".top nav a")) {
    if (link.getAttribute("href") === `#${session.view}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  // Until the new place is shown, typing would be stored under the wrong name.
  for (const view of all(document, ".view")) view.inert = true;
  await session.describe();
  if (move !== moves) return;
  listLanguages();
  for (const view of all(document, ".view")) [view.hidden, view.inert] = [view.id !== session.view, false];
  document.title = `${byId(`${session.view}-title`).textContent} · bigstep`;
  showAssignment(session);
  session.views[session.view].show(session.work);
  session.writeAddress();
};

languages.addEventListener("change", () => {
  [session.language, session.problem] = [languages.value, ""];
  session.onMove();
});

onClick(byId("copy-link"), async () => {
  session.writeAddress();
  try {
    await navigator.clipboard.writeText(session.address);
    toast("link copied. It carries your work to anyone who runs `bigstep serve`.");
  } catch {
    toast("copy the address from the address bar: it carries your work");
  }
});

// A figure's links to its own parts must not replace the address, which holds the work.
document.addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest(".drawing a[href^='#']") : null;
  if (!link) return;
  event.preventDefault();
  document.getElementById(link.getAttribute("href")?.slice(1) ?? "")?.scrollIntoView({ block: "center" });
});

closeMenusWhenLeft();
addEventListener("hashchange", () => session.follow());
session.listEarlier();
session.resume();
const first = start.assignment?.problems[0];
if (first && !location.hash) history.replaceState(null, "", addressOf(first));
session.follow();
