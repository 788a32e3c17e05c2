// The licence notices of all that the playground bundles: its crates, and its npm packages.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const TARGET = "wasm32-unknown-unknown";
const NOTICE = /^(licen[cs]e|copying|copyright|notice|unlicense)/i;

/** @typedef {{ name: string, licence: string, texts: string[] }} Part */

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n").trim();

/** @param {string[]} words */
const cargo = (...words) =>
  execFileSync("cargo", [...words, "--locked"], {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });

/**
 * @param {string} name
 * @param {string} licence
 * @param {string} folder
 * @returns {Part}
 */
function part(name, licence, folder) {
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && NOTICE.test(entry.name))
    .map((entry) => read(join(folder, entry.name)));
  if (texts.length) return { name, licence, texts };
  // The Apache licence names no holder, so any copy of it will do.
  if (licence.split(/ OR |\//).includes("Apache-2.0")) return underApache(name, licence);
  throw new Error(`${name} is bundled, but ${folder} has no licence file`);
}

/**
 * @param {string} name
 * @param {string} licence
 * @returns {Part}
 */
const underApache = (name, licence) => ({
  name,
  licence,
  texts: [read(join(ROOT, "LICENSE-APACHE"))],
});

/** @returns {Part[]} The crates from outside the workspace that are linked into the engine. */
function crates() {
  const selection = `-p iswim-playground --target ${TARGET} --edges normal,no-proc-macro`;
  const tree = cargo("tree", ...selection.split(" "), "--prefix", "none");
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {{ packages: Record<string, string>[] }} */
  const { packages } = JSON.parse(
    cargo("metadata", "--format-version", "1", "--filter-platform", TARGET),
  );
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map(({ name, version, license = "", manifest_path = "" }) =>
      part(`${name} ${version}`, license, dirname(manifest_path)),
    );
}

/**
 * A package may hold a compiled copy of what it depends on, so that counts too.
 * @param {string[]} files
 * @returns {Part[]}
 */
function npmPackages(files) {
  const names = new Set(
    files.flatMap((file) => /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []),
  );
  const parts = [];
  for (const name of names) {
    const folder = join(ROOT, "web/node_modules", name);
    const { version, license, dependencies = {} } = JSON.parse(read(join(folder, "package.json")));
    for (const dependency of Object.keys(dependencies)) names.add(dependency);
    parts.push(part(`${name} ${version}`, license, folder));
  }
  return parts;
}

/**
 * Each different notice once, under the names of all that have it.
 * @param {string[]} files The files that the page's script was bundled from.
 */
export function notices(files) {
  const own = part("iswim", "MIT OR Apache-2.0", ROOT);
  const library = underApache("Rust's standard library", "MIT OR Apache-2.0");
  /** @type {Map<string, string[]>} */
  const holders = new Map();
  for (const { name, licence, texts } of [own, library, ...crates(), ...npmPackages(files)]) {
    for (const text of texts)
      holders.set(text, [...(holders.get(text) ?? []), `${name} (${licence})`]);
  }
  const rule = "=".repeat(80);
  return [...holders].map(([text, names]) => [rule, ...names, rule, text].join("\n")).join("\n\n");
}
