/** Runs `load` once for each key, which by default is its first argument. A failure is not remembered. */
export function remembered<Args extends unknown[], T>(
  load: (...args: Args) => Promise<T>,
  keyOf: (...args: Args) => unknown = (...args) => args[0],
): (...args: Args) => Promise<T> {
  const known = new Map<unknown, Promise<T>>();
  return (...args) => {
    const key = keyOf(...args);
    let loading = known.get(key);
    if (!loading) {
      loading = load(...args);
      known.set(key, loading);
      loading.catch(() => known.delete(key));
    }
    return loading;
  };
}
