import type { Schedule } from "../../../base/job";
import { cancellation, warning } from "../../../base/problem";
import { TOP_VIEW } from "../../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS } from "../../../model/plate";
import type { Screen, ScreenOverview } from "../../../model/screen";
import type { SceneContext } from "../context";
import { Entry, type EntryEnvironment } from "./entry";
import { ScreenScene } from "./screen-scene";

const LARGEST_BATCH = 16;
/** With this many unreadable from the start, the fault is the list's or the server's and not theirs. */
const MOST_TRIED = 128;

/** If more than these are silent, it is the link that is slow. */
const MOST_PASSED = 3;

/** Reading ahead spares a round trip for each that fails. */
async function firstReadable(entries: Entry[]): Promise<Entry | undefined> {
  const silent: Entry[] = [];
  for (const [index, entry] of entries.slice(0, MOST_TRIED).entries()) {
    const failed = index - silent.length;
    for (const ahead of entries.slice(index + 1, index + Math.min(failed, LARGEST_BATCH))) ahead.open();
    const opening = entry.open();
    if (silent.length < MOST_PASSED && !(await entry.answers())) silent.push(entry);
    else {
      await opening;
      if (entry.scene) return silent.find(({ scene }) => scene) ?? entry;
      if (!entry.failure) throw cancellation();
    }
  }
  for (const entry of silent) {
    await entry.open();
    if (entry.scene) return entry;
  }
  return undefined;
}

/** Reads the screen's overview and its first readable entry. Undefined if there is no such entry. */
export async function openScreen(
  context: SceneContext,
  screen: Screen,
  schedule: Schedule,
  openScene: EntryEnvironment["openScene"],
): Promise<ScreenScene | undefined> {
  let lead: Entry | undefined;
  let overview: ScreenOverview | undefined;
  const overviewRead = schedule(screen.overview).then((found) => {
    overview = found;
  });
  const environment: EntryEnvironment = {
    context,
    screen,
    schedule,
    openScene,
    overviewRead,
    recorded: (name) => overview?.plates.get(name),
    acquisitions: () => lead?.acquisitions ?? [],
  };
  const entries = new Map(screen.entries.map(({ name }) => [name, new Entry(name, environment)]));
  [lead] = await Promise.all([firstReadable([...entries.values()]), overviewRead]);
  if (!lead) return undefined;
  const scene = new ScreenScene(context, screen, entries, lead, overview);
  const request = { plane: TOP_VIEW, acquisition: lead.acquisitions[0], options: DEFAULT_PLATE_OPTIONS };
  if (scene.isTooLargeToRead(request)) {
    const count = entries.size.toLocaleString("en");
    const message = lead.plateScene
      ? `Pictures load as you zoom in, since these ${count} plates are too much to read at once. To see them all, make an overview with "zarrscope index <list>".`
      : `Pictures load as you zoom in, since these ${count} images are too many to read at once.`;
    context.events.report(warning("overview_missing", "", message));
  }
  return scene;
}
