// What the editor learns from smm: the problems of the text, and the names of the library.

import { autocompletion } from "@codemirror/autocomplete";
import { linter } from "@codemirror/lint";
import { hoverTooltip } from "@codemirror/view";
import { element, withCode } from "./dom.js";
import { ask } from "./engine.js";
import { wordPattern } from "./syntax.js";

/** The names that a language provides, each with its entry. */
export async function libraryOf({ language, course }) {
  const { ending, output } = await ask({ action: "library", language, course });
  return new Map(ending === "succeeded" ? JSON.parse(output).map((entry) => [entry.name, entry]) : []);
}

/** The offset in a document of a line and a column, which count from 0. */
export function offsetOf(doc, { line, column }) {
  const { from, to } = doc.line(Math.min(line + 1, doc.lines));
  return Math.min(from + column, to);
}

/** Underlines problems as the text changes. */
export function diagnostics({ language, course }) {
  let checking;
  const check = async ({ state: { doc } }) => {
    checking?.abort();
    checking = new AbortController();
    const { reports } = await ask({ action: "check", text: doc.toString(), language, course }, checking);
    return reports
      .filter((report) => report.range)
      .map(({ severity, kind, message, help, range: [start, end] }) => ({
        from: offsetOf(doc, start),
        to: offsetOf(doc, end),
        severity: severity === "note" ? "info" : severity,
        source: kind,
        message: [message, ...help].join("\n"),
      }));
  };
  return linter(check, { delay: 400 });
}

const describe = ({ usage, doc }) =>
  element("div", { className: "entry" }, element("code", { className: "strong" }, usage), element("p", {}, ...withCode(doc)));

/** The word at or just before an offset. */
function wordAt(doc, offset, language) {
  const line = doc.lineAt(offset);
  for (const { 0: text, index } of line.text.matchAll(new RegExp(wordPattern(language).source.slice(1), "g"))) {
    const from = line.from + index;
    if (from <= offset && offset <= from + text.length) return { text, from, to: from + text.length };
  }
  return { text: "", from: offset, to: offset };
}

/** Completes the library's names on request, and describes the one under the pointer. */
export function libraryHelp(language, library) {
  const options = [...library.values()].map((entry) => ({ label: entry.name, info: () => describe(entry) }));
  const complete = ({ state, pos }) => ({ from: wordAt(state.doc, pos, language).from, options });
  const hover = ({ state }, offset) => {
    const { text, from, to } = wordAt(state.doc, offset, language);
    return library.has(text) ? { pos: from, end: to, create: () => ({ dom: describe(library.get(text)) }) } : null;
  };
  return [autocompletion({ override: [complete], activateOnTyping: false, icons: false }), hoverTooltip(hover, { hoverTime: 600 })];
}
