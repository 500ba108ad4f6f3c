// The theme, and the divider between the editor and the output.

import { byId } from "./dom.js";
import * as storage from "./storage.js";

export function setUpTheme() {
  const { dataset } = document.documentElement;
  dataset.theme = storage.read("theme") ?? "";
  byId("theme").onclick = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const chosen = (dataset.theme || system) === "dark" ? "light" : "dark";
    // Choosing the system's own theme goes back to following it.
    dataset.theme = chosen === system ? "" : chosen;
    storage.write("theme", dataset.theme);
  };
}

export function setUpDivider() {
  const [divider, panes] = [byId("divider"), byId("panes")];
  const moveTo = (percent) => {
    divider.ariaValueNow = Math.round(Math.min(85, Math.max(15, percent)));
    panes.style.setProperty("--split", `${divider.ariaValueNow}%`);
  };
  divider.onpointerdown = ({ pointerId }) => divider.setPointerCapture(pointerId);
  divider.onpointermove = ({ pointerId, clientY }) => {
    const { top, height } = panes.getBoundingClientRect();
    if (divider.hasPointerCapture(pointerId)) moveTo((100 * (clientY - top)) / height);
  };
  divider.onkeydown = (press) => {
    const step = { ArrowUp: -5, ArrowDown: 5 }[press.key];
    if (!step) return;
    press.preventDefault();
    moveTo(Number(divider.ariaValueNow) + step);
  };
}
