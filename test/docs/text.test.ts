import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { loadPolicy } from "speaksfor";
import { parse } from "yaml";
import { newFolder } from "./folder.ts";
import { pages, readPage, root } from "./pages.ts";

/** As GitHub makes them. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksOf = ({ prose }) =>
  [...prose.replace(/`[^`\n]*`/g, "").matchAll(/\]\(([^)\s]+)\)|\b(?:src|href)="([^"]+)"/g)]
    .map(([, link, attribute]) => link ?? attribute)
    .filter((link) => !/^[a-z]+:/.test(link));

function resolves(page, link) {
  const [file, anchor] = link.split("#");
  const target = file ? join(dirname(page.path), file) : page.path;
  if (!existsSync(join(root, target))) return false;
  return !anchor || !target.endsWith(".md") || anchorsOf(readPage(target)).includes(anchor);
}

test("every relative link leads to a file, and to a heading in it", () => {
  const demos = readdirSync(join(root, "examples")).map((name) => join("examples", name, "README.md"));
  const all = [
    ...pages,
    ...["examples/README.md", ...demos].filter((path) => existsSync(join(root, path))).map(readPage),
  ];
  const links = all.flatMap((page) => linksOf(page).map((link) => ({ page, link })));
  expect(links.length).toBeGreaterThan(0);
  const broken = links.filter(({ page, link }) => !resolves(page, link));
  expect(broken.map(({ page, link }) => `${page.path}: ${link}`)).toEqual([]);
});

test("the README leads to every page", () => {
  const [readme, ...manual] = pages;
  const linked = linksOf(readme).map((link) => link.split("#")[0]);
  expect(manual.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

const isYaml = ({ language, skip }) => /^ya?ml$/.test(language) && !skip;
const isPolicy = (block) => isYaml(block) && /^(#.*\n)*version:/.test(block.code);

test.each(pages.filter(({ blocks }) => blocks.some(isYaml)))(
  "the YAML of $path parses, and its policies load",
  async ({ blocks }) => {
    const folder = newFolder();
    for (const block of blocks.filter(isYaml)) {
      expect(parse(block.code)).toEqual(expect.anything());
      const name = block.title ?? `line-${block.line}.yaml`;
      folder.write(name, block.code);
      if (!isPolicy(block)) continue;
      const variables = [...block.code.matchAll(/\$\{(\w+)\}/g)].map(([, variable]) => variable);
      const env = Object.fromEntries(
        variables.map((variable) => [variable, `https://${variable.toLowerCase()}.example`]),
      );
      expect(await loadPolicy(join(folder.path, name), { env })).toHaveProperty("types");
    }
  },
);

test("the page of errors has every error code", () => {
  const source = readFileSync(join(root, "packages/core/src/errors.ts"), "utf8").replace(/\/\/.*/g, "");
  const codes = [.../ERROR_CODES =([^;]+);/.exec(source)[1].matchAll(/"(\w+)"/g)].map(([, code]) => code);
  expect(codes).toContain("forbidden");
  const { prose } = pages.find(({ path }) => path.endsWith("/errors.md"));
  expect(codes.filter((code) => !prose.includes(`\`${code}\``))).toEqual([]);
});
