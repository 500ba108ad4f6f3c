// The program that is open: its editor, its settings and its entry in the menu. Every change is saved.

import { lessons } from "built";
import { reset } from "./actions.js";
import { button, byId, element } from "./dom.js";
import { Editor } from "./editor.js";
import { dismiss, notify } from "./notice.js";
import { BLANK, isSame } from "./program.js";
import * as shelf from "./shelf.js";
import * as storage from "./storage.js";
import { showLesson } from "./tour.js";

export const editor = new Editor(byId("editor"), save);

/** The id of the open program. */
export let openId;

export const program = () => ({
  text: editor.text,
  language: byId("language").value,
  course: byId("course").checked,
  strategy: byId("strategy").value,
  stdin: byId("stdin").value,
});

/** The tab's history remembers its own program, so that each tab reloads what it had. */
export const setFragment = (fragment) => history.replaceState({ id: openId }, "", location.pathname + location.search + fragment);

function drawMenu() {
  const group = ([label, ids]) => element("optgroup", { label }, ...ids.map((id) => new Option(shelf.title(id), id)));
  byId("menu").replaceChildren(...shelf.groups().map(group));
  byId("menu").value = openId;
}

function drawControls() {
  const [now, original] = [program(), shelf.original(openId)];
  for (const control of document.querySelectorAll(".scheme-only")) control.hidden = now.language !== "scheme";
  byId("reset").hidden = !original || isSame(now, original.program);
  byId("delete").hidden = Boolean(original);
  byId("input").classList.toggle("filled", now.stdin !== "");
}

function save() {
  if (!shelf.write(openId, program())) notify("This browser is not saving your text. Copy it or use Share before you leave.");
  // A link in the address would no longer be this program.
  if (location.hash) setFragment("");
  const option = byId("menu").selectedOptions[0];
  if (option?.value === openId) option.text = shelf.title(openId);
  else drawMenu();
  drawControls();
}

function show(shown) {
  byId("language").value = shown.language;
  byId("course").checked = shown.course;
  byId("strategy").value = shown.strategy;
  byId("stdin").value = shown.stdin;
  editor.open(shown);
  drawControls();
}

function showInput(isShown) {
  byId("input-pane").hidden = !isShown;
  byId("input").ariaExpanded = isShown;
}

export function open(id, fragment = "") {
  openId = shelf.read(id) ? id : lessons[0].id;
  storage.write("open", openId);
  setFragment(fragment);
  show(shelf.read(openId));
  showInput(byId("stdin").value !== "");
  showLesson(openId, open);
  drawMenu();
  dismiss();
  reset();
}

/** Throws away the edits of a lesson or example, or a program of the user's own, and offers them back. */
function discard(message) {
  const [id, discarded] = [openId, program()];
  shelf.remove(id);
  open(shelf.read(id) ? id : shelf.groups()[0][1].at(0));
  const undo = button("Undo", () => {
    // Edits that were made since are kept too.
    const since = shelf.read(id);
    if (since && !isSame(since, shelf.original(id)?.program ?? discarded)) shelf.add(since);
    shelf.write(id, discarded);
    open(id);
    editor.focus();
  });
  notify(message, undo);
  undo.focus();
}

export function setUpDesk() {
  byId("menu").onchange = ({ target }) => open(target.value);
  byId("new").onclick = () => {
    // The tour ends in another language than the one that it teaches.
    const { language, course } = byId("lesson").hidden ? program() : BLANK;
    open(shelf.add({ ...BLANK, language, course }));
    editor.focus();
  };
  byId("reset").onclick = () => discard("The program is back to its original text.");
  byId("delete").onclick = () => discard("The program was deleted.");
  byId("input").onclick = () => showInput(byId("input-pane").hidden);
  byId("strategy").onchange = byId("stdin").oninput = save;
  byId("language").onchange = byId("course").onchange = () => {
    editor.configure(program());
    save();
  };
  addEventListener("popstate", ({ state }) => state?.id && open(state.id, location.hash));
  shelf.watch((id) => {
    if (id === openId && shelf.read(id)) show(shelf.read(id));
    drawMenu();
  });
  open(history.state?.id ?? storage.read("open"), location.hash);
}
