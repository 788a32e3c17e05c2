// `node build.js viewer` writes the script and the style that `--format html` embeds.
// `node build.js check` fails if those are not what it would write.
// `node build.js playground` writes the playground, around the module that `wasm.sh` builds.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { notices } from "./licences.js";
import { escaped, manual } from "./manual.js";

const MOST_BYTES = 3 << 20;

/** @param {string} path */
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** @type {string[]} Every file that has gone into a bundle. */
const bundled = [];

/**
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} options
 * @returns {string}
 */
function bundle(entry, options = {}) {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: here("."),
    entryPoints: [`src/${entry}`],
    bundle: true,
    minify: true,
    charset: "utf8",
    target: "es2022",
    ...options,
    write: false,
    metafile: true,
  });
  bundled.push(...Object.keys(metafile.inputs));
  const text = outputFiles?.[0]?.text ?? "";
  if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${entry} cannot stand in a page`);
  return text;
}

/** @returns {[string, string][]} Each file, with what it should hold. */
function viewer() {
  const note = "/* Built from web/src by `just viewer`. */";
  const options = { banner: { js: note, css: note }, lineLimit: 160 };
  return [
    [here("../crates/render/src/html/page.js"), bundle("page/main.ts", options)],
    [here("../crates/render/src/html/page.css"), bundle("page/page.css", options)],
  ];
}

function playground() {
  const worker = JSON.stringify(bundle("playground/worker.ts"));
  const script = bundle("playground/main.ts", { define: { WORKER_SOURCE: worker } });
  const engine = readFileSync(here("../target/playground/engine.wasm"));
  /** @type {Record<string, string>} */
  const parts = {
    licences: escaped(notices(bundled)),
    manual: manual(),
    hash: createHash("sha256").update(script).digest("base64"),
    style: bundle("playground/playground.css"),
    engine: gzipSync(engine, { level: 9 }).toString("base64"),
    script,
  };
  const template = readFileSync(here("src/playground/index.html"), "utf8");
  const page = Buffer.from(template.replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name] ?? ""));
  if (page.length > MOST_BYTES) throw new Error(`the page has ${page.length} bytes, over 3 MiB`);
  writeFileSync(here("../target/playground/index.html"), page);
  console.log(`target/playground/index.html: ${page.length.toLocaleString("en")} bytes`);
}

switch (process.argv[2]) {
  case "viewer":
    for (const [path, text] of viewer()) writeFileSync(path, text);
    break;
  case "check":
    for (const [path, text] of viewer()) {
      if (readFileSync(path, "utf8") === text) continue;
      console.error(`error: ${path} is not what web/src builds: run \`just viewer\``);
      process.exitCode = 1;
    }
    break;
  case "playground":
    playground();
    break;
  default:
    console.error("usage: node build.js viewer | check | playground");
    process.exitCode = 2;
}
