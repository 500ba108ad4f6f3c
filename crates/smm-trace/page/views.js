// Draws the parts of the page for one step.

const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);
const timeline = new Timeline(trace);
const number = new Intl.NumberFormat("en").format;

const STATES = { suspend: "suspended", force: "being evaluated", value: "evaluated", reuse: "reused", unused: "never needed" };
const MOST_DEMANDS = 40;
const MOST_SHARERS = 4;
const MOST_GUIDES = 10;
const MOST_OUTPUT = 20000;

/** The elements of each place. One that is nested very deeply comes in several pieces. */
const marks = new Map();
for (const mark of byId("source").querySelectorAll(".place")) {
  const place = Number(mark.dataset.place);
  if (!marks.has(place)) marks.set(place, []);
  marks.get(place).push(mark);
}

function inState(state, node) {
  node.dataset.state = state;
  return node;
}

function sentence(phrases) {
  const parts = phrases.map((index) => {
    const { style, text } = trace.phrases[index];
    return style === "prose" ? text : element("code", style, text);
  });
  return element("span", "sentence", ...parts);
}

function tag({ kind, id }) {
  return inState(kind, element("span", "tag", id ? `${kind} #${id}` : kind));
}

const code = (place) => element("code", "", trace.places[place].text);

/** Who a demand came from, as in "x at 3:14". */
function demander(by) {
  if (by === undefined) return ["printing"];
  return [code(by), ` ${trace.places[by].where}`];
}

/** Gives a class to one place alone. */
function markOnly(className, place) {
  for (const mark of byId("source").querySelectorAll(`.${className}`)) mark.classList.remove(className);
  for (const mark of marks.get(place) ?? []) mark.classList.add(className);
}

/** Scrolls the program, and not the page, until a place shows. */
function reveal(place) {
  const mark = marks.get(place)?.[0];
  if (!mark) return;
  const box = byId("source");
  const offset = mark.getBoundingClientRect().top - box.getBoundingClientRect().top;
  if (offset < 0 || offset > box.clientHeight - 30) box.scrollTop += offset - box.clientHeight / 3;
}

function fitSource() {
  const lines = byId("source").textContent.split("\n");
  byId("source").style.setProperty("--columns", lines.reduce((most, line) => Math.max(most, line.length), 0));
}

let drawnStates = [];

function drawSource(step) {
  const states = timeline.placeStates(step);
  states.forEach((state, place) => {
    if (state === drawnStates[place]) return;
    for (const mark of marks.get(place) ?? []) {
      if (state) mark.dataset.state = state;
      else delete mark.dataset.state;
    }
  });
  drawnStates = states;
  const { kind, by } = timeline.event(step) ?? {};
  const subject = kind === "error" ? by : timeline.subject(step);
  markOnly("current", subject);
  markOnly("demanding", by === subject ? undefined : by);
  reveal(by);
  reveal(subject);
}

function drawNarration(step) {
  const event = timeline.event(step);
  const opening = "Nothing has been evaluated yet. Step forward to see what is, when, and for whom.";
  const parts = event ? [tag(event), sentence(event.says)] : [element("span", "sentence", opening)];
  byId("narration").replaceChildren(...parts);
}

function drawDemands(step) {
  const chain = timeline.demands(step);
  const items = chain.slice(0, MOST_DEMANDS).map((opened, index) => {
    const { id, by } = timeline.event(opened);
    const line = element("div", "line", element("span", "tag", `#${id}`), code(timeline.subject(opened)));
    const detail = element("div", "detail", "needed by ", ...demander(by));
    const item = inState("force", element("li", index === 0 ? "current" : "", line, detail));
    item.dataset.step = opened;
    return item;
  });
  if (chain.length > items.length) items.push(element("li", "detail", `and ${number(chain.length - items.length)} more`));
  byId("demands").replaceChildren(...items);
}

function drawOutput(step) {
  const box = byId("output");
  const text = timeline.output(step);
  box.textContent = text.length > MOST_OUTPUT ? `…${text.slice(-MOST_OUTPUT)}` : text;
  if (timeline.failedAt && timeline.failedAt <= step) {
    box.append(inState("error", sentence(timeline.event(timeline.failedAt).says)));
  }
  box.scrollTop = box.scrollHeight;
}

function drawSummary() {
  const lines = trace.summary.map(({ item, says }) => element("p", item ? "item" : "", sentence(says)));
  byId("summary").replaceChildren(...lines);
}

function eventRow(at, step) {
  const event = timeline.event(at);
  const guides = element("span", "guides");
  guides.style.width = `${14 * Math.min(timeline.indent(at), MOST_GUIDES)}px`;
  return inState(event.kind, element("div", at > step ? "line ahead" : "line", guides, tag(event), sentence(event.says)));
}

/** The expressions that have used a suspension, each with how often. */
function sharers(uses) {
  const counts = new Map();
  for (const use of uses) {
    const { by } = timeline.event(use);
    counts.set(by, (counts.get(by) ?? 0) + 1);
  }
  const parts = [...counts].slice(0, MOST_SHARERS).flatMap(([by, count], index) => [
    index ? ", " : "",
    ...demander(by),
    count > 1 ? ` (${number(count)} times)` : "",
  ]);
  if (counts.size > MOST_SHARERS) parts.push(` and ${number(counts.size - MOST_SHARERS)} more`);
  return parts;
}

function suspensionRow(id, step) {
  const { place, role, shared } = timeline.suspension(id);
  const { state, value, uses } = timeline.standing(id, step);
  const line = element("div", "line", element("span", "tag", `#${id}`), code(place));
  if (value !== undefined) line.append("=", element("code", "result", value));
  line.append(element("span", "state", STATES[state]));
  const detail = element("div", "detail", sentence(role));
  if (uses.length) detail.append(shared && uses.length > 1 ? " · shared by " : " · used by ", ...sharers(uses));
  detail.title = detail.textContent;
  return inState(state, element("div", "suspension", line, detail));
}
