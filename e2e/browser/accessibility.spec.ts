import { AxeBuilder } from "@axe-core/playwright";
import { button, expect, test } from "../support/drawing";
import { stackPlate } from "../support/synthetic";

test.use({ viewport: { width: 1000, height: 600 } });

/** Checks `part` of the page in full, and then its colours in the other theme, since nothing else differs there. */
async function expectAccessible(page, what, part = "html") {
  const axe = () =>
    new AxeBuilder({ page })
      .include(part)
      .setLegacyMode()
      .options({ resultTypes: ["violations"] });
  for (const theme of ["dark", "light"]) {
    await page.locator(".zs-root").evaluateAll((roots, name) => {
      for (const root of roots) root.dataset.theme = name;
    }, theme);
    const { violations, passes } = await (theme === "dark" ? axe() : axe().withRules("color-contrast")).analyze();
    const grave = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
    expect.soft(grave, `${what}, ${theme}`).toEqual([]);
    expect(passes.length, `${what}, ${theme}`).toBeGreaterThan(0);
  }
}

async function openSections(page) {
  const closed = page.locator('.zs-side button[aria-expanded="false"]');
  while ((await closed.count()) > 0) await closed.first().dispatchEvent("click");
}

test("axe finds nothing serious on the start page", async ({ page, site }) => {
  await page.goto(site);
  await expect(page.getByRole("button", { name: /Sample plate/ })).toBeVisible();
  await expectAccessible(page, "start page");
});

test("axe finds nothing serious on a plate of stacks, with every section and dialog", async ({ app, page, stores }) => {
  await app.open(stores.plate("plate", stackPlate()), { controls: true });
  await expect(button(page, "New group…")).toBeVisible();
  await openSections(page);
  await expectAccessible(page, "plate");
  for (const name of ["Shortcuts", "Export", "New group…", "Save or apply…"]) {
    await button(page, name).click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await expectAccessible(page, name, "dialog");
    await page.keyboard.press("Escape");
  }
});

test("axe finds nothing serious on a stack with labels, its table and the inspector", async ({ app, page, host }) => {
  await app.open(`${(await host()).url}/labels/image.zarr`, { controls: true });
  await page.getByRole("checkbox", { name: "cells" }).check();
  await button(page, "Table features").click();
  await expect(page.locator(".zs-grid tbody tr")).toHaveCount(3);
  await openSections(page);
  await expectAccessible(page, "labels and table");
  await button(page, "Inspector").click();
  await expect(page.getByRole("complementary", { name: "Inspector" }).getByRole("radio").first()).toBeVisible();
  for (const tab of await page.locator(".zs-inspector").getByRole("radiogroup").first().getByRole("radio").all()) {
    await tab.click();
    await expectAccessible(page, `inspector, ${await tab.ariaSnapshot()}`, ".zs-inspector");
  }
});
