// The user's text: reloads, other tabs and links.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { browser, editorText, perform, run, scenario, textOf, waitForText, write } from "./user.js";

/** A link made as docs/playground.md says. */
const fragmentOf = (json) => `#v1=${deflateSync(JSON.stringify(json)).toString("base64url")}`;
const follow = (page, fragment) => page.evaluate((fragment) => (location.hash = fragment), fragment);

scenario("text and settings survive a reload, and a visit to another program", async (page) => {
  await write(page, "println 1");
  await page.select("#language", "l1");
  await page.click("#next");
  await page.click("#previous");
  await page.reload();
  assert.equal(await editorText(page), "println 1");
  assert.equal(await page.$eval("#language", (select) => select.value), "l1");
});

scenario("Reset and Delete can be undone", async (page) => {
  for (const button of ["#reset", "#delete"]) {
    await write(page, `"before ${button}"`);
    await page.click(button);
    assert.doesNotMatch(await editorText(page), new RegExp(button));
    await page.click("#notice button");
    assert.equal(await editorText(page), `"before ${button}"`);
    await page.click("#new");
  }
});

scenario("a second tab follows the first, so that neither overwrites the other", async (page) => {
  const other = await browser.visit({ context: page.browserContext() });
  await write(other, "'from-the-other-tab");
  await page.bringToFront();
  await waitForText(page, ".cm-content", "from-the-other-tab");
});

scenario(
  "without storage the page still works, and says that it saves nothing",
  async (page) => {
    assert.equal(await run(page, "(* 6 7)"), "42\n");
    assert.match(await textOf(page, "#notice"), /not saving your text/);
  },
  {
    prepare: (page) =>
      page.evaluateOnNewDocument(() => {
        Storage.prototype.setItem = () => {
          throw new DOMException("The storage is full", "QuotaExceededError");
        };
      }),
  },
);

scenario("a shared link carries the text and every setting", async (page) => {
  await write(page, '(val x (println "λ😀") (do x x (car input-lines)))');
  await page.select("#strategy", "name");
  await page.click("#input");
  await page.type("#stdin", "line");
  await page.click("#share");
  const link = await (await page.waitForSelector("#notice input")).evaluate((field) => field.value);
  const student = await browser.visit({ fragment: new URL(link).hash });
  await waitForText(student, ".cm-content", "λ😀");
  assert.equal(await perform(student, "#run"), "λ😀\nλ😀\nline\n");
  await student.browserContext().close();
});

scenario(
  "a link from the first version still opens",
  async (page) => {
    await waitForText(page, ".cm-content", "2147483647");
    assert.equal(await perform(page, "#run"), "-2147483648\n");
  },
  { fragment: "#v1=eJwVyUEKgCAQRuGryL_NjTVkdBvJQQIx0BGK6O6Ny--9F8K3YMfsyNO2rOTNZBwsciiph8T68vBx9dpUUjtbNKlBOD16C3PEKPEsSnw_9-wZAQ" },
);

scenario("a link leaves the user's text alone, and edits to it survive a reload", async (page) => {
  await page.click("#new");
  await write(page, "'mine");
  await follow(page, fragmentOf({ text: "'theirs" }));
  await waitForText(page, ".cm-content", "'theirs");
  await write(page, "'theirs-edited");
  await page.click("#notice button");
  assert.equal(await editorText(page), "'mine");
  await page.reload();
  const titles = await page.$$eval("#menu optgroup:first-child option", (options) => options.map(({ text }) => text));
  assert.deepEqual(titles, ["'mine", "'theirs-edited"]);
});

scenario("a bad link says what is wrong, and changes nothing", async (page) => {
  await write(page, "'mine");
  const links = [
    [fragmentOf({ text: "(+ 1 2)" }).slice(0, -6), "damaged"],
    ["#v2=AAAA", "newer playground"],
    [fragmentOf({ text: "1", language: "cobol" }), "damaged"],
    [fragmentOf({ text: " ".repeat(5 << 20) }), "too large"],
  ];
  for (const [fragment, message] of links) {
    await follow(page, fragment);
    await waitForText(page, "#notice", message);
    assert.equal(await editorText(page), "'mine");
  }
});

scenario("program text stays text in the menu, the output, reports, the table and the trace", async (page) => {
  const markup = "</script><u id=made>x</u>";
  await follow(page, fragmentOf({ text: `; ${markup}\n(val s (+ "${markup}" "") (do (println s) (error s)))` }));
  await waitForText(page, "#menu", markup);
  for (const button of ["#run", "#compare"]) {
    assert((await perform(page, button)).includes(markup));
    assert.equal(await page.$("#made"), null);
  }
  await page.click("#trace");
  const frame = await (await page.waitForSelector("iframe")).contentFrame();
  await waitForText(frame, "#source", markup);
  assert.equal(await frame.$("u"), null);
});
