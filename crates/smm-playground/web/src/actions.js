// Run, Trace, Strategies and Format. One is under way at a time, and Stop ends it.

import { byId } from "./dom.js";
import { ask } from "./engine.js";
import * as output from "./output.js";
import { strategiesTable } from "./strategies.js";
import { showTrace } from "./trace.js";

/** What to say of an ending that smm itself could not report. */
const MISHAPS = {
  "too-deep": () =>
    "This program nests too deeply for the browser's stack. Give its inner parts names of their own, or use the smm command.",
  "out-of-memory": () => "The browser has no more memory for this program.",
  crashed: (detail) => `smm itself has failed, which is a bug in smm: ${detail}`,
  "not-loaded": (detail) =>
    location.protocol === "file:"
      ? "A browser will not load smm from a file. Serve this folder over HTTP, as with python3 -m http.server."
      : `smm could not be loaded: ${detail}. Check the connection, and try again.`,
};

let current;

function setStatus(text, isBusy = false) {
  byId("status").textContent = text;
  byId("stop").ariaDisabled = !isBusy;
  document.body.classList.toggle("busy", isBusy);
}

const duration = (milliseconds) => (milliseconds < 1000 ? `${Math.ceil(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`);

/** Ends what is under way, and empties the output. */
export function reset() {
  current?.abort();
  current = undefined;
  output.clear();
  setStatus("");
}

export const stop = () => current?.abort();

/** Serves a request and shows its reports. It resolves to undefined if a newer one takes its place. */
async function perform(request, onOutput) {
  reset();
  const job = (current = new AbortController());
  setStatus("Running…", true);
  // On a phone the output may lie below the screen.
  byId("output").scrollIntoView({ block: "nearest" });
  const answer = await ask(request, { signal: job.signal, onOutput, onReport: output.report });
  if (current !== job) return undefined;
  current = undefined;
  const { ending, detail, milliseconds, reports } = answer;
  if (ending in MISHAPS) output.remark(MISHAPS[ending](detail));
  if (reports.some(({ help }) => help.some((line) => /--(max-|print-limit)/.test(line)))) {
    output.remark("The playground's limits are fixed. The smm command has flags to raise them.");
  }
  if (reports.some(({ kind }) => kind === "ImportError")) output.remark("The playground has no files to import.");
  if (ending === "stopped") setStatus("Stopped");
  else setStatus(ending === "succeeded" ? `Finished in ${duration(milliseconds)}` : "Failed");
  return answer;
}

export async function run(program) {
  const answer = await perform({ action: "run", ...program }, output.write);
  if (answer?.ending === "succeeded" && output.isEmpty()) output.remark("The program printed nothing.");
}

export async function trace(program) {
  // A program that cannot start has no steps to show, only its errors.
  if ((await perform({ action: "check", ...program }))?.ending !== "succeeded") return;
  const answer = await perform({ action: "trace", ...program });
  if (["succeeded", "failed"].includes(answer?.ending)) showTrace(answer.output);
}

export async function compare(program, editor) {
  const answer = await perform({ action: "strategies", ...program });
  if (answer?.ending === "succeeded") output.add(strategiesTable(answer.output, program.text, (range) => editor.select(range)));
}

export async function format(program, editor) {
  const answer = await perform({ action: "format", ...program });
  // Whatever was typed in the meantime must not be lost.
  if (answer?.ending !== "succeeded" || editor.text !== program.text) return;
  if (answer.output !== program.text) editor.replace(answer.output);
  setStatus("Formatted");
}
