// Turns a terminal's colours into spans.

import { element } from "./dom.js";

const COLOURS = { 31: "red", 32: "green", 33: "yellow", 34: "blue", 35: "magenta", 36: "cyan" };

/** Reports set one colour at a time, and take all their greys from the 256-colour palette. */
const classOf = (codes) => (codes.startsWith("38;5;") ? "faint" : COLOURS[codes]);

export function fromAnsi(text) {
  const [first, ...rest] = text.split(/\x1b\[([\d;]*)m/);
  const runs = [{ text: first }];
  for (let index = 0; index < rest.length; index += 2) {
    const run = { className: classOf(rest[index]), text: rest[index + 1] };
    // ariadne colours each character by itself.
    if (run.className === runs.at(-1).className) runs.at(-1).text += run.text;
    else if (run.text) runs.push(run);
  }
  return runs.map(({ className, text }) => (className ? element("span", { className }, text) : text));
}
