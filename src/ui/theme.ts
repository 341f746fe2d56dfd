import type { Theme } from "../engine/shell/appearance";
import { readStored, writeStored } from "./browser-storage";

export const storedTheme = (): Theme => (readStored("theme") === "light" ? "light" : "dark");
export const storeTheme = (theme: Theme) => writeStored("theme", theme);
