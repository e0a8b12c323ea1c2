// The problems of the assignment that the server was started with.
import { byId, make, prose } from "../dom.js";
import { load, store } from "../storage.js";

/** @import { Session, Task } from "../session.js" */

/** Where a problem is worked on. @param {Task} task */
export const addressOf = ({ id, kind }, view = kind === "goal" ? "build" : "check") => `#${view}?${new URLSearchParams({ problem: id })}`;

/** @type {(session: Session, view: string, id: string) => string} */
const validKey = (session, view, id) => `valid:${session.key(view, id)}`;

/** Notes whether the current problem's derivation in this view is valid. @type {(session: Session, view: string, isValid: boolean) => void} */
export function noteProgress(session, view, isValid) {
  const key = validKey(session, view, session.problem);
  if (!session.task || session.view !== view || Boolean(load(key)?.valid) === isValid) return;
  store(key, { valid: isValid ? "yes" : "" });
  showAssignment(session);
}

/** @param {Session} session */
export function showAssignment(session) {
  const { assignment } = session.start;
  const element = byId("assignment");
  element.hidden = !assignment;
  if (!assignment) return;
  const hadFocus = element.contains(document.activeElement);
  const links = assignment.problems.map((task) => {
    const validIn = ["build", "check"].find((view) => load(validKey(session, view, task.id))?.valid);
    const points = make("small", {}, [`${task.points} ${task.points === 1 ? "point" : "points"}`]);
    const tick = validIn ? make("span", { class: "tick", role: "img", "aria-label": "valid" }, [" ✓"]) : "";
    return make("a", { href: addressOf(task, validIn), "aria-current": String(task === session.task) }, [task.id, " ", points, tick]);
  });
  element.replaceChildren(make("h2", {}, [assignment.title]), ...links);
  const { task } = session;
  if (!task) return;
  const [view, words] = session.view === "build" ? ["check", "Type it instead"] : ["build", "Build it by clicks instead"];
  element.append(
    make("p", {}, [
      ...prose(`${task.text} ${task.prompt} Save your answer and hand in the file. `.trimStart()),
      task.kind === "goal" ? make("a", { href: addressOf(task, view) }, [words]) : "",
    ]),
    task.kind === "answer" ? make("pre", { tabindex: "0" }, [task.given]) : "",
  );
  if (hadFocus) links[assignment.problems.indexOf(task)].focus();
}
