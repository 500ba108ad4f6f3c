// Programs in the fragment of an address. docs/playground.md gives the format, which must stay readable.

import { programOf } from "./program.js";

/** A few kilobytes of link could otherwise unpack to gigabytes. */
const MAX_BYTES = 4 << 20;

/** A failure whose message is meant for the user. */
export class LinkError extends Error {}

async function transform(bytes, stream) {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const pieces = [];
  for (let size = 0, next; !(next = await reader.read()).done; pieces.push(next.value)) {
    size += next.value.length;
    if (size > MAX_BYTES) throw new LinkError("The program in this link is too large to open.");
  }
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}

export async function toFragment(program) {
  const json = new TextEncoder().encode(JSON.stringify(program));
  if (json.length > MAX_BYTES) throw new LinkError("This program is too large for a link.");
  const packed = await transform(json, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The program in a fragment, or undefined if the fragment is not that of a shared link. */
export async function fromFragment(fragment) {
  // Chat programs and mailers may escape the "=", or leave a full stop on the end.
  const [, version, data] = fragment.match(/^#v(\d+)(?:=|%3d)([\w-]*)/i) ?? [];
  if (version === undefined) return undefined;
  if (version !== "1") throw new LinkError("This link was made by a newer playground than this one.");
  try {
    const packed = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const json = await transform(packed, new DecompressionStream("deflate"));
    const program = programOf(JSON.parse(new TextDecoder().decode(json)));
    if (program) return program;
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw new LinkError("This link is damaged. Part of it may have been cut off when it was copied.");
}
