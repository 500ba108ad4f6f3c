// Runs the case files, the lessons and the examples on the WebAssembly build, in the browser.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { parse } from "smol-toml";
import { examples, lessons, needsFiles } from "../site/docs.js";
import { settingsOf } from "../site/flags.js";
import { launch, site } from "./browser.js";

const browser = await launch();
const ask = await browser.engine();
after(browser.close);

const folder = fileURLToPath(new URL("../../../../tests/cases", import.meta.url));
const caseFiles = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".toml"));
assert(caseFiles.length > 0);

async function check(file, { program, stdin = "", lang = file.lang ?? "scheme", flags = [], ...expected }) {
  const settings = settingsOf([...(file.flags ?? []), ...flags]);
  assert(settings, `site/flags.js does not know one of ${flags}`);
  const { ending, detail, output, reports } = await ask({ action: "run", text: program, stdin, language: lang, ...settings });
  const error = reports.find(({ severity }) => severity === "error");
  assert.equal(ending, expected.error ? "failed" : "succeeded", detail ?? error?.message);
  assert.equal(error?.kind, expected.error);
  if ("message" in expected) assert.equal(error.message, expected.message);
  if ("output" in expected) assert.equal(output.replace(/\n$/, ""), expected.output);
}

for (const path of caseFiles) {
  const file = parse(readFileSync(join(folder, path), "utf8"));
  for (const one of file.case) {
    test(`${path}: ${one.name}`, { skip: needsFiles(one.program) && "it needs files" }, () => check(file, one));
  }
}

for (const { id, program, output } of [...lessons(), ...examples()].filter(({ output }) => output)) {
  test(`${id} prints what the docs say`, async () => assert.equal((await ask({ action: "run", ...program })).output, output));
}

test("a program may use hundreds of megabytes, and recurse a million deep", async () => {
  const text = "(def (depth n) (if n (+ 1 (depth (- n 1))) 0)) (depth 1000000) (val xs (take 3000000 (from 1)) (+ (length xs) (sum xs)))";
  assert.equal((await ask({ action: "run", text })).output, "1000000\n4500004500000\n");
});

test("long arithmetic needs no thread", async () => {
  const text = "(def (up n x) (if n (up (- n 1) (* x x)) x)) (rem (up 21 2) 1000000007)";
  assert.equal((await ask({ action: "run", text })).output, `${2n ** (2n ** 21n) % 1000000007n}\n`);
});

test("the site is at most 1.5 MB with gzip", () => {
  const bytes = readdirSync(site).reduce((sum, name) => sum + gzipSync(readFileSync(join(site, name))).length, 0);
  assert(bytes <= 1_500_000, `it is ${bytes} bytes`);
});
