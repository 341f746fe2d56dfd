export function mountPanels(_a: unknown, _b: unknown) {}
