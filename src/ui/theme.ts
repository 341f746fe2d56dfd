import { readStored, writeStored } from "./browser-storage";

export type Theme = "dark" | "light";

export const storedTheme = (): Theme => (readStored("theme") === "light" ? "light" : "dark");
export const storeTheme = (theme: Theme) => writeStored("theme", theme);
