// A running `bigstep serve`, and what a student does on its page.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { binary, root } from "./support.js";

/** Starts the server on a free port, or on the one in `args`. */
export async function serve(args = ["--port", "0"]) {
  const server = spawn(binary, ["serve", "--timeout", "60", ...args], { cwd: root, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(server, "exit");
  const [line] = await Promise.race([once(server.stdout, "data"), exited.then(() => Promise.reject(new Error("the server did not start")))]);
  const stop = () => {
    server.kill();
    return exited;
  };
  return { address: String(line).trim(), stop };
}

/** Waits until the view that is shown has its answer. */
export const settled = (page) => page.locator('.view[aria-busy="false"]:visible:not([inert])').waitFor();

export async function textOf(page, selector) {
  await settled(page);
  return (await page.locator(selector).allTextContents()).join("|");
}

export async function go(page, view) {
  await page.getByRole("navigation", { name: "Views" }).getByRole("link", { name: view }).click();
  await page.getByRole("heading", { name: view, level: 1 }).waitFor();
  await settled(page);
}

export async function press(page, name) {
  await settled(page);
  await page.getByRole("button", { name, exact: true }).click();
  await settled(page);
}

/** Makes moves in Build: a rule's name, or `= value`. */
export async function play(page, ...moves) {
  for (const move of moves) {
    if (move.startsWith("= ")) await page.locator("#build-answer-0").fill(move.slice(2));
    await press(page, move.startsWith("= ") ? "Fill in" : move);
  }
}

/** The name and text of the file that `action` downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}

export const fromMenu = (page, view, format) =>
  downloaded(page, async () => {
    await page.locator(`#${view}-download summary`).click();
    await page.getByRole("button", { name: format }).click();
  });
