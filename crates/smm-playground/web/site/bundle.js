// Bundles a script or a style sheet of src/.

import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** A script gets each key of `built` by importing it from "built". */
export async function bundle(name, built = {}, options = {}) {
  const provideBuilt = (builder) => {
    builder.onResolve({ filter: /^built$/ }, ({ path }) => ({ path, namespace: "built" }));
    builder.onLoad({ filter: /^built$/, namespace: "built" }, () => ({ contents: JSON.stringify(built), loader: "json" }));
  };
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../src/${name}`, import.meta.url))],
    plugins: [{ name: "built", setup: provideBuilt }],
    bundle: true,
    minify: true,
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}
