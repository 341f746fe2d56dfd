import fc from "fast-check";
import { expect, test } from "vitest";
import { FOLDER_PAGES } from "../../../e2e/support/folder-pages";
import { forAll } from "../../../e2e/support/property";
import { parseFolderPage } from "./folder-page";

const FOLDER = new URL("http://host/my%20data/");
const name = fc
  .array(fc.constantFrom(..."ab .+%&<>'\"?#:é", "%2F", "&amp;", "<a href=x>", "a-rather-long-part-of-a-name"), {
    minLength: 1,
  })
  .map((parts) => `x${parts.join("")}`);

test.each(Object.keys(FOLDER_PAGES))("the page of %s gives each name once, and nothing else", (server) => {
  forAll(fc.uniqueArray(name), (names) => {
    const listed = names.map((one, i) => (i % 2 ? `${one}/` : one));
    const entries = parseFolderPage(FOLDER_PAGES[server]!("/my data/", listed), FOLDER)!;
    expect(entries.map(({ name, isFolder }) => (isFolder ? `${name}/` : name))).toEqual(listed);
    expect(entries.map(({ segment }) => decodeURIComponent(segment))).toEqual(names);
  });
});

test("links that leave the folder, go deeper or are not named after a file are no entries", () => {
  const links = ["/other/a", "//elsewhere/my%20data/a", "b/a", "javascript:a", "..%2Fa", "?a", "#a", "login"];
  const page = `<title>Index of /my data/</title>${links.map((to) => `<a href="${to}">a</a>`).join("")}
    <!-- <a href="old">old</a> --><a href=/my%20data/kept/>kept@</a>`;
  expect(parseFolderPage(page, FOLDER)).toEqual([{ name: "kept", segment: "kept", isFolder: true }]);
});

test.each([
  ["a sign-in page", '<title>my data</title><input type="password"><a href="help">help</a>'],
  ["a portal's front page", '<title>Image portal</title><a href="about/">about</a>'],
  ["some other list", '[{"name": "a", "id": 1}]'],
  ["a cut list", '["a", "b'],
])("%s is no listing", (_, page) => expect(parseFolderPage(page, FOLDER)).toBeUndefined());
