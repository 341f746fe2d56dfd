// Which convention a path follows, and which paths of a container are images.
import { forEachLimited } from "../../../base/concurrency";
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { isCancellation, ProblemError, toProblem, warning } from "../../../base/problem";
import { BDV_HDF5_VIEW, hdf5View } from "../bdv/layout";
import { bdvImage, hdf5Setups } from "../bdv/setups";
import type { Assembly } from "./assembly";
import type { Container, ContainerNode } from "./container";
import { imarisImage, imarisImages } from "./imaris";
import { discover } from "./listing";
import { channelGroup, inheritedAt, loneArray, pyramid, type Reading } from "./pyramids";

/** How far the search for images goes before the first picture. The tree reaches the rest. */
const SEARCH = { nodes: 256, depth: 6 };

/** Undefined if `path` is not an image. */
export async function assemble(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const imaris = await imarisImage(reading, path);
  if (imaris) return imaris;
  const bdv = BDV_HDF5_VIEW.exec(path);
  if (bdv && (await container.node(`${bdv[2]}/resolutions`))) return hdf5View(container, bdv[1]!, bdv[2]!);
  // Asked for now, to save a round trip. Whoever needs them hears of a failure.
  if (container.format === "n5") {
    for (const early of [inheritedAt(container, path), container.node(joinPath(path, "s0"))]) early.catch(() => {});
  }
  const node = await container.node(path);
  if (node?.shape) return loneArray(reading, path);
  const own = node?.attributes.multichannel ? undefined : await pyramid(reading, path);
  if (own) return own;
  const [channels, setups] = await Promise.all([channelGroup(reading, path), bdvImage(reading, path)]);
  return channels ?? setups;
}

/** In a file that has a convention of its own: the top groups that are images. The rest is about them. */
async function conventionalImages(container: Container): Promise<string[] | undefined> {
  const lists = await Promise.all([imarisImages(container), hdf5Setups(container)]);
  return lists.find((paths) => paths.length > 0);
}

/** MATLAB stores numbers, vectors and text as matrices too, and keeps what cells and objects refer to in "#" groups. */
function isMatlabOther(path: string, node: ContainerNode | undefined): boolean {
  const kind = node?.attributes.MATLAB_class;
  if (kind === undefined || !node?.shape) return /^#(refs|subsystem)#$/.test(path);
  return kind === "char" || node.shape.filter((size) => size > 1).length < 2;
}

/** The images below `path`, nearest first. One that cannot be read is reported and left out. */
export async function findImages(
  reading: Reading,
  path: string,
  assembled: (path: string) => Promise<Assembly | undefined>,
) {
  const { container, report } = reading;
  const images: string[] = [];
  const failures: unknown[] = [];
  const seen = new Set([(await container.node(path))?.id]);
  const known = path === "" ? await conventionalImages(container) : undefined;
  let [groups, budget] = [[path], SEARCH.nodes];
  for (let depth = 0; depth < SEARCH.depth && groups.length > 0 && budget > 0; depth++) {
    const lists = await Promise.all(
      groups.map(async (at) => (known ?? (await discover(container, at)).paths).map((name) => joinPath(at, name))),
    );
    const paths = lists.flat().slice(0, budget);
    budget -= lists.flat().length;
    const kinds: ("image" | "group")[] = [];
    await forEachLimited(paths, 16, async (at, i) => {
      try {
        const node = await container.node(at);
        if ((node?.id && seen.has(node.id)) || isMatlabOther(at, node)) return;
        seen.add(node?.id);
        if (!node?.shape) kinds[i] = (await assembled(at)) ? "image" : "group";
        else if (
          node.shape.length >= 2 &&
          node.shape.length <= LIMITS.axes &&
          /^(u?int|float|bool)/.test(node.dataType!)
        )
          kinds[i] = "image";
      } catch (error) {
        if (isCancellation(error) || !(error instanceof ProblemError)) throw error;
        failures.push(error);
        report({ ...toProblem(error, at), severity: "warning" });
      }
    });
    images.push(...paths.filter((_, i) => kinds[i] === "image"));
    groups = known ? [] : paths.filter((_, i) => kinds[i] === "group");
  }
  if (images.length === 0 && failures.length > 0) throw failures[0];
  const partial = budget < 0 || groups.length > 0;
  if (partial && images.length > 0) {
    const message = `Only the first ${images.length} images were looked for. Open any other by its path.`;
    report(warning("datasets_partly_listed", path, message));
  }
  return { images, alone: images.length === 1 && !partial && failures.length === 0 };
}
