import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { bucket, folderPages, repository, writeFlat, zipOf } from "../support/hosts";
import { put, range } from "../support/synthetic";
import { expect, test } from "../support/test";

const MARKUP = '<img src=x onerror="throw 1">';
let root: string;
test.beforeAll(() => {
  root = mkdtempSync(join(tmpdir(), "zarrscope-"));
  const values = { "a+b": 10, "a b": 20, "only space": 30, "100%": 40, "x/y": 50, "lab/project/b#1+": 60 };
  for (const [name, value] of Object.entries(values)) writeFlat(join(root, `${name}.zarr`), value);
  put(join(root, "files/cells.ozx/content"), zipOf(join(root, "a+b.zarr")));
  put(join(root, "lab/project/about", MARKUP), "text");
});
test.afterAll(() => rmSync(root, { recursive: true }));

async function shownValue(page, app) {
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  expect(await app.problems()).toEqual([]);
  const { width, height, at } = await app.screen();
  return at(width >> 1, height >> 1)[0];
}

for (const [written, value, asked] of [
  ["s3+HOST/a+b.zarr", 10, "/a+b.zarr/.zattrs"],
  ["HOST/a%20b.zarr?sig=a+b%2B%2F", 20, "/a%20b.zarr/.zattrs?sig=a+b%2B%2F"],
  ["HOST/a+b.zarr?sig=%2B&expires=1", 10, "/a+b.zarr/.zattrs?sig=%2B&expires=1"],
  ["HOST/only+space.zarr", 30, "/only%20space.zarr/.zattrs"],
  ["HOST/only+space.zarr&opacity=1", 30, "/only%20space.zarr/.zattrs"],
  ["HOST/100%25.zarr", 40, "/100%25.zarr/.zattrs"],
  ["HOST/x%2Fy.zarr", 50, "/x%2Fy.zarr/.zattrs"],
  ["zarr://HOST/files/cells.ozx/content", 10, "/files/cells.ozx/content"],
]) {
  test(`?source=${written} opens, and again after a reload`, async ({ app, page, site, host }) => {
    const paths = new Set();
    const { url } = await host(root, {
      alter: (path, answer, request) => paths.add(request.url) && repository.alter(path, answer),
    });
    // As a server does; the one here would throw.
    await page.route(/100%\.zarr/, (route) =>
      route.fulfill({ status: 400, headers: { "access-control-allow-origin": "*" } }),
    );
    await page.goto(`${site}?source=${written.replace("HOST", url)}`);
    expect(await shownValue(page, app)).toBe(value);
    expect(paths).toContain(asked);
    await expect(page).toHaveURL(/#view=/);
    paths.clear();
    await page.reload();
    expect(await shownValue(page, app)).toBe(value);
    expect(paths).toContain(asked);
  });
}

test("an address pasted out of an e-mail opens", async ({ app, page, site, host }) => {
  const { url } = await host(root, repository);
  await page.goto(site);
  const field = page.getByLabel("URL of an image");
  await field.evaluate((input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, `“${url}/files/\r\ncells.ozx/content\u200b”.`);
  await field.press("Enter");
  expect(await shownValue(page, app)).toBe(10);
  await expect(page).toHaveTitle(/^cells\.ozx/);
});

test("a local path gets advice, and a path on the site opens", async ({ app, page }) => {
  for (const path of ["/Users/x/a.zarr", "~/a.zarr", "C:/a.zarr", "\\\\server\\share", "/data/absent.zarr"]) {
    await app.open(path);
    await expect(page.getByRole("alert"), path).toContainText(/web page cannot read.*zarrscope view/);
  }
  await app.open("/app/sample.zarr/A/1/0");
  expect(await app.problems()).toEqual([]);
});

const rows = (page) => page.getByRole("region", { name: "Contents of the folder" }).getByRole("listitem");

for (const [kind, options] of [
  ["a bucket's prefix", () => bucket(root, "lab", { pageSize: 1 })],
  ["a folder page", () => folderPages(root, "Apache")],
]) {
  test(`${kind} opens as a choice, and Back returns to it`, async ({ app, page, host }) => {
    await app.open(`${(await host(root, options())).url}/lab`, { controls: true });
    await rows(page).getByText("project").click();
    await expect(rows(page)).toHaveText(["b#1+.zarr", "about"]);
    await expect(page.getByRole("alert")).toBeHidden();
    await rows(page).getByText("about").click();
    await expect(rows(page)).toHaveText([MARKUP]);
    await page.getByRole("button", { name: "Up", exact: true }).click();
    await rows(page).getByText("b#1+.zarr").click();
    expect(await shownValue(page, app)).toBe(60);
    await page.goBack();
    await expect(rows(page)).toHaveText(["b#1+.zarr", "about"]);
    expect((await new AxeBuilder({ page }).include(".zs-folder").analyze()).violations).toEqual([]);
  });
}

test("thousands of names are drawn a part at a time, filtered as a whole, and never cut in silence", async ({
  app,
  page,
  host,
}) => {
  const { alter } = bucket(
    root,
    "lab",
    {},
    range(5000).map((i) => `many/plate-${i}.zarr/zarr.json`),
  );
  let refusing = true;
  const { url } = await host(root, {
    alter: (path, answer, request) =>
      refusing && request.url.includes("continuation") ? { status: 403 } : alter(path, answer, request),
  });
  await app.open(`${url}/lab/many/`, { controls: true });
  await expect(page.getByText("1,000 items, not all")).toBeVisible();
  refusing = false;
  await page.getByRole("button", { name: "Retry" }).click();
  await expect(page.getByText("5,000 items", { exact: true })).toBeVisible();
  await expect(rows(page)).toHaveCount(200);
  await page.getByRole("button", { name: "Show more" }).click();
  await expect(rows(page)).toHaveCount(400);
  await page.getByLabel("Filter by name").pressSequentially("PLATE 4999");
  await expect(rows(page)).toHaveText(["plate-4999.zarr"]);
});

test("without controls, the error names what the folder holds", async ({ app, page, host }) => {
  await app.open(`${(await host(root, folderPages(root))).url}/lab/project`);
  await expect(page.getByRole("alert")).toContainText("It holds b#1+.zarr, about/.");
});
