// Opens a list of plates or images as a screen. Only the list is read, and the lists that it names.
import { isWebPage } from "../../../base/bytes";
import { forEachLimited } from "../../../base/concurrency";
import { LIMITS } from "../../../base/limits";
import { hasCode, isCancellation, messageOf, type Problem, ProblemError, warning } from "../../../base/problem";
import type { EntrySource } from "../../../model/screen";
import { request } from "../../stores/http-request";
import { SERVED_HEADER } from "../../stores/served-header";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import { nameOfStore, type SourceOptions } from "../format";
import { isAbsolute, namesList, splitQuery } from "./addresses";
import { folderOf } from "./entry-names";
import { type ListPlace, placesOf } from "./entry-places";
import { noAddresses, type ParsedList, parseList, tooManyEntries } from "./list-lines";
import { textOfList } from "./list-text";
import { type Member, type OpenSource, openMember, screenOf } from "./members";

type ReadList = ParsedList & { place: ListPlace };

const LISTS_AT_ONCE = 8;
/** Of a list that may be none: the addresses that are tried. */
const TRIED = 3;
/** In a list of lists, the column that says which list an entry is from. */
const LIST_COLUMN = "list";

async function fetchList(file: Store, signal?: AbortSignal): Promise<[Uint8Array, ListPlace] | undefined> {
  const asked = { signal, maxBytes: LIMITS.listBytes };
  if (!file.web) {
    const bytes = await file.get("", asked);
    return bytes && [bytes, { file }];
  }
  const answer = await request(file.location, file.web.options, asked).catch(async (error) => {
    throw (hasCode(error, "network_error") && (await file.explainFailure?.())) || error;
  });
  if (!answer || isWebPage(answer.body)) return undefined;
  const given = new URL(file.location);
  const url = new URL(answer.redirectedTo ?? given);
  if (url.origin === given.origin) url.search ||= given.search;
  const served = answer.headers.get(SERVED_HEADER);
  return [answer.body, { file, url, ...(served && { served }) }];
}

/** Undefined if no file is there. Nothing is reported of a file that turns out to be no list. */
async function readList(file: Store, options: SourceOptions, open: OpenSource): Promise<ReadList | undefined> {
  const [bytes, place] = (await fetchList(file, options.signal)) ?? [];
  if (!bytes || !place) return undefined;
  const name = nameOfStore(file);
  const problems: Problem[] = [];
  const collect = (problem: Problem) => problems.push(problem);
  const list = parseList(await textOfList(bytes, name, collect), name, collect);
  if (list.isGuess) {
    // A plate map's links lead to other people's sites, which are not asked.
    const tried = list.lines.filter(
      ({ address }) => !/^https?:\/\//i.test(address) || address.startsWith(`${place.url?.origin}/`),
    );
    const openings = tried
      .slice(0, TRIED)
      .map(({ address }) => openMember({ places: () => placesOf(address, place, options) }, options, () => {}, open));
    await Promise.any(openings).catch(() => {
      options.signal?.throwIfAborted();
      throw noAddresses(name);
    });
  }
  for (const problem of problems) options.report?.(problem);
  return { ...list, place };
}

/** An address in an inner list, as the outermost list would have to give it. */
function addressFrom(list: string, address: string): string {
  return isAbsolute(address) ? address : splitQuery(list)[0].replace(/[^/\\]*$/, "") + address;
}

/** Puts the entries of each list that a list names in its place. */
class ListTree {
  readonly columns = new Set<string>();
  readonly lists: EntrySource[] = [];
  readonly #seen = new Set<string>();
  #count = 0;

  constructor(
    private readonly name: string,
    private readonly options: SourceOptions,
    private readonly open: OpenSource,
  ) {}

  async membersOf({ lines, columns, place }: ReadList, depth = 1): Promise<Member[]> {
    this.#seen.add(place.file.location);
    this.lists.push({ source: place.file.location, isLocal: !place.url });
    this.#count += lines.filter(({ address }) => !namesList(address)).length;
    if (this.#count > LIMITS.screenEntries) throw tooManyEntries(this.name);
    for (const column of columns) this.columns.add(column);
    const members: Member[] = lines.map(({ name, address, cells }) => ({
      name,
      address,
      cells,
      places: () => placesOf(address, place, this.options),
    }));
    // They are read side by side, but taken in their order, so that every opening gives the same screen.
    const inner = new Map<Member, ReadList | "repeated" | undefined>();
    let pending = 0;
    await forEachLimited(
      members.filter(({ address }) => namesList(address)),
      LISTS_AT_ONCE,
      async (member) => {
        const list = await this.#readInner(member, depth);
        inner.set(member, list);
        if (typeof list === "object") pending += list.lines.filter(({ address }) => !namesList(address)).length;
        if (this.#count + pending > LIMITS.screenEntries) throw tooManyEntries(this.name);
      },
    );
    const flat: Member[][] = [];
    for (const member of members) {
      const list = inner.get(member);
      if (list !== "repeated") flat.push(list ? await this.#adopt(member, list, depth) : [member]);
    }
    return flat.flat();
  }

  async #adopt(outer: Member, list: ReadList, depth: number): Promise<Member[]> {
    this.columns.add(LIST_COLUMN);
    const inherited = { ...outer.cells, [LIST_COLUMN]: outer.name || folderOf(outer.address) };
    // The line's own name is that of the list, and a sheet must not take it for a plate's.
    for (const [column, cell] of Object.entries(outer.cells)) {
      if (cell === outer.name && column !== LIST_COLUMN) Object.assign(inherited, { [column]: "" });
    }
    return (await this.membersOf(list, depth + 1)).map((member) => ({
      ...member,
      address: addressFrom(outer.address, member.address),
      cells: { ...inherited, ...member.cells },
    }));
  }

  /** Undefined for one that cannot be read. It stays as an entry, which fails in its place among the others. */
  async #readInner(member: Member, depth: number): Promise<ReadList | "repeated" | undefined> {
    const { report } = this.options;
    try {
      for (const place of member.places()) {
        const store = place.store();
        const file = store.asFolder ?? store;
        if (this.#seen.has(file.location)) {
          const message = `The list "${member.address}" is named more than once, or names itself. It is read once.`;
          report?.(warning("list_repeated", member.address, message));
          return "repeated";
        }
        if (depth === LIMITS.listDepth || this.#seen.size > LIMITS.lists) {
          const message = `A screen may be made of ${LIMITS.lists.toLocaleString("en")} lists, ${LIMITS.listDepth} deep, and ${this.name} passes that. Join some of them.`;
          throw new ProblemError("limit_exceeded", this.name, message);
        }
        this.#seen.add(file.location);
        const list = await readList(file, this.options, this.open);
        if (list) return list;
      }
      const message = `The list "${member.address}" was not found. Check the spelling.`;
      throw new ProblemError("not_found", member.address, message);
    } catch (error) {
      if (isCancellation(error) || hasCode(error, "limit_exceeded")) throw error;
      const message = `The plates of "${member.address}" are missing from the screen. ${messageOf(error)}`;
      report?.(warning("list_unreadable", member.address, message));
      member.places = () => {
        throw error;
      };
      return undefined;
    }
  }
}

function overviewOf(file: Store): Store | undefined {
  const up = file.parent?.();
  return file.beside?.(".overview") ?? (up && subStore(up.store, `${up.name}.overview`));
}

/** Undefined if no file is at the address. */
export async function openList(file: Store, options: SourceOptions, open: OpenSource) {
  const list = await readList(file, options, open);
  if (!list) return undefined;
  const name = nameOfStore(file);
  const tree = new ListTree(name, options, open);
  const members = await tree.membersOf(list);
  if (members.length === 0) throw noAddresses(name);
  const columns = [...tree.columns];
  const blank = Object.fromEntries(columns.map((column) => [column, ""]));
  for (const member of members) member.cells = { ...blank, ...member.cells };
  return screenOf({ name, members, columns, lists: tree.lists, overview: overviewOf(file) }, options, open);
}
