// Holds the manual to the source, in both directions, and follows its links.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { codeSpansIn, MANUAL, pagesIn, proseOf, sectionOf, termsIn } from "../guide/markdown";
import { PICTURES } from "../guide/pictures";
import {
  allPublicKeys,
  constantList,
  exportsOf,
  keysOf,
  matchesInSource,
  parse,
  problemCodes,
  SOURCE_TEXT,
} from "../guide/source-names";
import { zarrscope } from "../support/command";

const CODES = problemCodes();

const section = (page: string, heading: string) => sectionOf(`docs/reference/${page}.md`, heading);
const without = (names: string[], others: string[]) => [...new Set(names)].filter((name) => !others.includes(name));

function expectSame(documented: string[], real: string[]): void {
  expect(real).not.toEqual([]);
  expect({ undocumented: without(real, documented), gone: without(documented, real) }).toEqual({
    undocumented: [],
    gone: [],
  });
}

describe("the reference lists exactly", () => {
  const lists: [page: string, heading: string, names: () => string[]][] = [
    ["api", "Options", () => keysOf("ViewerOptions")],
    ["api", "CSS variables", () => matchesInSource(/--zarrscope-[a-z-]+/g)],
    ["api", "Calls", () => keysOf("Viewer")],
    ["api", "Events", () => keysOf("ViewerEvents")],
    ["api", "React", () => without(keysOf("ZarrscopeProps"), keysOf("ViewerOptions"))],
    ["api", "Element", () => keysOf("ZarrScopeAttributes")],
    ["api", "deck.gl", () => without(keysOf("DeckViewer"), keysOf("Viewer"))],
    ["api", "Widget", () => constantList("TRAITS", "selection")],
    ["api", "Frame messages", () => matchesInSource(/\bzarrscope(?::| [!=]==) "(\w+)"/g)],
    ["data", "Options", () => [...keysOf("HttpOptions"), ...keysOf("DatasetChoices")]],
    ["data", "A dataset", () => keysOf("OpenedDataset")],
    ["data", "An image", () => keysOf("DatasetImage")],
    ["data", "Tables", () => keysOf("Table")],
    ["validation", "Options of `validate`", () => keysOf("ValidateOptions")],
    ["validation", "Options of `validateAttributes`", () => keysOf("AttributeOptions")],
    ["validation", "The report", () => keysOf("ValidationReport")],
    ["view-state", "The view", () => keysOf("ViewState")],
    ["view-state", "A layer", () => keysOf("LayerState")],
    ["view-state", "A channel", () => keysOf("ChannelSettings")],
    ["view-state", "A label set", () => keysOf("LabelSettings")],
    ["view-state", "A layer's tables", () => keysOf("TableSettings")],
    ["display", "Corrections", () => constantList("CLAIMS", "contrast")],
    ["hosting", "config.json", () => constantList("KEYS", "embedOrigins")],
  ];
  test.each(lists)("the names of %s.md, %s", (page, heading, names) => {
    expectSame(termsIn(section(page, heading)), names());
  });

  test("the problem codes, each once", () => {
    const documented = termsIn(proseOf("docs/reference/problems.md"));
    expectSame(documented, CODES);
    expect(documented).toEqual([...new Set(documented)]);
  });

  test("the entries, and what each exports", () => {
    const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
    const real = Object.entries(exports).flatMap(([path, { types }]) =>
      exportsOf(types).map((name) => `zarrscope${path.slice(1)}: ${name}`),
    );
    const documented = section("api", "Entries")
      .split("\n")
      .map(codeSpansIn)
      .flatMap(([entry, ...names]) => names.map((name) => `${entry}: ${name}`));
    expectSame(documented, real);
  });

  test("the parameters of a link", () => {
    const documented = termsIn(section("links", "Parameters") + section("links", "vizarr"));
    expectSame(documented, constantList("KNOWN", "viewState"));
  });

  test("the commands, and the flags of each", async () => {
    const page = proseOf("docs/reference/command.md");
    const commands = [...page.matchAll(/^## `zarrscope (\w+)`/gm)].map(([, name]) => name);
    const documented = commands.flatMap((name) =>
      termsIn(section("command", `\`zarrscope ${name}\``) + section("command", "Private buckets"))
        .filter((term) => term.startsWith("--"))
        .map((flag) => `${name} ${flag}`),
    );
    const real = (await zarrscope("--help")).stdout
      .split(/^zarrscope /m)
      .flatMap((part) => [...part.matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => `${part.split(" ")[0]} ${flag}`));
    expectSame(documented, real);
  });
});

test("a frame takes every call but destroy, as the reference says", () => {
  expectSame(without(keysOf("Viewer"), ["destroy", "on"]), constantList("CALLS", "getState"));
});

test("the reference names every key of the public types, at any depth", () => {
  const others =
    /^(AsyncReadable|SyncReadable|RangeQuery|WidgetModel|IntrinsicElements|ReactProps|render|_default)\.|EventListener$/;
  const insideMappings = /^(Affine|Field|Box|Sequence|Part|ByDimension)\./;
  const words = new Set(
    pagesIn("docs/reference").flatMap((page) =>
      readFileSync(page, "utf8")
        .match(/`[^`\n]+`|\{[^{}\n]+\}/g)
        .join(" ")
        .match(/\w+/g),
    ),
  );
  const keys = allPublicKeys().filter(
    (key) => !others.test(key) && !insideMappings.test(key) && key !== "Appearance.isolated",
  );
  expect(keys.filter((key) => !words.has(key.split(".")[1]))).toEqual([]);
});

test("no camelCase or snake_case name in the manual's prose has gone from the source", () => {
  const known = new Set([...SOURCE_TEXT.match(/\w+/g), ...CODES]);
  const ofOthers = [
    section("api", "From vizarr"),
    section("validation", "Where other validators differ"),
    section("tables", "Joins and positions"),
    section("tables", "Sheets"),
    section("tables", "Key columns"),
  ];
  const prose = ofOthers.reduce((text, part) => text.replace(part, ""), MANUAL.map(proseOf).join("\n"));
  const names = codeSpansIn(prose)
    .join(" ")
    .match(/\b[a-z]+([A-Z_][a-z\d]+)+\b/g);
  // Of deck.gl, nginx and Zarr, and a script of the tests.
  const foreign = ["autoHighlight", "keepalive_requests", "cast_value", "make_damage"];
  expect(without(names, foreign).filter((name) => !known.has(name))).toEqual([]);
});

test("codes are found in every way that they are made, and keys of formats are not taken for them", () => {
  const nodes = parse(`
    class ProblemError { constructor(code) {} }
    const refuse = (path, code = "by_default") => new ProblemError(code);
    const role = (stem) => ({ missing: \`\${stem}_not_found\` });
    new ProblemError(a ? "one_branch" : "other_branch");
    warning("word");
    refuse("some_path", "passed_on");
    walk[severity]("chosen_method");
    role("well");
    [{ code: "in_field" }, ["in_row", \`Its \${message}.\`], ["thing_invalid"], ["fill_value", "chunk_grid"]];
    if (code === "only_compared_invalid") read("data_type");`);
  const made =
    "by_default one_branch other_branch word passed_on chosen_method well_not_found in_field in_row thing_invalid";
  expectSame(problemCodes(nodes), made.split(" "));
});

describe("links", () => {
  const anchorsOf = (page: string) =>
    [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = ["README.md", ...pagesIn("docs"), ...pagesIn("src")].flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
      page,
      file: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );

  test("lead to files and headings that exist", () => {
    expect(
      links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))),
    ).toEqual([]);
  });

  test("lead from the README to every page", () => {
    const linked = links.filter(({ page }) => page === "README.md").map(({ file }) => file);
    expect(without(pagesIn("docs"), linked)).toEqual([]);
  });

  test("in the source's comments and messages lead to pages that exist", () => {
    expect(matchesInSource(/\bdocs\/[\w/-]+\.md/g).filter((page) => !existsSync(page))).toEqual([]);
  });

  test("show exactly the pictures that the script takes", () => {
    const taken = Object.keys(PICTURES).map((name) => `docs/guide/pictures/${name}.jpg`);
    const stored = readdirSync("docs/guide/pictures").map((name) => `docs/guide/pictures/${name}`);
    const isPicture = (file: string) => file.endsWith(".jpg");
    expectSame(links.map(({ file }) => file).filter(isPicture), taken);
    expectSame(stored.filter(isPicture), taken);
  });
});
