// Times the benchmarks in the browser and with the command: SMM_SITE=DIR node speed.js SMM [FLAG...]

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { launch } from "./browser.js";

const RUNS = 5;
const [smm, ...flags] = process.argv.slice(2);
const folder = fileURLToPath(new URL("../../../../tests/bench/programs/", import.meta.url));
const browser = await launch();
const ask = await browser.engine();

const ratios = [];
for (const name of readdirSync(folder)) {
  let [command, page] = [Infinity, Infinity];
  for (let run = 0; run < RUNS; run++) {
    const started = performance.now();
    const expected = execFileSync(smm, [...flags, folder + name], { encoding: "utf8" });
    command = Math.min(command, performance.now() - started);
    const { output, milliseconds } = await ask({ action: "run", text: readFileSync(folder + name, "utf8") });
    if (output !== expected) throw new Error(`${name} printed ${output}, not ${expected}`);
    page = Math.min(page, milliseconds);
  }
  ratios.push(page / command);
  console.log(`${name.padEnd(12)} command ${command.toFixed(0)} ms, browser ${page.toFixed(0)} ms: ${ratios.at(-1).toFixed(2)} times`);
}
console.log(`geometric mean: ${(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toFixed(2)} times`);
await browser.close();
