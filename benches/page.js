// How soon the page of `bigstep serve` is redrawn after an edit, in Chromium, beside the command line.
// Run `cargo build --release`, then `node benches/page.js`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const EDITS = 60;
const TARGET_MILLISECONDS = 50;
const PROGRAM = "f := 1; while n > 0 do f := f * n; n := n - 1 od";
const MEMORY = "{n -> 3}";

const binary = process.env.BIGSTEP ?? fileURLToPath(new URL("../target/release/bigstep", import.meta.url));
const run = (args, input) => spawnSync(binary, args, { encoding: "utf8", input }).stdout;
const outline = run(["derive", "-e", PROGRAM, "-m", MEMORY, "-f", "outline"]);

const cases = [
  {
    view: "derive",
    field: "derive-program",
    start: { program: PROGRAM, memory: MEMORY },
    edit: (round) => PROGRAM.replace("1", String(round + 2)),
    command: (text) => run(["derive", "-e", text, "-m", MEMORY, "-f", "html"]),
  },
  {
    view: "check",
    field: "check-text",
    start: { text: outline },
    edit: (round) => outline.replace("⇓ 1 ", `⇓ ${round + 2} `),
    command: (text) => run(["render", "-", "-f", "html"], text),
  },
];

/** Runs in the page: from the edit, before any request is sent, until the frame with the new tree is painted. */
async function timeEdit([view, field, text]) {
  const area = document.getElementById(field);
  const redrawn = new Promise((resolve) => {
    const observer = new MutationObserver(() => resolve(observer.disconnect()));
    observer.observe(document.getElementById(`${view}-drawing`), { childList: true });
  });
  area.value = text;
  const start = performance.now();
  area.dispatchEvent(new Event("input"));
  await redrawn;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const painted = performance.now();
  const request = performance.getEntriesByType("resource").at(-1);
  performance.clearResourceTimings();
  // The server cannot receive a request before the browser starts to send it.
  return { edit: painted - start, sent: painted - request.requestStart, server: request.responseEnd - request.requestStart };
}

const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.floor(share * times.length)];
const summary = (times) => `median ${percentile(times, 0.5).toFixed(1)} ms, 90% within ${percentile(times, 0.9).toFixed(1)} ms`;

const server = spawn(binary, ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
try {
  const address = String((await once(server.stdout, "data"))[0]).trim();
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  for (const { view, field, start, edit, command } of cases) {
    const page = await browser.newPage({ viewport: { width: 1360, height: 820 } });
    await page.goto(`${address}#${view}?${new URLSearchParams(start)}`);
    await page.locator(`#${view} .bs-tree`).first().waitFor();
    const [times, commandTimes] = [[], []];
    for (let round = 0; round < EDITS; round++) {
      await page.waitForTimeout(100);
      times.push(await page.evaluate(timeEdit, [view, field, edit(round)]));
    }
    console.log(`${view}: ${await page.locator(`#${view}-verdict`).textContent()}`);
    await page.close();
    for (let round = 0; round < EDITS; round++) {
      const before = performance.now();
      command(edit(round));
      commandTimes.push(performance.now() - before);
    }
    const sent = times.map((time) => time.sent);
    console.log(`  request sent to answer read:    ${summary(times.map((time) => time.server))}`);
    console.log(`  request sent to tree painted:   ${summary(sent)}`);
    console.log(`  edit to tree painted:           ${summary(times.map((time) => time.edit))}`);
    console.log(`  the command line, not painting: ${summary(commandTimes)}`);
    if (percentile(sent, 0.5) > TARGET_MILLISECONDS) process.exitCode = 1;
  }
  await browser.close();
} finally {
  server.kill();
}
