import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../e2e/support/property";
import { budgetOfDevice, MemoryBudget } from "./memory-budget";

const MIB = 2 ** 20;
const totalOf = ({ share }) => Math.round(share.textures + share.chunks + share.tables);

test("the budget follows the device's memory, and is careful on a touch screen that does not tell", () => {
  const devices = [{ deviceMemory: 0.5 }, { deviceMemory: 2 }, { deviceMemory: 32 }, {}, { maxTouchPoints: 5 }];
  expect(devices.map((device) => budgetOfDevice(device) / MIB)).toEqual([192, 384, 1536, 1536, 768]);
});

test("viewers stay within the budget together, but for the least that each needs", () => {
  forAll(fc.array(whole(0, 8e6), { minLength: 1, maxLength: 30 }), (sizes) => {
    const budget = new MemoryBudget(1536 * MIB);
    const accounts = sizes.map(() => budget.open(() => {}));
    for (const [i, account] of accounts.entries()) account.setPixels(sizes[i]);
    const aboveLeast = accounts.map(totalOf).filter((bytes) => bytes > 48 * MIB);
    expect(aboveLeast.reduce((a, b) => a + b, 0)).toBeLessThanOrEqual(budget.bytes);
  });
});

test("a viewer gives up memory to another, is told so, and gets it back", () => {
  const budget = new MemoryBudget(1536 * MIB);
  const told = [];
  const first = budget.open(() => told.push(totalOf(first) / MIB));
  first.setPixels(1000);
  const second = budget.open(() => {});
  second.setPixels(1000);
  second.setPixels(900);
  second.close();
  expect(told).toEqual([768, 1536]);
});
