import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { renewingKeys } from "./renewing-keys";

const MINUTE = 60_000;
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function hourlyKeys() {
  let count = 0;
  return vi.fn(async () => ({ accessKeyId: `${++count}`, secretAccessKey: "s", expiresAt: Date.now() + 60 * MINUTE }));
}

test("keys are loaded once for many requests, and again shortly before they expire", async () => {
  const supply = renewingKeys(hourlyKeys());
  const ids = async () => (await Promise.all([supply(), supply()])).map(({ accessKeyId }) => accessKeyId).join();
  expect(await ids()).toBe("1,1");
  vi.advanceTimersByTime(54 * MINUTE);
  expect(await ids()).toBe("1,1");
  vi.advanceTimersByTime(2 * MINUTE);
  expect(await ids()).toBe("2,2");
});

test("a failed renewal leaves the old keys in use while they last, and is tried again", async () => {
  const load = hourlyKeys();
  const supply = renewingKeys(load);
  await supply();
  load.mockRejectedValueOnce(new Error("offline")).mockRejectedValueOnce(new Error("offline"));
  vi.advanceTimersByTime(59 * MINUTE);
  expect((await supply()).accessKeyId).toBe("1");
  vi.advanceTimersByTime(2 * MINUTE);
  await expect(supply()).rejects.toMatchObject({ code: "access_denied", cause: 401, message: "offline" });
  vi.advanceTimersByTime(MINUTE);
  expect((await supply()).accessKeyId).toBe("2");
});

test("refused keys are renewed, but not for every refusal", async () => {
  const load = hourlyKeys();
  const supply = renewingKeys(load);
  const first = await supply();
  const second = await supply(first);
  expect([await supply(first), await supply(second), load.mock.calls.length]).toEqual([second, second, 2]);
  vi.advanceTimersByTime(MINUTE);
  expect((await supply(second)).accessKeyId).toBe("3");
});
