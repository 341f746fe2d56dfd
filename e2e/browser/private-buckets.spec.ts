import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { awsUser, variablesOf } from "../support/aws-user";
import { SECRETS, serveBuckets, temporaryKeys } from "../support/s3-server";
import { channel, flatField, writeImage } from "../support/synthetic";
import { test as base, expect } from "../support/test";

const PLANES = 40;
const [FIRST, SECOND] = [temporaryKeys(1), temporaryKeys(2)];

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-buckets-"));
    const stack = { axes: "zyx", shape: [PLANES, 16, 16], chunks: [1, 16, 16], value: ({ z }) => 100 + z };
    writeImage(join(folder, "lab/my stack (1).zarr"), { ...stack, channels: [channel()], rdefs: { defaultZ: 0 } });
    writeImage(join(folder, "public/image.zarr"), { ...flatField(0), channels: [channel()] });
    await use(folder);
    rmSync(folder, { recursive: true });
  },
  s3: async ({ folder }, use) => {
    const s3 = await serveBuckets(folder, { region: "eu-west-2" });
    await use(Object.assign(s3, { stack: `${s3.url}/lab/my stack (1).zarr` }));
    s3.close();
  },
});

async function enterKeys(page, keys, opener = "Enter keys…") {
  await page.getByRole("button", { name: opener }).first().click();
  await pasteKeys(page, keys);
}

async function pasteKeys(page, keys) {
  const lines = Object.entries(variablesOf(keys)).map(([name, value]) => `export ${name}="${value}"`);
  await page.getByLabel("Access key ID").evaluate((input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, lines.join("\n"));
  await page.getByRole("button", { name: "Use keys" }).click();
}

async function greyOnScreen(app, page) {
  await expect(page.getByRole("dialog")).toBeHidden({ timeout: 30_000 });
  await app.idle();
  const { width, height, at } = await app.screen();
  return at(width >> 1, height >> 1)[0];
}

const errorsOf = async (app) => (await app.problems()).filter(({ severity }) => severity === "error");

test("pasted keys open a refused bucket, and go nowhere else", async ({ app, page, s3, folder }) => {
  const other = await serveBuckets(folder);
  const logged = [];
  page.on("console", (message) => logged.push(message.text()));
  await app.open([s3.stack, `${other.url}/public/image.zarr`, `${s3.url}/public/image.zarr`], { controls: true });
  await enterKeys(page, { ...FIRST, secretAccessKey: SECOND.secretAccessKey });
  await expect(page.getByRole("dialog")).toContainText("the secret access key does not belong", { timeout: 30_000 });
  expect((await new AxeBuilder({ page }).include("dialog").analyze()).violations).toEqual([]);
  await pasteKeys(page, FIRST);
  expect(await greyOnScreen(app, page)).toBe(100);
  expect(await errorsOf(app)).toEqual([]);

  await app.call("add", `${other.url}/public/image.zarr/0`);
  await app.call("add", `${s3.url}/public/image.zarr/0`);
  s3.intercept = ({ url }, response) => response.writeHead(307, { location: other.url + url }).end();
  await app.set({ position: { z: PLANES - 1 } });
  expect((await errorsOf(app)).map(({ code }) => code)).toContain("redirect_refused");
  other.close();
  const elsewhere = [...other.requests, ...s3.requests.filter(({ url }) => !url.startsWith("/lab/"))];
  expect(elsewhere.filter(({ url, headers }) => /amz|authorization/i.test(url + JSON.stringify(headers)))).toEqual([]);
  const kept = await page.evaluate(async () => {
    const { viewer } = window;
    const stored = [{ ...localStorage }, { ...sessionStorage }, document.cookie, await indexedDB.databases()];
    const shown = [
      location.href,
      history.state,
      document.documentElement.outerHTML,
      viewer.getState(),
      viewer.problems(),
    ];
    return JSON.stringify([stored, shown, performance.getEntries()]);
  });
  expect(kept + logged.join()).not.toMatch(SECRETS);
  expect(kept).not.toContain(FIRST.accessKeyId);
});

test("keys that expire are replaced, and forgotten keys sign nothing more", async ({ app, page, s3 }) => {
  await app.open(s3.stack, { controls: true });
  await enterKeys(page, FIRST);
  expect(await greyOnScreen(app, page)).toBe(100);
  s3.expired.add(FIRST.accessKeyId);
  await app.set({ position: { z: 20 } });
  // The panels may still be looking for tables, and are refused alike.
  const causes = async () => [...new Set((await errorsOf(app)).map(({ code, message }) => `${code}: ${message}`))];
  expect(await causes()).toEqual([expect.stringMatching(/^access_denied: .*have expired/)]);
  await enterKeys(page, SECOND);
  expect([await greyOnScreen(app, page), await errorsOf(app)]).toEqual([120, []]);

  await page.getByRole("button", { name: "Bucket keys" }).click();
  await page.getByRole("button", { name: "Forget keys" }).click();
  await expect(page.getByRole("button", { name: "Bucket keys" })).toBeHidden();
  await app.set({ position: { z: PLANES - 1 } });
  expect(await causes()).toEqual([expect.stringContaining("are forgotten")]);
  expect(s3.requests.filter(({ url, signer }) => signer && url.endsWith(`/${PLANES - 1}.0.0`))).toEqual([]);
});

test("an s3:// source takes an endpoint, which its link then names", async ({ app, page, s3 }) => {
  // Amazon is played by the page's own fetch, so nothing leaves this computer.
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1" && hostname !== "localhost",
    (route) => route.abort(),
  );
  await page.addInitScript(() => {
    const send = window.fetch;
    window.fetch = async (url, init) =>
      String(url).includes("amazonaws") ? new Response(null, { status: 404 }) : send(url, init);
  });
  await app.open("s3://lab/my stack (1).zarr", { controls: true });
  await page.getByRole("button", { name: "Enter keys…" }).click();
  await expect(page.getByRole("dialog")).toContainText("only for lab.s3.amazonaws.com.");
  await page.getByLabel("Endpoint").fill(s3.url);
  await expect(page.getByRole("dialog")).toContainText(`only for ${s3.url}/lab.`);
  await pasteKeys(page, FIRST);
  expect([await greyOnScreen(app, page), await errorsOf(app)]).toEqual([100, []]);
  expect((await app.state()).layers[0].source).toBe(`${s3.url}/lab/my%20stack%20%281%29.zarr`);
});

test("a refused prefix opens as a choice once it has keys", async ({ app, page, s3 }) => {
  await app.open(`${s3.url}/lab/`, { controls: true });
  await enterKeys(page, FIRST);
  await page.getByRole("button", { name: "my stack (1).zarr" }).click({ timeout: 30_000 });
  await expect(page).toHaveTitle(/my stack/, { timeout: 30_000 });
  expect(await greyOnScreen(app, page)).toBe(100);
});

for (const cors of ["simple", "none"]) {
  test(`a bucket whose CORS rule allows ${cors} requests gets the rule that it needs`, async ({
    app,
    page,
    s3,
    site,
  }) => {
    s3.cors = cors;
    await app.open(s3.stack);
    await enterKeys(page, FIRST);
    const origin = `"AllowedOrigins": ["${new URL(site).origin}"]`;
    await expect(page.getByRole("dialog")).toContainText(origin, { timeout: 30_000 });
    s3.cors = "all";
    await page.getByRole("button", { name: "Use keys" }).click();
    expect(await greyOnScreen(app, page)).toBe(100);
  });
}

test("the view command shows a private bucket that has no CORS rule, and why it stops", async ({
  app,
  page,
  s3,
  folder,
}) => {
  s3.cors = "none";
  const user = awsUser(folder, s3.url);
  try {
    const { link } = await user.view(variablesOf(FIRST), "s3://lab/my stack (1).zarr");
    await page.goto(link.href);
    await page.waitForFunction(() => window.viewer);
    expect(await greyOnScreen(app, page)).toBe(100);
    s3.expired.add(FIRST.accessKeyId);
    await app.set({ position: { z: 20 } });
    await expect(page.getByRole("alert")).toContainText("the keys from the environment: they have expired");
    await expect(page.getByRole("button", { name: "Enter keys…" })).toBeHidden();
    s3.expired.clear();
    await page.getByRole("button", { name: "Retry" }).click();
    expect(await greyOnScreen(app, page)).toBe(120);
  } finally {
    user.stop();
  }
});
