// Serves the built site from a sub-path on this machine, and opens it in headless Chromium.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import puppeteer from "puppeteer-core";
import { bundle } from "../site/bundle.js";

export const site = process.env.SMM_SITE;
if (!site) throw new Error("SMM_SITE must name the folder that crates/smm-playground/build wrote");

const PATH = "/some/course/";
/** Like many plain hosts, this one does not know the type of .wasm. */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

function answer({ url }, response) {
  const { pathname } = new URL(url, "http://127.0.0.1");
  const name = pathname === PATH ? "index.html" : readdirSync(site).find((name) => pathname === PATH + name);
  if (!name) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
  response.end(readFileSync(join(site, name)));
}

export async function launch() {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
  // Chromium's sandbox does not start as root.
  const args = process.getuid() === 0 ? ["--no-sandbox"] : [];
  const browser = await puppeteer.launch({ executablePath, args, pipe: true, timeout: 120_000 });
  const address = `http://127.0.0.1:${server.address().port}${PATH}`;

  /** A tab, by default of a visitor who has stored nothing. `problems` collects what it should never do. */
  async function visit({ fragment = "", width = 1280, height = 800, context, prepare } = {}) {
    const page = await (context ?? (await browser.createBrowserContext())).newPage();
    page.setDefaultTimeout(120_000);
    page.problems = [];
    page.on("pageerror", (error) => page.problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && page.problems.push(message.text()));
    page.on("request", (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(address)) page.problems.push(request.url());
    });
    await page.setViewport({ width, height });
    await prepare?.(page);
    await page.goto(address + fragment);
    return page;
  }

  /** A function that gives requests straight to the engine, including those that the page has no controls for. */
  async function engine() {
    const page = await visit();
    const built = { wasmFile: "smm.wasm", workerScript: await bundle("worker.js") };
    await page.addScriptTag({ content: await bundle("engine.js", built, { globalName: "engine" }) });
    return (request) => page.evaluate((request) => engine.ask(request), request);
  }

  return { address, visit, engine, close: () => browser.close().finally(() => server.close()) };
}
