// JSON values in the browser's storage. If that is full or turned off, they last as long as the page.

/** Other sites on the same host share the storage. The number is the version of what is stored. */
const PREFIX = "smm-playground/1/";

/** What the browser refused to store. */
const unsaved = new Map();

function attempt(action, fallback) {
  try {
    return action();
  } catch {
    return fallback;
  }
}

export const read = (key) =>
  unsaved.has(key) ? unsaved.get(key) : attempt(() => JSON.parse(localStorage.getItem(PREFIX + key)) ?? undefined);

/** Stores a value, or removes it if it is undefined. Returns whether the browser took it. */
export function write(key, value) {
  unsaved.set(key, value);
  return attempt(() => {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return unsaved.delete(key);
  }, false);
}

/** The rest of each key that starts with `start`. */
export function keysAfter(start) {
  const stored = attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(PREFIX));
  const keys = new Set([...stored.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()]);
  return [...keys].filter((key) => key.startsWith(start)).map((key) => key.slice(start.length));
}

export function watch(changed) {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && changed(key.slice(PREFIX.length)));
}
