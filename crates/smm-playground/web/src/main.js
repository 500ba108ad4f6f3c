// Starts the page, and connects its buttons and keys.

import * as actions from "./actions.js";
import { setUpDivider, setUpTheme } from "./appearance.js";
import { editor, program, setUpDesk } from "./desk.js";
import { byId } from "./dom.js";
import { followLink, share } from "./share.js";

/** The id of the button that a key press stands for. */
function shortcut({ key, code, ctrlKey, metaKey, shiftKey, altKey }) {
  if (key === "Enter" && (ctrlKey || metaKey)) return shiftKey ? "trace" : "run";
  if (code === "KeyF" && shiftKey && altKey) return "format";
  return key === "Escape" && document.body.matches(".busy") ? "stop" : undefined;
}

function onKey(press) {
  const id = shortcut(press);
  if (!id || byId(id).hidden || byId("trace-view").open) return;
  press.preventDefault();
  byId(id).click();
}

setUpTheme();
setUpDivider();
setUpDesk();
byId("run").onclick = () => actions.run(program());
byId("stop").onclick = actions.stop;
byId("trace").onclick = () => actions.trace(program());
byId("compare").onclick = () => actions.compare(program(), editor);
byId("format").onclick = () => actions.format(program(), editor);
byId("share").onclick = share;
addEventListener("keydown", onKey, { capture: true });
addEventListener("hashchange", followLink);
followLink();
