import { expect, test } from "vitest";
import { warning } from "../../base/problem";
import { ProblemLog } from "./problem-log";

const paths = (log) => log.list().map(({ path }) => path);

test("a problem is told once, and again when its words change", () => {
  const log = new ProblemLog();
  const heard = [];
  log.added.on(({ message }) => heard.push(message));
  for (const message of ["one", "one", "two"]) log.report(warning("not_found", "a", message));
  expect(heard).toEqual(["one", "two"]);
  expect(paths(log)).toEqual(["a"]);
});

test("what closes takes its own problems along, and can report no more", () => {
  const log = new ProblemLog();
  const lifetime = new AbortController();
  const report = log.reporterFor(lifetime.signal);
  report(warning("not_found", "own", ""));
  log.report(warning("not_found", "other", ""));
  lifetime.abort();
  report(warning("not_found", "late", ""));
  expect(paths(log)).toEqual(["other"]);
});

test("errors come first, and past 200 of a kind they are only counted", () => {
  const log = new ProblemLog();
  log.report(warning("lut_unknown", "a", ""));
  for (let i = 0; i < 250; i++) log.report({ ...warning("not_found", `${i}`, ""), severity: "error" });
  expect(log.groups().map(({ problems, count }) => [problems.length, count])).toEqual([
    [200, 250],
    [1, 1],
  ]);
});

test("setting a kind replaces it, and clearing takes whole kinds", () => {
  const log = new ProblemLog();
  log.report(warning("lut_unknown", "kept", ""));
  log.set("not_found", [warning("not_found", "a", ""), warning("not_found", "b", "")]);
  log.set("not_found", [warning("not_found", "b", "")]);
  expect(paths(log)).toEqual(["kept", "b"]);
  log.clear(({ code }) => code === "not_found");
  expect(paths(log)).toEqual(["kept"]);
});
