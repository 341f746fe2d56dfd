/** Changes closer together than this, such as those of one drag, are undone as one. */
const ONE_GESTURE_MS = 500;
const MOST_STEPS = 100;

/** Undo and redo over immutable snapshots. */
export class History<T> {
  #past: T[] = [];
  #future: T[] = [];
  #last: { at: number; subject: string } | undefined;

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** Notes the value before a change to `subject`. */
  record(before: T, subject: string, now = performance.now()): void {
    const continues = this.#last?.subject === subject && now - this.#last.at < ONE_GESTURE_MS;
    if (!continues) this.#past = [...this.#past.slice(1 - MOST_STEPS), before];
    [this.#future, this.#last] = [[], { at: now, subject }];
  }

  undo(current: T): T | undefined {
    return this.#move(this.#past, this.#future, current);
  }

  redo(current: T): T | undefined {
    return this.#move(this.#future, this.#past, current);
  }

  clear(): void {
    [this.#past, this.#future, this.#last] = [[], [], undefined];
  }

  #move(from: T[], to: T[], current: T): T | undefined {
    this.#last = undefined;
    if (from.length > 0) to.push(current);
    return from.pop();
  }
}
