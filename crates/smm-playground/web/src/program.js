// A program: its text, and the settings that it runs under. Links and the browser's storage hold one.

export const LANGUAGES = ["scheme", "l1", "orange"];
export const STRATEGIES = ["need", "name", "value"];

export const BLANK = { text: "", language: "scheme", course: false, strategy: "need", stdin: "" };

/** The program that some JSON describes, or undefined if it is none. Unknown keys are ignored. */
export function programOf(json) {
  if (typeof json?.text !== "string") return undefined;
  const { text, language, course, strategy, stdin } = { ...BLANK, ...json };
  const isValid =
    LANGUAGES.includes(language) && STRATEGIES.includes(strategy) && typeof course === "boolean" && typeof stdin === "string";
  // The editor and the input box both turn every line end into LF.
  const clean = (lines) => lines.replace(/\r\n?/g, "\n");
  return isValid ? { text: clean(text), language, course, strategy, stdin: clean(stdin) } : undefined;
}

export const isSame = (a, b) => Object.keys(BLANK).every((key) => a[key] === b[key]);

/** A short name for a program: the start of its first line that has a letter or a digit. */
export function titleOf({ text }) {
  const line = text.match(/^(?!#!|#lang).*[\p{L}\p{N}].*/mu)?.[0] ?? "Empty program";
  const characters = [...line.slice(0, 200).replace(/^\s*(;+|\/\/|--)?\s*/, "")];
  return characters.length > 40 ? `${characters.slice(0, 39).join("")}…` : characters.join("");
}
