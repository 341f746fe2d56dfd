export function showStartPage(_a: unknown, _b: (s: string) => void) {
  return () => {};
}
