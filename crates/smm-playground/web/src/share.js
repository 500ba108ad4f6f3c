// Making a link to the open program, and opening one.

import * as desk from "./desk.js";
import { button, element } from "./dom.js";
import { fromFragment, toFragment } from "./link.js";
import { notify } from "./notice.js";
import { isSame } from "./program.js";
import * as shelf from "./shelf.js";

export async function share() {
  try {
    desk.setFragment(await toFragment(desk.program()));
  } catch (error) {
    return notify(error.message);
  }
  const field = element("input", { readOnly: true, value: location.href, ariaLabel: "The link", onfocus: () => field.select() });
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied.", field);
  } catch {
    // A page that is not served over HTTPS has no clipboard.
    notify("Copy this link:", field);
    field.focus();
  }
}

/** Opens the program in the address, as a new one of the user's own. It is not run. */
export async function followLink() {
  const [fragment, previous] = [location.hash, desk.openId];
  try {
    const shared = await fromFragment(fragment);
    if (!shared || isSame(shared, desk.program())) return;
    desk.open(shelf.add(shared), fragment);
    if (shelf.read(previous) === shelf.original(previous)?.program) return;
    notify("This program came from a link. Your own text is kept.", button("Go back to it", () => desk.open(previous)));
  } catch (error) {
    notify(error.message);
  }
}
