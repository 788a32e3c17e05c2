// The pages of the manual that the playground carries, as HTML.

import { readFileSync } from "node:fs";
import { Marked } from "marked";

const PAGES = ["language", "rules", "judgments"];

/** @param {string} text */
export const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** @param {string} heading */
const slug = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} -]/gu, "")
    .replaceAll(" ", "-");

/** @param {string} page */
function article(page) {
  const marked = new Marked().use({
    renderer: {
      html: ({ text }) => escaped(text),
      image: () => "",
      heading({ depth, text, tokens }) {
        return `<h${depth} id="manual/${page}/${slug(text)}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
      // A link to a page that is not here is left as its words.
      link({ href, tokens }) {
        const words = this.parser.parseInline(tokens);
        const [file, heading] = href.split("#");
        const target = file ? file.replace(/\.md$/, "") : page;
        if (!PAGES.includes(target)) return words;
        return `<a href="#manual/${heading ? `${target}/${heading}` : target}">${words}</a>`;
      },
    },
  });
  const text = readFileSync(new URL(`../docs/${page}.md`, import.meta.url), "utf8");
  return `<article id="manual/${page}">${marked.parse(text, { async: false })}</article>`;
}

export const manual = () => PAGES.map(article).join("\n");
