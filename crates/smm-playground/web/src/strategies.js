// One program by need, by name and by value, as a table.

import { button, element } from "./dom.js";

const EXPRESSION_CHARS = 60;
const OUTPUT_LINES = 12;
const MAX_ROWS = 500;

const number = (count) => count.toLocaleString("en");
const row = (heading, cells, className = "") => element("tr", { className }, element("th", { scope: "row" }, ...heading), ...cells);

/** Each expression, in the order of the text, with its count in each run. */
function expressionsOf(runs) {
  const rows = new Map();
  runs.forEach(({ expressions }, index) => {
    for (const { line, column, source, evaluations } of expressions) {
      const key = `${line}:${column}:${source}`;
      if (!rows.has(key)) rows.set(key, { line, column, source, counts: runs.map(() => undefined) });
      rows.get(key).counts[index] = evaluations;
    }
  });
  return [...rows.values()].sort((a, b) => a.line - b.line || a.column - b.column);
}

function countCell(count, most) {
  if (count === undefined) return element("td", { className: "faint", title: "never reached" }, "–");
  const cell = element("td", { className: count ? "count" : "count yellow" }, number(count));
  cell.style.setProperty("--share", `${(100 * count) / Math.max(most, 1)}%`);
  return cell;
}

function resultCell({ ending, output, kind, message }) {
  const lines = output.trimEnd().split("\n");
  const shown = (lines.length > OUTPUT_LINES ? ["…", ...lines.slice(-OUTPUT_LINES)] : lines).join("\n");
  const cell = element("td", {}, element("pre", {}, shown.length > 1000 ? `…${shown.slice(-1000)}` : shown));
  const [verdict, reason] = ending === "failed" ? [kind, message] : ["does not end", message];
  if (ending !== "finished") cell.append(element("div", { className: "red strong" }, verdict), element("small", {}, reason));
  return cell;
}

/** The range of an expression in the program, with columns in UTF-16 code units. */
function rangeOf({ line, column, source }, text) {
  const before = [...text.split("\n")[line - 1]].slice(0, column - 1).join("");
  const lines = (before + source).split("\n");
  return [
    { line: line - 1, column: before.length },
    { line: line + lines.length - 2, column: lines.at(-1).length },
  ];
}

/** The table for the JSON lines of `smm trace --strategies`. A click on an expression selects it. */
export function strategiesTable(jsonLines, text, select) {
  const runs = jsonLines.trimEnd().split("\n").map((line) => JSON.parse(line));
  const expressions = expressionsOf(runs);
  const most = expressions.reduce((most, { counts }) => Math.max(most, ...counts.map((count) => count ?? 0)), 0);
  const expressionRow = (expression) => {
    const characters = [...expression.source.replace(/\s+/g, " ")];
    const brief = characters.slice(0, EXPRESSION_CHARS).join("") + (characters.length > EXPRESSION_CHARS ? "…" : "");
    const link = button(brief, () => select(rangeOf(expression, text)));
    const place = element("span", { className: "faint place" }, `${expression.line}:${expression.column}`);
    return row([place, link], expression.counts.map((count) => countCell(count, most)));
  };
  const total = (run) => element("td", {}, number(run.expressions.reduce((sum, { evaluations }) => sum + evaluations, 0)));
  const rows = expressions.slice(0, MAX_ROWS).map(expressionRow);
  if (expressions.length > MAX_ROWS) rows.push(row([`and ${number(expressions.length - MAX_ROWS)} more`], []));
  const headings = ["Times evaluated", ...runs.map(({ strategy }) => `by ${strategy}`)];
  return element(
    "table",
    { className: "strategies" },
    element("thead", {}, element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)))),
    element("tbody", {}, ...rows),
    element("tfoot", {}, row(["In all"], runs.map(total), "strong"), row(["Result"], runs.map(resultCell))),
  );
}
