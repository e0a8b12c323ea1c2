// Work on the page of `bigstep serve` is not lost: links, storage, a stopped server, and assignments.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { downloaded, go, play, press, serve, settled, textOf } from "./serving.js";
import { bigstep, folder, open, root } from "./support.js";

const { address, stop } = await serve();
after(stop);
const frozen = JSON.parse(readFileSync(join(root, "tests/frozen/page-1.json"), "utf8"));

async function copiedLink(page) {
  await press(page, "Copy link");
  await page.getByText("Link copied").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

test("a link carries the work, and the language that it is in, to another browser", async (t) => {
  const page = await open(t, `${address}#language`, { permissions: ["clipboard-read", "clipboard-write"] });
  await settled(page);
  await page.getByLabel("Language file").fill("language mine\nextends simp\nrule Idle\n  (skip, m) => m\n");
  await go(page, "Build");
  await page.getByLabel("Goal", { exact: true }).fill("skip; é := 1 + 1 # 100% & more");
  await play(page, "Seq", "Idle", "= {}");
  const other = await open(t, await copiedLink(page));
  assert.equal(await textOf(other, "#build .bs-tree"), await textOf(page, "#build .bs-tree"));
  assert.match(await textOf(other, "#build .bs-tree"), /by Idle/);
});

test("links of version 1 keep their meaning, and later ones are refused", async (t) => {
  const links = { ...frozen.links, "build?goal=skip&moves=%5B7%2C%7B%7D%5D": "0 of 1 goal" };
  for (const [link, verdict] of Object.entries(links)) assert.match(await textOf(await open(t, `${address}#${link}`), ".verdict:visible"), new RegExp(verdict), link);
  const page = await open(t, `${address}#derive?v=2&program=skip`);
  assert.match(await textOf(page, "#toast"), /newer bigstep/);
  assert.match(await textOf(page, "#derive-verdict"), /6 judgments/);
});

test("work that version 1 stored is still there", async (t) => {
  const localStorage = Object.entries(frozen.storage).map(([name, value]) => ({ name, value: JSON.stringify(value) }));
  const page = await open(t, address, { storageState: { cookies: [], origins: [{ origin: new URL(address).origin, localStorage }] } });
  assert.match(await textOf(page, "#derive-verdict"), /kept -> 41/);
  for (const [view, verdict] of Object.entries({ Check: /Invalid/, Build: /Valid/, Language: /mine has/, Grammar: /2 trees/ })) {
    await go(page, view);
    assert.match(await textOf(page, ".verdict:visible"), verdict);
  }
  await page.getByText("Earlier work", { exact: true }).click();
  await page.getByRole("button", { name: "Derive: older := 7" }).click();
  await page.locator("#derive-verdict", { hasText: "older -> 7" }).waitFor();
});

test("work that an example, a link or another tab displaces can be had back", async (t) => {
  const page = await open(t, address);
  const program = page.getByLabel("Program or goal");
  const restore = async (title) => {
    await page.getByText("Earlier work", { exact: true }).click();
    await page.getByRole("button", { name: `Derive: ${title}` }).click();
    await page.locator("#derive-verdict", { hasText: title.replace(":=", "->") }).waitFor();
  };
  await program.fill("mine := 1");
  await page.reload();
  assert.match(await textOf(page, "#derive-verdict"), /mine -> 1/, "a reload straight after typing keeps the last key");
  await page.locator("#derive-examples").selectOption("A loop");
  await restore("mine := 1");
  await program.fill("mine := 2");
  await page.goto(`${address}#derive?program=theirs := 3`);
  await page.locator("#derive-verdict", { hasText: "theirs -> 3" }).waitFor();
  await restore("mine := 2");

  const tab = await page.context().newPage();
  await tab.goto(address);
  assert.match(await textOf(tab, "#derive-verdict"), /mine -> 2/, "a new tab starts from the stored work");
  await tab.getByLabel("Program or goal").fill("tab := 4");
  await tab.close();
  await page.reload();
  assert.match(await textOf(page, "#derive-verdict"), /mine -> 2/);
  await program.fill("mine := 5");
  await restore("tab := 4");
});

test("work goes on while the server is stopped, and is drawn when it is back", async (t) => {
  let server = await serve();
  t.after(() => server.stop());
  const page = await open(t, `${server.address}#check`, { expected: /ERR_CONNECTION_(REFUSED|RESET)/ });
  await settled(page);
  await server.stop();
  await page.getByLabel("Your derivation").fill("(skip, {}) => {}");
  await page.getByText("The server has stopped").waitFor();
  assert.equal((await downloaded(page, () => page.locator("#check-save").click())).text, "(skip, {}) => {}");

  server = await serve(["--port", new URL(server.address).port]);
  assert.match(await textOf(page, "#check-verdict"), /Valid 1 judgment/);
  assert.equal(await page.getByText("The server has stopped").isVisible(), false);
  const later = await page.context().newPage();
  await later.goto(server.address);
  assert.match(await textOf(later, "#check-verdict"), /Valid 1 judgment/);
});

test("a browser that stores nothing says so, and the address still holds the work", async (t) => {
  const page = await open(t, address);
  await page.addInitScript(() => {
    localStorage.clear();
    sessionStorage.clear();
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await page.reload();
  await page.getByLabel("Program or goal").fill("kept := 1");
  await page.getByText("not storing your work").waitFor();
  await page.waitForURL(/kept/);
  await page.reload();
  assert.match(await textOf(page, "#derive-verdict"), /kept -> 1/);
});

test("an assignment's problems are offered, and grade gives full marks to what is saved", async (t) => {
  const assignment = join(folder, "homework.ron");
  writeFileSync(join(folder, "course.lang"), "language course\nextends simp\n");
  writeFileSync(
    assignment,
    `Assignment(title: "Homework <b>9</b>", language: "course.lang", labels_required: true, problems: [
      Problem(id: "p1", points: 4, task: Derive(goal: "x := 1"), variants: {"Kim": Derive(goal: "x := 2")}),
      Problem(id: "p2", points: 2, task: FillIn(tree: "(1 + 2, {}) => ? by BinOp\\n  (1, {}) => 1 by Num\\n  ?")),
      Problem(id: "p3", points: 1, task: Evaluate(goal: "y := 6 * 7")),
    ])`,
  );
  bigstep(["serve", assignment, "--student", "nobody"], { status: 2 });
  const server = await serve(["--port", "0", assignment, "--student", "kim"]);
  t.after(server.stop);
  const page = await open(t, server.address);
  const submissions = join(folder, "class");
  mkdirSync(join(submissions, "kim"), { recursive: true });
  const handIn = async () => {
    const { name, text } = await downloaded(page, () => press(page, "Save .drv"));
    writeFileSync(join(submissions, "kim", name), text);
  };
  const choose = async (id) => {
    await page.getByRole("link", { name: id }).click();
    await page.locator('#assignment [aria-current="true"]', { hasText: id }).waitFor();
  };

  assert.equal(await textOf(page, "#assignment h2"), "Homework <b>9</b>");
  await play(page, "Assign", "Num", "= 2", "= {x -> 2}");
  await handIn();
  await choose("p2");
  const editor = page.getByLabel("Your derivation");
  await editor.fill((await editor.inputValue()).replace("?", "3").replace("?", "(2, {}) => 2"));
  assert.match(await textOf(page, "#check-verdict"), /Invalid/, "the assignment asks for labels");
  await editor.fill(`${(await editor.inputValue()).trimEnd()} by Num`);
  await handIn();
  await choose("p3");
  assert.match(await textOf(page, "#assignment pre"), /6 \* 7/);
  await page.getByLabel("Your answer").fill("{y -> 42}");
  await handIn();
  assert.equal(await page.locator("#assignment .tick").count(), 2);
  await choose("p1");
  assert.match(await textOf(page, "#build-verdict"), /Valid/, "each problem keeps its own work");

  bigstep(["grade", assignment, submissions, "-o", join(folder, "grades")]);
  assert.match(readFileSync(join(folder, "grades/grades.csv"), "utf8"), /^kim,4,2,1,7\r?$/im);
});
