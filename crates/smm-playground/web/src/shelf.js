// Every program that the page can open, by id: the lessons, the examples and the user's own.
// Each keeps its own edits, so opening one never replaces another.

import { examples, lessons } from "built";
import { BLANK, isSame, programOf, titleOf } from "./program.js";
import * as storage from "./storage.js";

const KEY = "program/";
const originals = new Map([...lessons, ...examples].map((entry) => [entry.id, entry]));

/** The lesson or example with this id; undefined for a program of the user's own. */
export const original = (id) => originals.get(id);

export const read = (id) => programOf(storage.read(KEY + id)) ?? original(id)?.program;

/** Returns whether the program will outlast the page. */
export function write(id, program) {
  const isUnchanged = original(id) && isSame(program, original(id).program);
  return storage.write(KEY + id, isUnchanged ? undefined : program);
}

export const remove = (id) => storage.write(KEY + id, undefined);

/** These include an edited lesson that the site no longer has. */
const ownIds = () => storage.keysAfter(KEY).filter((id) => !original(id) && read(id)).sort();

/** The id of the user's own copy of this program, which is made if there is none. */
export function add(program) {
  const id = ownIds().find((id) => isSame(read(id), program)) ?? `own/${Date.now()}-${Math.random().toString(36).slice(2, 6)}`;
  write(id, program);
  return id;
}

export const title = (id) => original(id)?.title ?? titleOf(read(id) ?? BLANK);

/** The ids under each heading of the menu. */
export function groups() {
  const groups = new Map([["Your programs", ownIds()]]);
  for (const { id, group } of originals.values()) groups.set(group, [...(groups.get(group) ?? []), id]);
  return [...groups].filter(([, ids]) => ids.length > 0);
}

/** Calls back with the id of each program that another tab changes. */
export const watch = (changed) => storage.watch((key) => key.startsWith(KEY) && changed(key.slice(KEY.length)));
