// Takes the guide's pictures from the built site: `npm run pictures` for all, or `npm run pictures -- NAME…`.
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/chromium";
import { PICTURES } from "./pictures";
import { NoCorpus, openStudio } from "./studio";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES);
const unknown = names.find((name) => !(name in PICTURES));
if (unknown) throw new Error(`There is no picture "${unknown}", only ${Object.keys(PICTURES).join(", ")}.`);

const browser = await chromium.launch(launchOptions());
for (const name of names) {
  const studio = await openStudio(browser);
  try {
    await PICTURES[name](studio);
    await studio.settle();
    const path = `docs/guide/pictures/${name}.jpg`;
    await studio.page.screenshot({ path, quality: 80, animations: "disabled" });
    console.log(path);
  } catch (error) {
    console.error(`${name} is left as it was: ${error.message}`);
    if (!(error instanceof NoCorpus)) process.exitCode = 1;
  } finally {
    await studio.close();
  }
}
await browser.close();
