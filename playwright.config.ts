import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/support/chromium";

const { args = [], ...launch } = launchOptions();

export default defineConfig({
  testDir: "e2e/browser",
  // Software WebGL uses every core for one page already.
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "dot",
  use: {
    viewport: { width: 640, height: 480 },
    // Composing the page through an emulated GPU takes about a fifth of a test's time. WebGL itself is unchanged.
    launchOptions: { ...launch, args: [...args, "--disable-gpu-compositing"] },
  },
});
