// What a user does on the page, and sees there.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch } from "./browser.js";

export const browser = await launch();
after(browser.close);

/** A test on a fresh visit, during which the page must log no error and make no outside request. */
export function scenario(name, steps, options) {
  test(name, async () => {
    const page = await browser.visit(options);
    await steps(page);
    assert.deepEqual(page.problems, []);
    await page.browserContext().close();
  });
}

export const textOf = (page, selector) => page.$eval(selector, (element) => element.textContent);
export const editorText = (page) => page.$$eval(".cm-line", (lines) => lines.map((line) => line.textContent).join("\n"));

export const waitForText = (page, selector, text) =>
  page.waitForFunction((selector, text) => document.querySelector(selector)?.textContent.includes(text), {}, selector, text);

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.down(key);
  for (const key of keys.reverse()) await page.keyboard.up(key);
}

/** Replaces the editor's text, as a paste would. */
export async function write(page, text) {
  await page.focus(".cm-content");
  await press(page, "Control", "a");
  await page.$eval(".cm-content", (content, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

/** Clicks a button, waits until its work is done, and returns the output. */
export async function perform(page, button) {
  await page.click(button);
  await page.waitForSelector("body:not(.busy)");
  return textOf(page, "#output");
}

export async function run(page, text) {
  await write(page, text);
  return perform(page, "#run");
}
