// The CodeMirror editor. Tab is left to the browser, so that the keyboard can always get out.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import * as view from "@codemirror/view";
import { diagnostics, libraryHelp, libraryOf, offsetOf } from "./assist.js";
import { highlighting, syntax } from "./syntax.js";

const { EditorView } = view;

/** The page uses Ctrl+Enter to run the program. */
const keys = [...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap].filter(({ key }) => key !== "Mod-Enter");

const basics = [
  view.lineNumbers(),
  view.highlightSpecialChars(),
  view.highlightActiveLineGutter(),
  view.placeholder("Write a program, then press Run."),
  view.keymap.of(keys),
  history(),
  bracketMatching(),
  closeBrackets(),
  indentOnInput(),
  highlighting,
  EditorView.contentAttributes.of({ "aria-label": "Program" }),
];

export class Editor {
  #view;
  #onChange;
  #support = new Compartment();
  #dialect;
  #libraries = new Map();

  constructor(parent, onChange) {
    this.#view = new EditorView({ parent });
    this.#onChange = EditorView.updateListener.of(({ docChanged }) => docChanged && onChange());
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** Shows another program, with an undo history of its own. */
  open(program) {
    this.#view.setState(EditorState.create({ doc: program.text, extensions: [basics, this.#onChange, this.#support.of([])] }));
    this.#view.scrollDOM.scrollTo(0, 0);
    this.configure(program);
  }

  /** Highlights at once, and again when the names of the library have arrived. */
  async configure({ language, course }) {
    const dialect = (this.#dialect = `${language} ${course}`);
    const apply = (library = new Map()) => {
      const support = [syntax(language, library), libraryHelp(language, library), diagnostics({ language, course })];
      this.#view.dispatch({ effects: this.#support.reconfigure(support) });
    };
    apply(this.#libraries.get(dialect));
    if (this.#libraries.get(dialect)?.size) return;
    this.#libraries.set(dialect, await libraryOf({ language, course }));
    if (this.#dialect === dialect) apply(this.#libraries.get(dialect));
  }

  /** Replaces the text in one step that can be undone. The cursor stays after the same token. */
  replace(text) {
    const { doc, selection } = this.#view.state;
    let printed = doc.sliceString(0, selection.main.head).replace(/\s/g, "").length;
    let anchor = 0;
    while (printed > 0 && anchor < text.length) printed -= /\S/.test(text[anchor++]);
    const changes = { from: 0, to: doc.length, insert: text };
    this.#view.dispatch({ changes, selection: { anchor }, annotations: isolateHistory.of("full"), scrollIntoView: true });
  }

  /** Selects a range of lines and columns, and moves the focus there. */
  select([start, end]) {
    const { doc } = this.#view.state;
    this.#view.dispatch({ selection: { anchor: offsetOf(doc, start), head: offsetOf(doc, end) }, scrollIntoView: true });
    this.focus();
  }

  focus() {
    this.#view.focus();
  }
}
