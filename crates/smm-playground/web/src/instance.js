// The boundary with WebAssembly, whose other side is src/exports.rs.

/** JSON may hold half of a surrogate pair, but a Rust string may not. */
const wellFormed = (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value);

/**
 * Serves one request on a new instance of the module, and returns how it ended: "succeeded",
 * "failed", or for a trap "too-deep", "out-of-memory" or "crashed".
 */
export async function serve(module, request, { output, report, tick }) {
  const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  // Addresses above 2 GiB arrive as negative numbers.
  const view = (address, length) => new Uint8Array(instance.exports.memory.buffer, address >>> 0, length);
  const text = (address, length) => decoder.decode(view(address, length));
  let instance, panic;
  const smm = {
    now: () => (tick(), performance.now()),
    read_request: (address) => view(address, bytes.length).set(bytes),
    write_output: (address, length) => output(text(address, length)),
    write_report: (address, length) => report(JSON.parse(text(address, length))),
    write_panic: (address, length) => (panic = text(address, length)),
  };
  try {
    instance = await WebAssembly.instantiate(module, { smm });
    return { ending: instance.exports.serve(bytes.length) ? "succeeded" : "failed" };
  } catch (error) {
    return { ending: explainTrap(error, panic), detail: panic ?? String(error) };
  }
}

function explainTrap(error, panic) {
  // Browsers have no common type for a stack overflow.
  if (/call stack|too much recursion/i.test(error.message)) return "too-deep";
  if (/out of memory|allocat|capacity overflow/i.test(panic ?? error.message)) return "out-of-memory";
  // Rust aborts without a panic only when an allocation fails.
  return panic === undefined && /unreachable/i.test(error.message) ? "out-of-memory" : "crashed";
}
