// The grammars, under VS Code's own tokeniser.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");
const { contributes } = require("../package.json");

const read = (file) => fs.readFileSync(path.join(__dirname, "..", file), "utf8");
const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(read(contributes.grammars.find((it) => it.scopeName === scope).path)),
});

/** The text with each coloured token written `‹kind text›`, where the kind is its scope's first two words. */
async function marked(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let state = textmate.INITIAL;
  const markLine = (line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const runs = [];
    for (const { scopes, startIndex, endIndex } of tokens) {
      const scope = scopes.findLast((it) => !/^(source|meta|punctuation)\./.test(it));
      const kind = scope?.split(".", 2).join(".");
      if (runs.length === 0 || runs.at(-1).kind !== kind) runs.push({ kind, text: "" });
      runs.at(-1).text += line.slice(startIndex, endIndex);
    }
    return runs.map(({ kind, text }) => (kind ? `‹${kind} ${text}›` : text)).join("");
  };
  return text.split("\n").map(markLine).join("\n");
}

const SAMPLES = {
  smm: [
    "‹comment.line #!/usr/bin/env smm›\n#!x ‹comment.line ; \"not a string›",
    "(‹keyword.control def› (‹entity.name even?› n) [‹keyword.control if› if-not if x1 ‹constant.numeric -12›])",
    "(‹keyword.operator <=› a-1 x' ‹entity.name Pair› aB ‹constant.language nil› nil? ‹invalid.illegal 1.5›)",
    '‹string.quoted "a;›‹constant.character \\"›\n‹string.quoted b›‹invalid.illegal \\q›‹string.quoted "› c',
    "'(‹constant.other if› (‹constant.other A› ‹constant.numeric 1›)) ‹constant.other 'b› c",
  ],
  l1: [
    "‹keyword.control let› ‹entity.name f› ‹keyword.operator =› ‹keyword.control fn› n ‹keyword.operator =>› { letter x1 }",
    "n ‹keyword.operator :?› ‹entity.name from›(‹constant.numeric 1›);; ‹comment.line // /* x›\n‹constant.language nil›",
    "a‹comment.block /* /* b›\n‹comment.block */› ‹support.function println› ‹string.quoted \"//›‹constant.character \\t›‹string.quoted \"›",
  ],
  orange: [
    '‹keyword.control Plus› (‹keyword.control Var› ‹string.quoted "x;"›)\n  (‹keyword.control Literal› ‹constant.language T›) ‹comment.line -- c›\n(‹support.function car› T) ‹comment.line ; c›',
    "‹comment.line *A2>› ‹support.function run› ‹keyword.operator $› ‹keyword.control Literal› (‹entity.name Num› (‹constant.numeric -3›))",
    "(‹keyword.control λ› (x) (f Var car --x |a ;b| ‹constant.language #t›))",
    "‹comment.block #| #| a |# b |#› ‹comment.block #;(a (b))› c ‹comment.block {- {- a -} b -}› If?",
    "‹comment.line #lang racket›\n(Plus --x ‹constant.numeric 1›)",
  ],
};

for (const [language, samples] of Object.entries(SAMPLES)) {
  test(`the tokens of ${language}`, async () => {
    for (const expected of samples) {
      assert.equal(await marked(language, expected.replace(/‹\S+ |›/g, "")), expected);
    }
  });
}

test("each example is read to its end, with nothing marked as wrong", async () => {
  const folder = "../../../docs/examples";
  for (const { id, extensions, configuration } of contributes.languages) {
    const comment = `${JSON.parse(read(configuration)).comments.lineComment} the end`;
    const names = fs.readdirSync(path.join(__dirname, "..", folder)).filter((it) => it.endsWith(extensions[0]));
    assert.notEqual(names.length, 0);
    for (const name of names) {
      const text = await marked(id, `${read(`${folder}/${name}`)}x ${comment}`);
      assert.ok(text.endsWith(`\nx ‹comment.line ${comment}›`) && !text.includes("‹invalid"), name);
    }
  }
});

test("every keyword that smm knows is coloured", async () => {
  const words = (file, pattern) => [...read(`../../${file}`).matchAll(pattern)].map((match) => match[1]);
  const keywords = {
    smm: words("smm-parser/src/scheme/keyword.rs", /^ +[A-Z]\w+ +"(\w+)" +"\(/gm),
    l1: words("smm-lexer/src/l1.rs", /#\[token\("([a-z]+)"\)\]/g),
  };
  for (const [language, names] of Object.entries(keywords)) {
    assert.notEqual(names.length, 0);
    for (const name of names) assert.match(await marked(language, `(${name} x)`), /^\(‹/);
  }
});
