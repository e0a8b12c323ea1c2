// What every browser test needs: the binary, Chromium, and a page that reports its own faults.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = process.env.BIGSTEP ?? join(root, "target/debug/bigstep");
export const folder = mkdtempSync(join(tmpdir(), "bigstep-browser-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Runs bigstep, which must exit with `status`, and returns what it printed. */
export function bigstep(args, { status = 0, input } = {}) {
  const run = spawnSync(binary, args, { cwd: root, encoding: "utf8", input, maxBuffer: 1 << 28 });
  assert.equal(run.status, status, run.error?.message ?? run.stderr);
  return run.stdout;
}

let files = 0;

/** Saves a document and returns its address. */
export function saved(text, extension = "html") {
  const path = join(folder, `${files++}.${extension}`);
  writeFileSync(path, text);
  return pathToFileURL(path).href;
}

/**
 * Opens `address` for test `t`, with Playwright's context `options`. The test fails on a console
 * error that is not `expected`, a dialog, or a request to any other origin.
 */
export async function open(t, address, { width = 1280, expected, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width, height: 800 }, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && !expected?.test(message.text()) && faults.push(message.text()));
  page.on("dialog", (dialog) => {
    faults.push(`a dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.route(
    (url) => url.origin !== new URL(address).origin,
    (route) => {
      faults.push(`a request to ${route.request().url()}`);
      return route.abort();
    },
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}
