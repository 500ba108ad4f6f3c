// Editing, running and tracing.

import assert from "node:assert/strict";
import { editorText, perform, press, run, scenario, textOf, waitForText, write } from "./user.js";

scenario("the page opens on the tour, which can be walked to its end", async (page) => {
  assert.equal(await perform(page, "#run"), "3\n");
  while ((await textOf(page, "#next")) === "Next") {
    await page.click("#next");
    await perform(page, "#run");
    assert.match(await textOf(page, "#status"), /^Finished/);
  }
  await page.click("#next");
  assert(await page.$("#lesson[hidden]"));
  assert(await page.$(".cm-focused .cm-placeholder"));
});

scenario("the settings and the input reach the run", async (page) => {
  await page.click("#input");
  await page.type("#stdin", "é\n");
  await page.select("#strategy", "name");
  assert.equal(await run(page, "(val x (do (println (car input-lines)) 1) (+ x x))"), "é\né\n2\n");
  await page.select("#language", "orange");
  assert.equal(await run(page, "(+ 9223372036854775807 1)"), "Num 9223372036854775808\n");
  await page.click("#course");
  assert.equal(await perform(page, "#run"), "Num (-9223372036854775808)\n");
});

scenario("problems are underlined as they are typed, and reports are drawn in colour", async (page) => {
  await write(page, '(list "😀" nope)');
  assert.equal(await (await page.waitForSelector(".cm-lintRange")).evaluate((mark) => mark.textContent), "nope");
  assert.match(await run(page, "(/ 1 0)"), /╭─\[ program.smm:1:1 \]/);
  assert.match(await textOf(page, ".report .red"), /DivisionByZero/);
});

scenario("forms are highlighted, and a bracket in a string is not matched", async (page) => {
  await write(page, '(if 1 "(" 2)');
  await waitForText(page, ".cm-content .magenta", "if");
  await page.waitForSelector(".cm-line > .cm-matchingBracket:first-child");
});

scenario("Format can be undone, and leaves a broken program alone", async (page) => {
  await write(page, "( +  1   2 )");
  await perform(page, "#format");
  assert.equal(await editorText(page), "(+ 1 2)\n");
  await page.focus(".cm-content");
  await press(page, "Control", "z");
  assert.equal(await editorText(page), "( +  1   2 )");
  await write(page, "( + 1");
  assert.match(await perform(page, "#format"), /ParseError/);
  assert.equal(await editorText(page), "( + 1");
});

scenario("output shows while the program runs on, and Stop ends it", async (page) => {
  await write(page, "(def (count n) (if n (do (println n) (count (- n 1))) 'last)) (count 500) (length (from 0))");
  await page.click("#run");
  await waitForText(page, "#output", "2\n1\nlast\n");
  await page.click("#stop");
  await waitForText(page, "#status", "Stopped");
  assert.equal(await run(page, "(* 6 7)"), "42\n");
});

scenario("a runaway program ends in a clear message, and the next run works", async (page) => {
  const runaways = [
    ["(def (go n) (do (println n) (go (+ n 1)))) (go 0)", /165,?6\d\d\n[^]*the output limit of 1M was reached/],
    ['(def (go) (do (print "x") (go))) (go)', /the output limit of 1M was reached/],
    ["(def (go n) (+ 1 (go n))) (go 0)", /the memory limit of 512M was reached/],
    ["(def (go l) (do l (go (cons 1 l)))) (go nil)", /the memory limit of 512M was reached/],
    ['(def (go s) (do s (go (+ s s)))) (go "ab")', /the memory limit of 512M was reached/],
    [`${"(+ 1 ".repeat(19_000)}0${")".repeat(19_000)}`, /nests too deeply for the browser/],
    ['(import "other.smm")', /no files to import/],
  ];
  for (const [text, message] of runaways) {
    assert.match((await run(page, text)).slice(-2000), message);
    assert.equal(await run(page, "(* 6 7)"), "42\n");
  }
});

scenario("the trace is stepped through and closed with the keyboard alone", async (page) => {
  await write(page, "(def (square x) (* x x)) (square (+ 1 2))");
  await press(page, "Control", "Shift", "Enter");
  const frame = await (await page.waitForSelector("#trace-view[open] iframe")).contentFrame();
  await waitForText(frame, "#counter", "0 / 5");
  await frame.waitForFunction(() => document.hasFocus());
  await press(page, "ArrowRight");
  await waitForText(frame, "#narration", "stands for");
  await press(page, "Escape");
  await page.waitForSelector("#trace-view:not([open])");
  await page.waitForSelector(".cm-content:focus");
  await press(page, "Tab");
  assert.equal(await page.$(".cm-content:focus"), null);
});

scenario("the strategies stand side by side, each with the input", async (page) => {
  await page.click("#input");
  await page.type("#stdin", "4");
  await write(page, "(def (spin) (spin)) ((lambda (a b) (+ a a)) (parse-int (car input-lines)) (spin))");
  await perform(page, "#compare");
  const rows = await page.$$eval(".strategies tr", (rows) => rows.map((row) => [...row.cells].slice(1).map((cell) => cell.textContent)));
  assert.deepEqual(rows.slice(0, 3), [["by need", "by name", "by value"], ["1", "2", "1"], ["0", "0", "1"]]);
  assert.match(rows.at(-1).join("|"), /^8\|8\|does not end/);
  await page.click(".strategies tbody tr:last-child button");
  assert.equal(await page.evaluate(() => getSelection().toString()), "(spin)");
});

scenario("a page that has loaded needs no network", async (page) => {
  await perform(page, "#run");
  await page.setOfflineMode(true);
  assert.equal(await run(page, "(* 6 7)"), "42\n");
});

scenario(
  "nothing is wider than a phone",
  async (page) => {
    for (const button of ["#run", "#compare"]) {
      await write(page, `(val long (/ 1 0) (+ long ${"1".repeat(80)}))`);
      await perform(page, button);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    }
  },
  { width: 320, height: 640 },
);
