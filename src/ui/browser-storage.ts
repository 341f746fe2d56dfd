// Storage is denied in private windows and some frames. Everything kept in it is a convenience.

export function readStored(key: string): string | undefined {
  try {
    return localStorage.getItem(`zarrscope.${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeStored(key: string, value: string): boolean {
  try {
    localStorage.setItem(`zarrscope.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
