// Runs the manual's examples for the browser against the built package. The other examples run in docs-examples.test.ts.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { linkExampleData, runsInBrowser, writeExamplePages } from "../guide/examples";
import { examplesIn } from "../guide/markdown";
import { expect, test } from "../support/test";

test("every example in the manual shows the plate without a fault", async ({ page, host, site, app }) => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-manual-"));
  const examples = examplesIn().filter(runsInBrowser);
  // One without an import is for the console of the site.
  const isForSite = ({ language, code }) => language !== "html" && !code.includes("import ");
  const pages = examples.filter((example) => !isForSite(example));
  const data = await host(folder);
  const config = { status: 200, body: Buffer.from(JSON.stringify({ embedOrigins: [data.url] })) };
  const dist = await host("dist", { alter: (path) => (path.endsWith("/config.json") ? config : undefined) });
  try {
    linkExampleData(folder);
    await writeExamplePages(pages, folder, { data: data.url, dist: dist.url });

    for (const [i, { place, language, code }] of pages.entries()) {
      await test.step(place, async () => {
        await page.goto(`${data.url}/${i}.html`);
        const shown = code.includes("<iframe") ? page.frameLocator("iframe") : page;
        if (language !== "html") await page.waitForFunction(() => window.ended);
        await expect(shown.getByText("24 wells")).toBeAttached();
        const focused = /focus"?[(,] ?"(\w)\/(\d)/.exec(code);
        if (focused) await expect(shown.getByLabel("Breadcrumb")).toContainText(focused[1] + focused[2]);
        const problems = await page.evaluate(async () => {
          const viewer = window.ended?.viewer;
          await viewer?.idle();
          return viewer?.problems() ?? [];
        });
        expect(problems).toEqual([]);
        await expect(shown.getByRole("alert").filter({ hasText: /\S/ })).toHaveCount(0);
      });
    }

    await app.open(`${site}sample.zarr`, { wait: false });
    await app.call("focus", "B/3/0");
    for (const { place, code } of examples.filter(isForSite)) {
      await page.evaluate(code);
      await app.idle();
      expect(await app.problems(), place).toEqual([]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});
