// Shows the page of `smm trace --format html` over the playground, in a frame that can reach nothing.

import { byId, element } from "./dom.js";

const dialog = byId("trace-view");
let frame;

export function showTrace(html) {
  frame = element("iframe", { title: "The trace", sandbox: "allow-scripts", srcdoc: html, onload: () => frame.focus() });
  byId("trace-save").href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  dialog.append(frame);
  dialog.showModal();
}

byId("trace-close").onclick = () => dialog.close();

// A key that is pressed in the frame does not reach this page, so the frame reports Escape.
addEventListener("message", ({ source, data }) => source === frame?.contentWindow && data === "escape" && dialog.close());

dialog.onclose = () => {
  URL.revokeObjectURL(byId("trace-save").href);
  frame.remove();
};
