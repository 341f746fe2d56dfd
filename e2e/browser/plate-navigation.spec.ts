import { button, expect, expectNear, levelsOf, middleOf, patchesOf, test } from "../support/drawing";
import { flatField, fullPlate, range } from "../support/synthetic";

test.use({ viewport: { width: 760, height: 480 } });
const PLATE = fullPlate(3, 12, (well) => range(2).map((i) => flatField(10 + 2 * well + i, [16 * i, 0])));
const crumbs = (page) => page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("button");

async function underMiddle(app, page) {
  await app.idle();
  const { width, height } = await page.locator(".zs-picture").boundingBox();
  return (await app.pick(width / 2 + 3, height / 2 + 3))[0];
}

test("from plate to well to field and back, by mouse and keys", async ({ app, page, stores }) => {
  await app.open(stores.plate("p", PLATE), { controls: true });
  const { camera: whole } = await app.state();
  const picture = page.locator(".zs-picture");
  const doubleClick = async (level) => {
    const [x, y] = middleOf(patchesOf(await app.screen())[level]);
    await picture.dblclick({ position: { x, y } });
    await app.idle();
  };
  await expect(page.locator(".zs-name")).toHaveCount(15);
  await doubleClick(39);
  await expect(crumbs(page)).toHaveText(["p", "B3"]);
  await doubleClick(39);
  await expect(crumbs(page)).toHaveText(["p", "B3", /1/]);
  for (const name of ["B", "3"]) await expect(page.locator(".zs-name", { hasText: name })).toBeInViewport();
  await picture.hover({ position: { x: 200, y: 200 } });
  await expect(page.locator(".zs-readout")).toContainText(/B3.*Field 1.*39/);

  const [{ index }, { camera }] = [await underMiddle(app, page), await app.state()];
  for (const [keys, image] of [
    [["ArrowRight"], "B/4/1"],
    [["ArrowDown"], "C/4/1"],
    [["ArrowDown"], "C/4/1"],
    [["b", "7"], "B/7/1"],
    [["A", "1", "2"], "A/12/1"],
  ]) {
    for (const key of keys) await page.keyboard.press(key);
    expect(await underMiddle(app, page)).toMatchObject({ image, index });
    expect((await app.state()).camera.scale).toBe(camera.scale);
  }
  await page.keyboard.press("Escape");
  await expect(crumbs(page)).toHaveText(["p", "A12"]);
  await page.keyboard.press("Escape");
  expect((await app.state()).camera).toEqual(whole);

  await app.call("focus", "C/2/0");
  expect((await underMiddle(app, page)).image).toBe("C/2/0");
  await crumbs(page).first().click();
  expect((await app.state()).camera).toEqual(whole);
  await expect(app.call("focus", "H/9")).rejects.toThrow(/H\/9/);
});

test("the plate map shows the view and takes clicks, and wells are compared side by side", async ({
  app,
  page,
  stores,
}) => {
  await app.open(stores.plate("p", PLATE), { controls: true });
  const onMap = async (well) => middleOf(await page.locator(".zs-map-well").nth(well).boundingBox());
  await page.mouse.click(...(await onMap(16)));
  expect((await underMiddle(app, page)).image).toMatch(/^B\/5\//);
  expectNear(middleOf(await page.locator(".zs-map-view").boundingBox()), await onMap(16), 3);

  await button(page, "Compare…").click();
  for (const well of [0, 35]) await page.mouse.click(...(await onMap(well)));
  await button(page, "Compare 2").click();
  await app.idle();
  expect(levelsOf(await app.screen())).toEqual([10, 11, 80, 81]);
  await page.getByLabel("Go to well").fill("a2, Q9");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("Q9");
  await button(page, "Whole plate").click();
  await app.idle();
  expect(levelsOf(await app.screen())).toHaveLength(72);
});

test("a field or well opened by its own URL leads up to its plate", async ({ app, page, stores }) => {
  const source = stores.plate("p", PLATE);
  await app.open(`${source}/B/3/1`, { controls: true });
  await expect(crumbs(page)).toHaveCount(3);
  await crumbs(page).nth(1).click();
  await app.idle();
  expect(levelsOf(await app.screen())).toEqual([38, 39]);
  await expect(crumbs(page)).toHaveText(["p", "B3"]);
  await crumbs(page).first().click();
  await app.idle();
  expect((await app.state()).layers[0].source.replace(/\/$/, "")).toBe(source);
});
