// smm, as the rest of the page sees it. Each request gets a worker of its own.

import { wasmFile, workerScript } from "built";

// The worker's script is part of this one, so a page that has loaded needs the network no more.
const workerUrl = URL.createObjectURL(new Blob([workerScript], { type: "text/javascript" }));
let compiled;

async function compile() {
  const response = await fetch(wasmFile);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // compileStreaming would fail on a host that does not know the type of .wasm files.
  return WebAssembly.compile(await response.arrayBuffer());
}

/** The module, which is fetched once. After a failure the next call tries again. */
function load() {
  compiled ??= compile().catch((error) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

/**
 * Serves a request (see src/request.rs), and resolves to `{ ending, detail, milliseconds, output,
 * reports }`. Besides the endings of instance.js there are "stopped" and "not-loaded".
 */
export function ask(request, { signal, onOutput, onReport } = {}) {
  return new Promise((resolve) => {
    const answer = { output: "", reports: [] };
    let worker;
    const finish = (outcome) => {
      if (worker) worker.onmessage = null;
      worker?.terminate();
      resolve({ ...answer, ...outcome });
    };
    const receive = ({ data: { output, report, outcome } }) => {
      if (output) {
        answer.output += output;
        onOutput?.(output);
      } else if (report) {
        answer.reports.push(report);
        onReport?.(report);
      } else {
        finish(outcome);
      }
    };
    const start = (module) => {
      if (signal?.aborted) return;
      worker = new Worker(workerUrl);
      worker.onmessage = receive;
      worker.onerror = (event) => finish({ ending: "crashed", detail: event.message });
      worker.postMessage({ module, request });
    };
    signal?.addEventListener("abort", () => finish({ ending: "stopped" }));
    load()
      .then(start)
      .catch((error) => finish({ ending: "not-loaded", detail: error.message }));
  });
}
