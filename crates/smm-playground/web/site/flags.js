// The command's flags, as docs and case files write them, turned into the fields of a request.

const bytes = (size) => Math.ceil(parseFloat(size) * 1024 ** ("KMG".indexOf(size.match(/[KMG]/i)?.[0].toUpperCase()) + 1));

const FLAGS = {
  "--course": () => ({ course: true }),
  "--no-opt": () => ({ noOpt: true }),
  "--no-jit": () => ({}),
  "--lang": (next) => ({ language: next() }),
  "--strategy": (next) => ({ strategy: next() }),
  "--timeout": (next) => ({ timeoutMs: Math.ceil(1000 * next()) }),
  "--max-steps": (next) => ({ maxSteps: Number(next()) }),
  "--max-memory": (next) => ({ maxMemory: bytes(next()) }),
  "--print-limit": (next) => ({ printLimit: Number(next()) }),
};

/** Returns undefined if one of the flags has no counterpart in the browser. */
export function settingsOf(flags) {
  const [words, settings] = [flags.flatMap((flag) => flag.split("=")), {}];
  for (let flag; (flag = words.shift()); ) {
    if (!(flag in FLAGS)) return undefined;
    Object.assign(settings, FLAGS[flag](() => words.shift()));
  }
  return settings;
}
