import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bigstep, open, root, saved } from "./support.js";

const gallery = readdirSync(join(root, "examples/gallery")).filter((name) => name.endsWith(".simp"));
const drawn = (name, ...flags) => bigstep(["derive", `examples/gallery/${name}`, "-f", "html", ...flags]);
const judgment = (page, text) => page.locator(".bs-step > .bs-text", { hasText: text }).first();

/** Runs in the page: every fault in where its text lies. */
function layoutFaults() {
  const faults = [];
  const boxes = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    const owner = parent.closest(".bs-text, .bs-label, .bs-part-name, dt, dd");
    if (!owner || parent.closest(".bs-spoken") || !walker.currentNode.data.trim()) continue;
    const size = parseFloat(getComputedStyle(parent).fontSize);
    if (size < 32 / 3 - 0.01 && !parent.closest("sub, sup")) faults.push(`under 8 pt: ${owner.textContent}`);
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    for (const { left, right, top, bottom } of range.getClientRects()) {
      // A font's box is taller than its letters.
      const middle = (top + bottom) / 2;
      boxes.push({ owner, left, right, top: middle - size / 2, bottom: middle + size / 2 });
      if (left < 0 || right > innerWidth) faults.push(`off the page: ${owner.textContent}`);
    }
  }
  if (boxes.length === 0) faults.push("nothing is drawn");
  boxes.sort((a, b) => a.top - b.top);
  boxes.forEach((a, index) => {
    for (let next = index + 1; next < boxes.length && boxes[next].top < a.bottom - 1; next++) {
      const b = boxes[next];
      if (a.owner !== b.owner && a.left < b.right - 1 && b.left < a.right - 1) {
        faults.push(`overlap: ${a.owner.textContent} and ${b.owner.textContent}`);
      }
    }
  });
  for (const element of [document.documentElement, ...document.querySelectorAll(".bs-scroll, .bs-rules")]) {
    if (element.scrollWidth > element.clientWidth + 1) faults.push(`scrolls sideways: ${element.textContent.slice(0, 80)}`);
  }
  return faults.slice(0, 5);
}

test("nothing overlaps, is cut off or is too small, at 1280 and 400 pixels", async (t) => {
  const pages = [
    ...gallery.map((name) => [name, drawn(name)]),
    ["rules", bigstep(["rules", "-f", "html"])],
    ["labels on the left", drawn("gcd.simp", "--labels", "left")],
    ["worksheet", drawn("conditional.simp", "--blank=both")],
    ["stuck", bigstep(["derive", "-e", "(let x = 1 in skip); y := x", "-f", "html"], { status: 1 })],
  ];
  const page = await open(t, saved(pages[0][1]));
  for (const [name, html] of pages) {
    await page.goto(saved(html));
    for (const width of [1280, 400]) {
      await page.setViewportSize({ width, height: 800 });
      assert.deepEqual(await page.evaluate(layoutFaults), [], `${name} at ${width}`);
    }
  }
});

test("the check for overlap notices one", async (t) => {
  const page = await open(t, saved(drawn("let.simp")));
  await page.addStyleTag({ content: ".bs-label { translate: -3em 0.8em }" });
  assert.match((await page.evaluate(layoutFaults)).join(), /overlap/);
});

test("without scripts, premises stand over their conclusion", async (t) => {
  const page = await open(t, saved(drawn("let.simp")), { javaScriptEnabled: false });
  assert.equal(await page.locator(".bs-step:visible").count(), 6);
  assert.equal(await page.locator("button").count(), 0);
  const premise = await judgment(page, "(x + 3,").boundingBox();
  const conclusion = await judgment(page, "let x").boundingBox();
  assert.ok(premise.y + premise.height <= conclusion.y);
});

for (const width of [1280, 400]) {
  test(`a subtree folds by mouse and by key at ${width}`, async (t) => {
    const page = await open(t, saved(drawn("let.simp")), { width });
    const visible = () => page.locator(".bs-step:visible").count();
    const sum = judgment(page, "(x + 3,");
    await sum.hover();
    const fold = sum.locator("xpath=../button");
    await fold.click();
    assert.equal(await visible(), 4);
    assert.equal(await fold.getAttribute("aria-expanded"), "false");
    assert.deepEqual(await page.evaluate(layoutFaults), []);
    await sum.press("f");
    assert.equal(await visible(), 6);
  });

  test(`stepping shows goals, then results, and nothing moves at ${width}`, async (t) => {
    const page = await open(t, saved(drawn("let.simp", "--steps")), { width });
    const places = () =>
      page.$$eval(".bs-text", (texts) => texts.map((text) => text.getBoundingClientRect()).map((box) => [box.x + scrollX, box.y + scrollY]));
    const before = await places();
    const seen = [];
    for (let step = 0; step < 13; step++) {
      seen.push((await page.locator(".bs-status .bs-spoken").textContent()).trim());
      if (step === 0) {
        assert.equal(await page.locator(".bs-step:visible").count(), 1);
        assert.equal(await page.locator(".bs-result:visible").count(), 0);
      }
      await page.keyboard.press("ArrowRight");
      assert.deepEqual(await places(), before);
    }
    assert.deepEqual(
      seen.map((text) => text.replace(/, \{.*\}\) ⇓/, ") ⇓")),
      [
        "(let x = 5 in x := x + 3) ⇓ ?", "(5) ⇓ ?", "(5) ⇓ 5", "(x := x + 3) ⇓ ?", "(x + 3) ⇓ ?", "(x) ⇓ ?", "(x) ⇓ 5",
        "(3) ⇓ ?", "(3) ⇓ 3", "5 + 3 = 8", "(x + 3) ⇓ 8", "(x := x + 3) ⇓ {x ↦ 8}", "(let x = 5 in x := x + 3) ⇓ {x ↦ 17}",
      ],
    );
    assert.equal(await page.locator(".bs-result:visible").count(), 6);
    await page.getByRole("button", { name: "Back" }).click();
    assert.equal(await page.locator(".bs-result:visible").count(), 5);
  });
}

test("stepping and folding follow citations into their parts", async (t) => {
  const page = await open(t, saved(drawn("factorial.simp")));
  const hidden = () => page.locator(".bs-text:not(:visible), .bs-result:not(:visible), .bs-legend > :not(:visible)").count();
  const parts = await page.locator(".bs-part").count();
  assert.ok(parts > 2);
  await page.getByRole("button", { name: "Step through" }).click();
  assert.equal(await page.locator(".bs-text:visible").count(), 1);
  await page.keyboard.press("End");
  assert.equal(await hidden(), 0);
  await page.keyboard.press("Escape");
  await page.locator(".bs-text").first().press("f");
  assert.equal(await page.locator(".bs-part:visible").count(), 1);
  await page.keyboard.press("f");
  assert.equal(await page.locator(".bs-part:visible").count(), parts);
});

test("a step shows its rule, its values and what it changed", async (t) => {
  const page = await open(t, saved(drawn("let.simp")));
  await judgment(page, /^\(x := x \+ 3/).click();
  const panel = await page.getByRole("region", { name: "The selected step" }).textContent();
  for (const expected of ["(I := E, m) ⇓ m[I ← V]", "Assign", "E= x + 3", "V= 8", "x was 5 and is now 8"]) {
    assert.ok(panel.includes(expected), `${expected} in ${panel}`);
  }
  await page.keyboard.press("Escape");
  assert.ok(await page.locator(".bs-panel").isHidden());
});

test("a screen reader meets each conclusion, its rule, then its premises", async (t) => {
  const page = await open(t, saved(drawn("let.simp")));
  assert.match(await page.locator(".bs-tree").ariaSnapshot(), /listitem:\s+- .*let x = 5[^]*by Let[^]*- list:[^]*by Num[^]*by Assign/);
});

test("it is light or dark on screen, and prints dark on light within A4", async (t) => {
  const page = await open(t, saved(drawn("gcd.simp")), { colorScheme: "dark" });
  const red = (property) => page.evaluate((name) => Number(getComputedStyle(document.body)[name].match(/\d+/)[0]), property);
  assert.ok((await red("color")) > 200 && (await red("backgroundColor")) < 50);
  await page.emulateMedia({ media: "print" });
  await page.setViewportSize({ width: 703, height: 1030 });
  assert.ok((await red("color")) < 50);
  assert.equal(await page.locator("button:visible").count(), 0);
  assert.deepEqual(await page.evaluate(layoutFaults), []);
});

test("a fragment works under a strict content security policy", async (t) => {
  const asset = (name) => saved(readFileSync(join(root, "reports/assets", `figure.${name}`)), name);
  const head = `<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src file:; script-src file:">
    <link rel="stylesheet" href="${asset("css")}"><script src="${asset("js")}"></script>`;
  const page = await open(t, saved(`<!doctype html>${head}${drawn("let.simp", "--fragment")}`));
  await page.getByRole("button", { name: "Next" }).click();
  assert.equal(await page.locator(".bs-step:visible").count(), 1);
});

test("markup in a title stays text in HTML and SVG", async (t) => {
  const markup = "</title><b id=made>&amp;";
  for (const format of ["html", "svg"]) {
    const page = await open(t, saved(bigstep(["derive", "-e", "skip", "-f", format, "--title", markup]), format));
    assert.equal(await page.locator("#made, parsererror").count(), 0);
    assert.equal(await page.title(), markup);
  }
});

test("an SVG draws its letters itself, within its edges", async (t) => {
  const page = await open(t, saved(bigstep(["derive", "examples/gallery/gcd.simp", "-f", "svg"]), "svg"));
  const { letters, outside, inViewerFont } = await page.evaluate(() => {
    const edge = document.documentElement.getBoundingClientRect();
    const boxes = Array.from(document.querySelectorAll("use"), (use) => use.getBoundingClientRect());
    const bad = (box) => box.width === 0 || box.left < edge.left || box.right > edge.right || box.top < edge.top || box.bottom > edge.bottom;
    return { letters: boxes.length, outside: boxes.filter(bad).length, inViewerFont: document.querySelectorAll("text:not([fill-opacity='0'])").length };
  });
  assert.ok(letters > 1000);
  assert.deepEqual({ outside, inViewerFont }, { outside: 0, inViewerFont: 0 });
});
