// Reads the tour and the examples out of docs/, where the project's tests run them.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Marked } from "marked";
import { BLANK, LANGUAGES, programOf } from "../src/program.js";
import { settingsOf } from "./flags.js";

const DOCS = new URL("../../../../docs/", import.meta.url);
const ENDINGS = { smm: "scheme", l0: "l1", orange: "orange" };
/** The pages whose programs are in the menu. */
const PAGES = ["scheme.md", "prelude.md", "l1pp.md", "orange.md", "errors.md"];

const read = (path) => (existsSync(new URL(path, DOCS)) ? readFileSync(new URL(path, DOCS), "utf8") : undefined);
const plain = (heading) => heading.replaceAll("`", "");
const slug = (heading) => heading.toLowerCase().replace(/\W+/g, "-");

/** The site holds no other page of the docs, so a link keeps only its text. */
const markdown = new Marked({
  renderer: {
    link({ tokens }) {
      return this.parser.parseInline(tokens);
    },
  },
});

/** The browser has no files to import. */
export const needsFiles = (text) => /^[^;\n]*\(import\s+"/m.test(text);

/** The program of a code fence, if it is one and the page has a control for each of its flags. */
function programIn({ type, lang = "", text }) {
  const [language, ...flags] = lang.split(" ");
  const settings = type === "code" && LANGUAGES.includes(language) && !needsFiles(text) && settingsOf(flags);
  if (!settings || !Object.keys(settings).every((key) => key in BLANK)) return undefined;
  return programOf({ text: `${text}\n`, language, ...settings });
}

/** Each heading of a page, with its prose and its programs. `output` is what the page says one prints. */
function sectionsOf(page) {
  const tokens = markdown.lexer(read(page)).filter(({ type }) => type !== "space");
  const sections = [];
  for (const [index, token] of tokens.entries()) {
    const [program, next] = [programIn(token), tokens[index + 1]];
    if (token.type === "heading") sections.push({ title: plain(token.text), prose: [], programs: [] });
    else if (program) sections.at(-1).programs.push({ program, output: next?.lang === "output" ? `${next.text}\n` : undefined });
    else if (token.type !== "code") sections.at(-1).prose.push(token);
  }
  return sections;
}

export function lessons() {
  return sectionsOf("tour.md")
    .slice(1)
    .map(({ title, prose, programs }) => {
      if (programs.length !== 1) throw new Error(`docs/tour.md: "${title}" must have exactly one program`);
      return { id: `tour/${slug(title)}`, group: "Tour", title, html: markdown.parser(prose), ...programs[0] };
    });
}

function exampleFiles() {
  return readdirSync(new URL("examples", DOCS))
    .sort()
    .flatMap((name) => {
      const [, stem, ending] = name.match(/^(.*)\.(smm|l0|orange)$/) ?? [];
      const text = ending && read(`examples/${name}`);
      if (!text || needsFiles(text)) return [];
      const program = programOf({ text, language: ENDINGS[ending], stdin: read(`examples/${stem}.in`) ?? "" });
      return { id: `examples/${name}`, group: "Examples", title: name, program, output: read(`examples/${name}.out`) };
    });
}

function examplesIn(page) {
  const sections = sectionsOf(page);
  return sections.flatMap(({ title: heading, programs }) =>
    programs.map((example, index) => {
      const title = index ? `${heading} (${index + 1})` : heading;
      return { id: `${page}/${slug(title)}`, group: `From the manual: ${sections[0].title}`, title, ...example };
    }),
  );
}

export const examples = () => [...exampleFiles(), ...PAGES.flatMap(examplesIn)];
