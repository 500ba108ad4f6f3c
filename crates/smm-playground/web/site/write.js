// Writes the site: node write.js MODULE.wasm DIR

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bundle } from "./bundle.js";
import * as docs from "./docs.js";

const [wasmPath, folder] = process.argv.slice(2);
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
let compressedBytes = 0;

/** Writes a file. Its address changes with its contents, so that no cache mixes two builds. */
function write(name, contents) {
  writeFileSync(join(folder, name), contents);
  compressedBytes += gzipSync(contents).length;
  return `${name}?${createHash("sha256").update(contents).digest("hex").slice(0, 10)}`;
}

const withoutOutput = ({ output, ...entry }) => entry;
const built = {
  wasmFile: write("smm.wasm", readFileSync(wasmPath)),
  workerScript: await bundle("worker.js"),
  lessons: docs.lessons().map(withoutOutput),
  examples: docs.examples().map(withoutOutput),
};
const banner = { js: `/*! This script includes CodeMirror.\n\n${read("../node_modules/@codemirror/view/LICENSE")}*/` };
const addresses = {
  "main.js": write("main.js", await bundle("main.js", built, { banner })),
  "style.css": write("style.css", await bundle("style.css")),
};
write("index.html", read("../src/index.html").replace(/\{\{(.*?)\}\}/g, (_, name) => addresses[name]));
console.log(`The playground is in ${folder} (${(compressedBytes / 1e6).toFixed(2)} MB with gzip).`);
