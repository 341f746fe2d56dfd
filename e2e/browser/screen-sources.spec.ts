import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { folderPages } from "../support/hosts";
import { writeScreen } from "../support/screens";
import { expect, test } from "../support/test";

const root = mkdtempSync(join(tmpdir(), "zarrscope-screen-sources-"));
test.afterAll(() => rmSync(root, { recursive: true }));

test("the inspector gives no verdict on a screen until it has checked each plate", async ({ app, page, host }) => {
  writeScreen(join(root, "run"), [
    { name: "P1" },
    { name: "P2", cells: { batch: "two" } },
    { name: "P3", missing: true },
  ]);
  await app.open(`${(await host(root)).url}/run/plates.csv`, { controls: true });
  await page.getByRole("button", { name: "Inspector", exact: true }).click();
  const inspector = page.getByRole("complementary", { name: "Inspector" });
  await inspector.getByText("P2", { exact: true }).click();
  await expect(inspector.getByRole("table", { name: "Facts" })).toContainText("Listed batchtwo");
  await expect(inspector).not.toContainText("valid");
  await inspector.getByRole("button", { name: "Check every plate" }).click();
  await expect(inspector.getByRole("status")).toContainText("Of 3 stores, 2 valid, 1 unreadable");
});

test("a folder's images open all at once, by a link that keeps them", async ({ app, page, host }) => {
  writeScreen(
    join(root, "images"),
    ["a", "b"].map((name) => ({ name, image: true })),
  );
  await app.open(`${(await host(root, folderPages(root))).url}/images/`, { controls: true });
  await page.getByRole("button", { name: "Open all 2" }).click();
  await page.waitForURL(/dataset/);
  await page.reload();
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  expect(await app.problems()).toEqual([]);
  await app.call("focus", "b");
  await app.idle();
  const { width, height } = await app.screen();
  expect((await app.pick(width / 2, height / 2))[0].image).toBe("b");
});
