// Serves one request off the page's thread, so that the page can always stop it.

import { serve } from "./instance.js";

/** Output is sent as it comes, but after this many pieces in one interval the rest is held back. */
const BURST = 64;
const INTERVAL_MS = 50;

let held = "";
let credit = BURST;
let intervalStart = 0;

function flush() {
  if (held) postMessage({ output: held });
  held = "";
}

/** No timer fires while a program runs, so this is called whenever it writes or reads the clock. */
function tick() {
  const now = performance.now();
  if (now - intervalStart < INTERVAL_MS) return;
  [intervalStart, credit] = [now, BURST];
  flush();
}

function output(text) {
  held += text;
  if (credit-- > 0) flush();
  else tick();
}

function report(report) {
  flush();
  postMessage({ report });
}

onmessage = async ({ data: { module, request } }) => {
  const started = performance.now();
  const outcome = await serve(module, request, { output, report, tick });
  flush();
  postMessage({ outcome: { ...outcome, milliseconds: performance.now() - started } });
};
