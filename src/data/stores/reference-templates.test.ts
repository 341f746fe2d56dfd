import { expect, test } from "vitest";
import { renderTemplate } from "./reference-templates";

const context = {
  i: 7,
  u: "https://example.org/a",
  "file-1": "one.h5",
  part: (values: Record<string, string | number>) => renderTemplate("{{name}}_{{n * 2}}", values),
};

test.each([
  ["{{u}}/{{ i }}.bin", "https://example.org/a/7.bin"],
  ["{{file-1}}", "one.h5"],
  ["{{(i + 1) * 1000}}", "8000"],
  ["{{1 + i * 2 - 3 - 4}}", "8"],
  ["{{i // 2}}.{{i % 2}}", "3.1"],
  ["{{-i // 2}} {{-i % 3}}", "-4 2"],
  ["{{3 * 2 ** i / 4}}", "96"],
  ["{{part(name='a, b', n=i + 1)}}", "a, b_16"],
])("%s gives %s", (template, text) => {
  expect(renderTemplate(template, context)).toBe(text);
});

test.each([
  ["{{j}}", '"j", which is not defined'],
  ["{{constructor}}", "not defined"],
  ["{{u * 2}}", "arithmetic on the text"],
  ["{{i / 0}}", "divides by zero"],
  ["{{2 ** 60}}", "too large"],
  ["{{(i + 1}}", "more than names"],
  ["{{i | int}}", "more than names"],
  ["{{part}}", "gives no values"],
])("%s is refused", (template, reason) => {
  expect(() => renderTemplate(template, context)).toThrow(reason);
});
