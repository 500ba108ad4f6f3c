// The pane that shows a run's output and reports, in the order in which they came.

import { fromAnsi } from "./ansi.js";
import { byId, element } from "./dom.js";

/** Output goes into blocks of about this size, and the browser lays out only those in view. */
const BLOCK_CHARS = 4000;
/** A line longer than this is broken between blocks. */
const LINE_CHARS = 20_000;

const pane = byId("output");
/** The block that takes the next output. */
let block;
let following = true;
let isScrollDue = false;

for (const gesture of ["wheel", "touchmove", "keydown", "pointerdown"]) {
  pane.addEventListener(gesture, () => (following = false), { passive: true });
}
pane.addEventListener("scrollend", () => (following ||= pane.scrollTop + pane.clientHeight > pane.scrollHeight - 4));

/** Keeps the newest part in view, unless the user has scrolled away from it. */
function follow() {
  if (isScrollDue) return;
  isScrollDue = true;
  requestAnimationFrame(() => {
    isScrollDue = false;
    if (!following) return;
    pane.scrollTop = pane.scrollHeight;
    // A report that is taller than the pane is shown from its first line, which has the message.
    const last = [...pane.children].findLast((child) => !child.matches(".remark"));
    if (last && !last.matches(".printed") && last.offsetTop < pane.scrollTop) pane.scrollTop = last.offsetTop - 8;
  });
}

export function clear() {
  pane.replaceChildren();
  [block, following] = [undefined, true];
}

export function write(text) {
  while (text) {
    block ??= pane.appendChild(element("pre", { className: "printed" }, ""));
    const { firstChild: content } = block;
    const lineEnd = text.indexOf("\n", BLOCK_CHARS - content.length) + 1;
    let end = Math.min(lineEnd || Infinity, LINE_CHARS - content.length);
    if (text.codePointAt(end - 1) > 0xffff) end += 1;
    content.appendData(text.slice(0, end));
    if (end <= text.length) {
      block.classList.add("full");
      block = undefined;
    }
    text = text.slice(end);
  }
  follow();
}

export function add(node) {
  block = undefined;
  pane.append(node);
  follow();
}

export const report = ({ drawing }) => add(element("pre", { className: "report" }, ...fromAnsi(drawing)));

/** Something that the playground says, as opposed to the program or smm. */
export const remark = (text) => add(element("p", { className: "remark" }, text));

export const isEmpty = () => !pane.hasChildNodes();
