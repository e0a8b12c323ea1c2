// Requests to the server, and what happens while it is stopped.
import { byId } from "./dom.js";

/**
 * @typedef {"right" | "wrong" | "open" | "warning" | "remark"} Tone
 * @typedef {{ tone: Tone, title: string, detail: string }} Verdict
 * @typedef {{ tone: Tone, message: string, hint?: string }} Note
 * @typedef {Note & { field: string, line: number, start: number, end: number, step?: number }} Problem
 * @typedef {{ verdict: Verdict, problems: Problem[], drawing?: string, file?: string }} Reply
 * @typedef {{ name: string } | { source: string }} LanguageChoice
 */

const RETRY_MILLISECONDS = 1500;
let maxRequestBytes = Infinity;

/** @param {number} bytes */
export function limitRequests(bytes) {
  maxRequestBytes = bytes;
}

/** @type {(detail: string) => Reply} */
const refusal = (detail) => ({ verdict: { tone: "wrong", title: "No answer", detail }, problems: [] });

/** Half of a surrogate pair is not text, and the server would refuse it. @type {(key: string, value: unknown) => unknown} */
const wellFormed = (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value);

/**
 * Asks the server, and waits for it if it has stopped. A refusal has none of the route's own fields.
 * @template [Fields={}]
 * @param {string} route
 * @param {object} request
 * @returns {Promise<Reply & Partial<Fields>>}
 */
export async function ask(route, request) {
  const refuse = (/** @type {string} */ why) => /** @type {Reply & Partial<Fields>} */ (refusal(why));
  const body = new TextEncoder().encode(JSON.stringify(request, wellFormed));
  if (body.length > maxRequestBytes) return refuse(`the page takes up to ${maxRequestBytes >> 20} MiB of text; the command line takes more`);
  for (;;) {
    try {
      const response = await fetch(`/api/${route}`, { method: "POST", headers: { "content-type": "application/json" }, body });
      const reply = response.ok ? await response.json() : refuse(await response.text());
      byId("offline").hidden = true;
      return reply;
    } catch {
      byId("offline").hidden = false;
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  }
}

/**
 * Keeps a view up to date with one request at a time: edits made meanwhile are sent together
 * afterwards, and an answer about older text is never shown.
 * @template Answer
 * @param {HTMLElement} view
 * @param {() => Promise<Answer>} request
 * @param {(answer: Answer) => void} show
 */
export function live(view, request, show) {
  let [isRunning, isStale] = [false, false];
  return async () => {
    isStale = true;
    if (isRunning) return;
    isRunning = true;
    view.setAttribute("aria-busy", "true");
    try {
      while (isStale) {
        isStale = false;
        const answer = await request();
        if (!isStale) show(answer);
      }
    } finally {
      isRunning = false;
      view.setAttribute("aria-busy", "false");
    }
  };
}
