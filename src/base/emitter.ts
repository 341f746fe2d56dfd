/** Calls handlers in the order they were added. One that throws is reported, and stops neither us nor the others. */
export class Emitter<T = void> {
  readonly #handlers = new Set<{ handle: (value: T) => void }>();

  get listened(): boolean {
    return this.#handlers.size > 0;
  }

  on(handle: (value: T) => void): () => void {
    const entry = { handle };
    this.#handlers.add(entry);
    return () => void this.#handlers.delete(entry);
  }

  emit(value: T): void {
    for (const { handle } of [...this.#handlers]) {
      try {
        handle(value);
      } catch (error) {
        reportError(error);
      }
    }
  }

  clear(): void {
    this.#handlers.clear();
  }
}
