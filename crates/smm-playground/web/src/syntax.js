// Highlighting and indentation. These only guess at tokens as you type; smm itself judges the program.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const STRING = { open: '"', close: /^(?:[^"\\]|\\.)*"/, style: "string" };
const LISP_WORD = /^[^\s()[\]";'][^\s()[\]";]*/;

/** For each language: tokens that may span lines, other tokens, and what the editor's commands need. */
const GRAMMARS = {
  scheme: {
    long: [STRING],
    short: [[/^(;|#!).*/, "comment"]],
    word: LISP_WORD,
    commentTokens: { line: ";" },
  },
  l1: {
    long: [STRING, { open: "/*", close: /^.*?\*\//, style: "comment" }],
    short: [[/^\/\/.*/, "comment"]],
    word: /^[a-zA-Z0-9]+/,
    commentTokens: { line: "//" },
    indentsByLine: true,
  },
  orange: {
    long: [STRING, { open: "{-", close: /^.*?-\}/, style: "comment" }, { open: "#|", close: /^.*?\|#/, style: "comment" }],
    short: [
      [/^(;|--|#lang|#!).*/, "comment"],
      [/^#(true|false|t|f)\b/, "number"],
    ],
    word: /^[^\s()[\]";',$][^\s()[\]";,]*/,
    commentTokens: { line: "--" },
  },
};

export const wordPattern = (language) => GRAMMARS[language].word;

function styleOfWord(word, library) {
  if (/^-?\d+$/.test(word)) return "number";
  if (library.has(word)) return library.get(word).isForm ? "keyword" : "variableName.standard";
  return /^\p{Lu}/u.test(word) ? "className" : null;
}

function token(grammar, library, stream, state) {
  if (!state.within && stream.eatSpace()) return null;
  state.within ??= grammar.long.find(({ open }) => stream.match(open));
  if (state.within) {
    const { close, style } = state.within;
    if (stream.match(close)) state.within = undefined;
    else stream.skipToEnd();
    return style;
  }
  const short = grammar.short.find(([pattern]) => stream.match(pattern));
  if (short) return short[1];
  if (stream.eat(/[([{]/)) {
    state.bracket = { column: grammar.indentsByLine ? stream.indentation() : stream.column(), outer: state.bracket };
    return "bracket";
  }
  if (stream.eat(/[)\]}]/)) {
    state.bracket = state.bracket?.outer;
    return "bracket";
  }
  if (stream.match(grammar.word)) return styleOfWord(stream.current(), library);
  stream.next();
  return null;
}

/** The editor's support for a language. `library` maps its names to their entries. */
export function syntax(language, library) {
  const grammar = GRAMMARS[language];
  const closes = (line) => grammar.indentsByLine && /^[)}]/.test(line);
  return StreamLanguage.define({
    name: language,
    startState: () => ({}),
    token: (stream, state) => token(grammar, library, stream, state),
    indent: ({ bracket }, line) => (bracket ? bracket.column + (closes(line) ? 0 : 2) : 0),
    languageData: {
      commentTokens: grammar.commentTokens,
      closeBrackets: { brackets: ["(", "[", "{", '"'] },
      indentOnInput: /^\s*\}$/,
    },
  });
}

export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "faint" },
    { tag: tags.bracket, class: "faint" },
    { tag: tags.string, class: "green" },
    { tag: tags.number, class: "yellow" },
    { tag: tags.keyword, class: "magenta" },
    { tag: tags.className, class: "cyan" },
    { tag: tags.standard(tags.variableName), class: "blue" },
  ]),
);
