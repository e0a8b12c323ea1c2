// Each view of `bigstep serve`, used as a student would.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { downloaded, fromMenu, go, play, press, serve, settled, textOf } from "./serving.js";
import { bigstep, open } from "./support.js";

const { address, stop } = await serve();
after(stop);

const LET = "(let x = 5 in (x := x + 3), {x -> 17}) => ?";
const VIEWS = ["Derive", "Check", "Build", "Language", "Grammar"];

test("Derive draws a program as it is typed, steps through it and downloads it", async (t) => {
  const page = await open(t, address);
  assert.match(await textOf(page, "#derive-verdict"), /Derived \{x -> 17\} in 6 judgments/);

  const program = page.getByLabel("Program or goal");
  await program.clear();
  await program.pressSequentially("y := x * ");
  assert.match(await textOf(page, "#derive-problems"), /expected/i);
  assert.equal(await page.locator("#derive-drawing.stale").count(), 1, "an old tree is not shown as current");
  await program.pressSequentially("2");
  await page.getByLabel("Memory").fill("{x -> 4}");
  assert.match(await textOf(page, "#derive-verdict"), /\{x -> 4, y -> 8\} in 4 judgments/);

  await press(page, "Step through");
  assert.equal(await page.locator("#derive .bs-step > .bs-text:visible").count(), 1);
  await press(page, "Next →");
  assert.equal(await page.locator("#derive .bs-step > .bs-text:visible").count(), 2);

  const written = bigstep(["derive", "-e", "y := x * 2", "-m", "{x -> 4}", "-f", "latex"]);
  assert.deepEqual(await fromMenu(page, "derive", "LaTeX"), { name: "derivation.tex", text: written });

  await page.locator("#derive-examples").selectOption("A program that is stuck");
  assert.match(await textOf(page, "#derive-verdict"), /Stuck x is unset/);
  await page.getByRole("combobox", { name: "Language" }).selectOption("simp-steps");
  assert.match(await textOf(page, "#derive-verdict"), /Finished \{x -> 17\} after \d+ steps/);
});

test("an endless program leaves the page responsive", async (t) => {
  const page = await open(t, address);
  await page.getByLabel("Program or goal").fill("while true do x := x + 1 od");
  assert.match(await textOf(page, "#derive-verdict"), /Out of fuel/);
  await page.getByLabel("Program or goal").fill("while true do x := x * x od");
  assert.match(await textOf(page, "#derive-verdict"), /digits/);
  await page.getByLabel("Program or goal").fill("x := 1");
  assert.match(await textOf(page, "#derive-verdict"), /Derived \{x -> 1\}/);
});

test("Check marks an error in the text and in the tree, and each finds the other", async (t) => {
  const page = await open(t, `${address}#check`);
  const editor = page.getByLabel("Your derivation");
  await settled(page);
  await editor.clear();
  await editor.pressSequentially("(y := 2 + 3, {}) => {y -> 6}\n  (2 + 3, {}) => 6\n  (2, {}) => 2\n(3, {}) => 3");
  assert.match(await textOf(page, "#check-verdict"), /Invalid 1 error in 4 judgments/);
  assert.match(await textOf(page, "#check-problems"), /^Line 2 .*should be 5/);
  assert.match(await textOf(page, '#check .mirror > [data-tone="wrong"]'), /^ {2}\(2 \+ 3, \{\}\) => 6$/);

  const wrong = page.locator("#check .bs-step.bs-wrong");
  await wrong.locator("> .bs-text").click();
  const selection = () => editor.evaluate((area) => document.activeElement === area && area.value.slice(area.selectionStart, area.selectionEnd));
  assert.match(await selection(), /6$/);
  await page.keyboard.press("Control+End");
  assert.match(await textOf(page, "#check .pointed > .bs-text"), /^\(3, /);
  await page.locator("#check-problems button").click();
  assert.match(await wrong.getAttribute("class"), /pointed/);

  await editor.fill((await editor.inputValue()).replaceAll("6", "?"));
  assert.match(await textOf(page, "#check-verdict"), /Incomplete/);
  await press(page, "Hint");
  assert.match(await page.locator("#check-notes p").textContent(), /At line 2.*⇓ 5/);
  await editor.fill((await editor.inputValue()).replaceAll("?", "5"));
  assert.match(await textOf(page, "#check-verdict"), /Valid 4 judgments/);
  await page.getByLabel("Goal to prove").fill("(y := 1, {}) => ?");
  assert.match(await textOf(page, "#check-verdict"), /Invalid/);
});

test("Check opens a file in UTF-16 and saves it again", async (t) => {
  const page = await open(t, `${address}#check`);
  await settled(page);
  const buffer = Buffer.from("\ufeff(x := 1, {}) ⇓ {x ↦ 1}\r\n  (1, {}) ⇓ 1\r\n", "utf16le");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open…")]);
  await chooser.setFiles({ name: "p1.drv", mimeType: "text/plain", buffer });
  await page.locator("#check-verdict", { hasText: "Valid 2 judgments" }).waitFor();
  assert.equal((await downloaded(page, () => press(page, "Save .drv"))).text, "(x := 1, {}) ⇓ {x ↦ 1}\n  (1, {}) ⇓ 1\n");
});

test("Build makes the tree of a let by clicks, with a wrong turn and a reload in the middle", async (t) => {
  const page = await open(t, address);
  await press(page, "Build it yourself");
  await page.locator("#build .goal").click();
  await play(page, "Let", "Num", "= 5");
  assert.equal(await textOf(page, "#build .goal"), "(x := x + 3, {x ↦ 5}) ⇓ ?");

  await play(page, "Seq");
  assert.match(await textOf(page, "#build-notes"), /Seq does not fit: x := x \+ 3 does not have the form C; C'/);
  await play(page, "Assign", "BinOp");
  await page.locator("#build .goal", { hasText: "(3, " }).click();
  await play(page, "Num", "= 3");

  const tree = await textOf(page, "#build .bs-tree");
  await page.reload();
  assert.equal(await textOf(page, "#build .bs-tree"), tree);
  await press(page, "Undo");
  assert.notEqual(await textOf(page, "#build .bs-tree"), tree);
  await press(page, "Redo");
  assert.equal(await textOf(page, "#build .bs-tree"), tree);

  await press(page, "Hint");
  assert.doesNotMatch(await page.locator("#build-notes p").textContent(), /Ident/);
  await press(page, "Hint");
  assert.equal(await page.locator("#build-notes p").nth(1).textContent(), "Use Ident");
  await play(page, "Ident", "= 5");
  assert.equal(await textOf(page, "#build .bs-tree .bs-condition"), "5 + 3 = ?");
  await play(page, "= 8", "= {x -> 8}", "= {x -> 8}");
  assert.match(await textOf(page, "#build-notes"), /x is local to the let/);
  await play(page, "{x -> 17}", "Fill in");
  assert.match(await textOf(page, "#build-verdict"), /Valid 6 judgments/);

  const { text } = await downloaded(page, () => press(page, "Save .drv"));
  assert.equal(JSON.parse(bigstep(["check", "-", "--goal", LET, "--json"], { input: text })).judgments, 6);

  await press(page, "Another one like this");
  await page.locator("#build-verdict", { hasText: "0 of 1 goal" }).waitFor();
  const goal = await page.getByLabel("Goal", { exact: true }).inputValue();
  const rules = (outline) => outline.match(/by \S+/g);
  assert.ok(!text.startsWith(goal.slice(0, -1)), goal);
  assert.deepEqual(rules(bigstep(["derive", "-e", goal, "-f", "outline"])), rules(text));
});

test("Build works by keyboard alone", async (t) => {
  const page = await open(t, `${address}#build?goal=x := 1`);
  await settled(page);
  const choose = async (name) => {
    const isThere = () => page.getByRole("button", { name, exact: true }).evaluate((one) => one === document.activeElement);
    for (let presses = 0; !(await isThere()); presses++) {
      assert.ok(presses < 30, `Tab reaches ${name}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    await settled(page);
  };
  await choose("Assign");
  await choose("Num");
  for (const keys of ["1\n", "{x -> 1}\n"]) {
    await page.keyboard.type(keys);
    await settled(page);
  }
  assert.match(await textOf(page, "#build-verdict"), /Valid 2 judgments/);
  await page.keyboard.press("Control+z");
  assert.match(await textOf(page, "#build-verdict"), /1 of 2 goals/);
});

test("Tab passes an editor, indents once one is typed in, and leaves after Escape", async (t) => {
  const page = await open(t, `${address}#check?text=a`);
  const editor = page.getByLabel("Your derivation");
  const hasFocus = () => editor.evaluate((area) => area === document.activeElement);
  await settled(page);
  await editor.focus();
  await page.keyboard.press("Tab");
  assert.equal(await hasFocus(), false);
  await editor.focus();
  for (const key of ["End", "Enter", "Tab", "b", "Enter", "c", "Enter", "Shift+Tab", "d", "Escape", "Tab"]) await page.keyboard.press(key);
  assert.deepEqual([await editor.inputValue(), await hasFocus()], ["a\n  b\n  c\nd", false]);
});

test("Language lints an edit, draws its rules, and the other views use it", async (t) => {
  const page = await open(t, `${address}#language`);
  const editor = page.getByLabel("Language file");
  assert.match(await textOf(page, "#language-verdict"), /No problems simp has 20 rules/);
  const start = "language twice\nextends simp\nsyntax\n  C += twice C end\n";
  await editor.fill(start);
  assert.match(await textOf(page, "#language-problems"), /^Line 4 .*twice C end/);
  await editor.fill(`${start}rule Twice\n  (C; C, m) => m'\n  ---\n  (twice C, m) => m'\n`);
  assert.match(await textOf(page, "#language-problems"), /^Line 8 /);
  await editor.fill((await editor.inputValue()).replace("(twice C,", "(twice C end,"));
  assert.match(await textOf(page, "#language-verdict"), /No problems twice has 21 rules/);
  assert.match(await textOf(page, "#language-drawing .bs-label"), /by Twice/);

  await go(page, "Derive");
  await page.getByLabel("Program or goal").fill("twice x := x + 1 end");
  assert.match(await textOf(page, "#derive-verdict"), /Derived \{x -> 19\}/);
  await page.reload();
  await press(page, "Build it yourself");
  await play(page, "Twice");
  assert.match(await textOf(page, "#build .goal"), /^\(x := x \+ 1; x := x \+ 1, /);
  assert.equal(await textOf(page, "#language-choice option:checked"), "twice (edited)");
});

test("Grammar shows trees, steps through both traces and reports", async (t) => {
  const page = await open(t, `${address}#grammar`);
  assert.equal(await textOf(page, ".reading h2"), "Tree 1: 1 + (1 * 0)|Tree 2: (1 + 1) * 0");
  await page.getByRole("button", { name: "Step through" }).last().click();
  for (let step = 0; step < 5; step++) await press(page, "Next →");
  assert.match(await textOf(page, 'tr[data-when="now"]'), /^E \+ E\* 0.*reduce/);
  assert.equal(await page.locator('.parse-tree g:not([data-when="future"])').count(), 6);

  await page.locator("#grammar-examples").selectOption("Fit for recursive descent");
  await page.getByRole("radio", { name: "Recursive descent" }).check();
  await settled(page);
  await page.getByRole("slider").press("End");
  assert.match(await textOf(page, 'tr[data-when="now"]'), /^accept/);
  assert.equal(await page.locator('.parse-tree g:not([data-when="past"])').count(), 0);
  await page.getByLabel("Text to parse").fill("{ x = ; }");
  assert.match(await textOf(page, "#grammar-verdict"), /Rejected expected/);
  assert.equal(await textOf(page, "#grammar mark"), ";");

  await page.getByRole("radio", { name: "Report" }).check();
  assert.match(await textOf(page, "#grammar-verdict"), /It is LL\(1\)/);
  assert.match(await textOf(page, "#grammar-drawing"), /FIRST/);
  assert.equal(JSON.parse((await fromMenu(page, "grammar", "JSON")).text).classes.ll1, true);
});

test("markup that is typed, or comes in a link, stays text", async (t) => {
  const markup = '<img src=x id=planted onerror="alert(1)"></textarea><script>alert(2)</script>';
  const page = await open(t, `${address}#derive?${new URLSearchParams({ language: markup, program: markup })}`);
  const fields = {
    Derive: { "#derive-program": `x := 1 ${markup}`, "#derive-memory": markup },
    Check: { "#check-text": `(x := 1, {}) => {x -> 1} by ${markup}\n  ${markup} => 1` },
    Build: { "#build-answer-0": markup, "#build-goal": markup },
    Language: { "#language-source": `language x\nextends simp\nsyntax\n  E += "<img/id=planted>" E "</ul>"\n# ${markup}\n` },
    Grammar: { "#grammar-text": "S -> '<img/id=planted>' | '</svg>' S", "#grammar-input": "</svg> <img/id=planted>" },
  };
  for (const view of VIEWS) {
    await go(page, view);
    if (view === "Build") await play(page, "Let", "Num");
    for (const [selector, text] of Object.entries(fields[view])) {
      await page.locator(selector).fill(text);
      if (selector.includes("answer")) await press(page, "Fill in");
      await settled(page);
      assert.equal(await page.locator("#planted, main script, main img").count(), 0, selector);
    }
    if (view === "Derive") await page.locator("#derive-examples").selectOption("A loop");
    if (!["Derive", "Build"].includes(view)) assert.match(await textOf(page, `#${view.toLowerCase()}-drawing`), /<img/, view);
  }
  assert.match(await textOf(page, "#earlier button"), /<img src=x/);
});

test("on a phone, only the wrong step's label is coloured as wrong", async (t) => {
  const page = await open(t, `${address}#check`, { width: 360 });
  await settled(page);
  const [root, ...premises] = await page.locator("#check .bs-label").evaluateAll((labels) => labels.map((label) => getComputedStyle(label).color));
  assert.deepEqual([premises.length, premises.includes(root)], [5, false]);
});

test("no view is wider than a phone, and each follows a dark setting", async (t) => {
  const page = await open(t, `${address}#derive?program=while x > 0 do x := x - 1 od&memory={x -> 3}`, { width: 320, colorScheme: "dark" });
  for (const view of VIEWS) {
    await go(page, view);
    if (view === "Build") await play(page, "Let", "Num", "= 5", "Assign", "BinOp");
    assert.ok(await page.locator(".drawing:visible > *").count(), `${view} starts with an example`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, view);
    const paper = await page.locator(".card:visible").first().evaluate((card) => getComputedStyle(card).backgroundColor);
    assert.ok(paper.match(/\d+/g).every((channel) => channel < 60), paper);
  }
});
