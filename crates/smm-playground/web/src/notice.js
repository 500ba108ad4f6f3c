// The bar that says what has just happened, and offers to take it back.

import { button, byId, element } from "./dom.js";

export const dismiss = () => byId("notice").replaceChildren();

export function notify(message, ...controls) {
  const close = Object.assign(button("✕", dismiss), { className: "quiet close", ariaLabel: "Dismiss" });
  byId("notice").replaceChildren(element("span", {}, message), ...controls, close);
}
