import { expect, test } from "vitest";
import { memoryDataset } from "../../../e2e/support/memory-dataset";
import { box, planeAt, rounded, storedImage } from "../../../e2e/support/small-images";
import { opened } from "../../../e2e/support/small-scenes";
import { Pyramid } from "../../engine/scene/pyramid";
import { placeOnImage } from "./label-placement";
import { placeLabels } from "./label-scene";

test.each([
  ["as it is stored", undefined, box(-0.25, -0.25, 3.75, 1.75)],
  ["scaled", [2, 0, 0, 2, 10, 0], box(10, 0, 26, 8)],
  ["turned", [0, 1, -1, 0, 0, 0], box(-4, 0, 0, 8)],
  ["sheared", [1, 0, 1, 1, 0, 0], box(0, 0, 12, expect.closeTo(4, 1))],
])("labels cover their image when it is %s", async (_, transform, expected) => {
  const stored = storedImage({ shape: [4, 8], scale: { x: 0.5, y: 0.5 } });
  const { scene, images, problems } = await opened(
    memoryDataset({ kind: "image", image: stored.image }, { "": stored, "labels/cells": stored }),
    { transform },
  );
  const [placed] = images();
  const own = new Pyramid(scene.context, "labels/cells", stored.image);
  const labels = await placeOnImage(scene, placed.pyramid, own, "cells", (problem) => problems.push(problem));
  expect(problems).toEqual([]);
  expect(rounded(placeLabels(placed, labels, planeAt()).rect)).toEqual(expected);
});
