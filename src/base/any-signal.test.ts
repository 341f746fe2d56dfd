import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { anySignal } from "./any-signal";

describe.each(["with", "without"])("%s the platform's own function", (mode) => {
  const { any } = AbortSignal;
  beforeEach(() => void Reflect.set(AbortSignal, "any", mode === "with" ? any : undefined));
  afterEach(() => void Reflect.set(AbortSignal, "any", any));

  test("the first signal to abort gives the reason", () => {
    const [first, second] = [new AbortController(), new AbortController()];
    const signal = anySignal(first.signal, undefined, second.signal);
    expect(signal.aborted).toBe(false);
    second.abort("second");
    first.abort("first");
    expect(signal.reason).toBe("second");
  });

  test("a signal that has aborted already counts at once", () => {
    expect(anySignal(new AbortController().signal, AbortSignal.abort("early")).reason).toBe("early");
  });
});
