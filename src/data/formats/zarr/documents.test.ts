import { expect, test } from "vitest";
import { StoredDocuments } from "./documents";

function rig() {
  const requests = [];
  const get = (_, { signal }) =>
    new Promise((resolve, reject) => {
      requests.push({ answer: () => resolve(new TextEncoder().encode('{"a":1}')), reject });
      signal?.addEventListener("abort", () => reject(signal.reason));
    });
  const turn = () => new Promise((resolve) => setTimeout(resolve));
  return { documents: new StoredDocuments({ get }), requests, turn };
}

test("readers of one document share its request, and its failure, which is then forgotten", async () => {
  const { documents, requests, turn } = rig();
  const failing = Promise.allSettled([documents.read("k"), documents.read("k")]);
  requests[0].reject("down");
  expect((await failing).map(({ reason }) => reason)).toEqual(["down", "down"]);
  const both = Promise.all([documents.read("k"), documents.read("k")]);
  await turn();
  requests[1].answer();
  expect(await both).toEqual([{ a: 1 }, { a: 1 }]);
  expect(requests).toHaveLength(2);
});

test("a reader that withdraws, or that gives up easily, takes no other with it", async () => {
  const { documents, requests, turn } = rig();
  const leaving = new AbortController();
  const reads = Promise.allSettled([
    documents.read("k", { signal: leaving.signal }),
    documents.read("k"),
    documents.read("j", { optional: true }),
    documents.read("j"),
  ]);
  leaving.abort("left");
  requests[1].reject("hidden");
  await turn();
  for (const request of requests) request.answer();
  expect((await reads).map(({ reason, value }) => reason ?? value)).toEqual(["left", { a: 1 }, "hidden", { a: 1 }]);
});
