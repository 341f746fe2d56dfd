import { cached } from "../../../base/cache";
import { joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import { type Container, linkedKey, missingArray } from "../conventions/container";
import type { FileAddress } from "../format";
import { openArray, readShapeAndType } from "./array";
import { readAttributes } from "./attributes";
import { Hdf5File } from "./file";
import { type Group, openGroup } from "./groups";
import { type ObjectHeader, readHeader } from "./object-header";

/** As in the HDF5 library: soft and external links followed for one path. */
const MOST_LINKS = 16;

/** Undefined if there is no such file. */
export async function openHdf5(
  { store, key, name }: FileAddress,
  signal?: AbortSignal,
): Promise<Container | undefined> {
  const main = await Hdf5File.open(store, key, name, signal);
  if (!main) return undefined;
  const linkedFile = cached(async (linked: string) => {
    const file = linked === key ? main : key && (await Hdf5File.open(store, linked, linked));
    if (file) return file;
    const message = `${name} keeps its data in ${linked}, which was not found. Put the files side by side, and open their folder or all of them together.`;
    throw new ProblemError("linked_file_not_found", linked, message);
  });
  const idOf = (file: Hdf5File, address: number) => `${address} ${file.key}`;
  const headerAt = cached((file: Hdf5File, address: number) => file.explained(() => readHeader(file, address)), idOf);
  const groupOf = cached(
    (header: ObjectHeader): Promise<Group> => header.file.explained(() => openGroup(header)),
    ({ file, address }) => idOf(file, address),
  );

  async function resolve(
    from: ObjectHeader,
    path: string,
    budget: { links: number },
  ): Promise<ObjectHeader | undefined> {
    let at: ObjectHeader | undefined = from;
    for (const segment of joinPath(path).split("/").filter(Boolean)) {
      const parent: ObjectHeader = at;
      const { file } = parent;
      const link = await file.explained(async () => (await groupOf(parent)).link(segment));
      if (!link) return undefined;
      if ("address" in link) at = await headerAt(file, link.address);
      else {
        if (budget.links-- === 0) return undefined;
        const target = link.file === undefined ? file : await linkedFile(linkedKey(file.key, link.file, name));
        const fromRoot = link.file !== undefined || link.path.startsWith("/");
        at = await resolve(fromRoot ? await headerAt(target, target.root) : parent, link.path, budget);
      }
      if (!at) return undefined;
    }
    return at;
  }
  const find = async (path: string) => resolve(await headerAt(main, main.root), path, { links: MOST_LINKS });
  async function arrayAt(path: string, asCharacters: boolean) {
    const header = await find(path);
    if (!header) throw missingArray(path);
    return header.file.explained(() => openArray(header, path, asCharacters));
  }

  return {
    format: "hdf5",
    node: cached(async (path: string) => {
      const header = await find(path);
      return header?.file.explained(async () => {
        const [attributes, data] = await Promise.all([readAttributes(header), readShapeAndType(header)]);
        const dataType = data?.type.kind === "number" ? data.type.type : "object";
        return {
          attributes,
          id: idOf(header.file, header.address),
          ...(data && { shape: data.space.shape, dataType }),
        };
      });
    }),
    children: cached(async (path: string) => {
      const header = await find(path);
      const names = (await header?.file.explained(async () => (await groupOf(header)).names())) ?? [];
      // The Java library's named types.
      return names.filter((child) => child !== "__DATA_TYPES__" && joinPath(child) !== "");
    }),
    array: cached((path: string) => arrayAt(path, false)),
    characters: (path) => arrayAt(path, true),
    chunkName: (path, coords) => `${coords.join(",")} of ${joinPath(name, path)}`,
  };
}
