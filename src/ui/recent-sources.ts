export function rememberSource(_a: unknown) {}
