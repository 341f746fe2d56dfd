import type { Job, Schedule } from "../../base/job";
import { joinPath } from "../../base/path";
import { isCancellation, toProblem } from "../../base/problem";
import type { Reader } from "../../model/dataset";
import { type Field, footprintsOf, lacksPositions } from "../../model/footprints";
import { type ArrayInfo, type ImageInfo, worldUnit } from "../../model/image";
import type { FieldEntry, WellInfo } from "../../model/plate";
import type { Footprint } from "../../model/well-layout";
import type { SceneContext } from "./context";
import { Pyramid } from "./pyramid";

/** What a field is taken to be until its own metadata is read. */
interface Presumed {
  image: ImageInfo;
  shape: number[];
  /** By level path, where the overview recorded them. */
  arrays?: Map<string, ArrayInfo>;
}

/** The fields of one well, resolved a request at a time so that the queue can order and abandon the work. */
export class Well {
  /** The best knowledge of the fields so far; a new array whenever it changes. */
  footprints: Footprint[] | undefined;
  /** Counts changes that affect what is placed. */
  revision = 0;
  /** All metadata down to the images has been read. */
  confirmed = false;
  #onConfirmed: ((well: Well) => void) | undefined;
  #presumed: Map<string, Presumed> | undefined;
  /** The overview's copy of the metadata. */
  #record: Reader | undefined;
  readonly #read = new Map<string, ImageInfo | "failed">();
  readonly #pyramids = new Map<string, Pyramid>();

  constructor(
    readonly context: SceneContext,
    readonly path: string,
    public listing?: WellInfo | "failed",
  ) {}

  /** The fields that its listing names, once that is read. */
  get entries(): FieldEntry[] {
    return typeof this.listing === "object" ? this.listing.fields : [];
  }

  /** Whether `pyramid` can answer for the footprints. */
  get placeable(): boolean {
    return this.confirmed || this.#presumed !== undefined;
  }

  /** Takes the fields to be those of a confirmed sibling. */
  presumeLike(sibling: Well, fields: Map<string, Presumed>, onConfirmed: (well: Well) => void): void {
    if (this.confirmed) return;
    this.footprints = sibling.footprints;
    this.#presumed = fields;
    this.#onConfirmed = onConfirmed;
    this.revision++;
  }

  presumeRecorded(footprints: Footprint[], record: Reader): void {
    this.footprints = footprints;
    this.#record = record;
  }

  dropPresumption(): void {
    for (const pyramid of this.#pyramids.values()) pyramid.presumption.dropRecord();
    this.#record = undefined;
    this.revision++;
    if (this.confirmed) return;
    this.footprints = undefined;
    this.#presumed = undefined;
  }

  /** Undefined for a field that could not be read. */
  pyramid(name: string): Pyramid | undefined {
    const presumed = this.#presumed?.get(name);
    const read = this.#read.get(name);
    const image = read ?? presumed?.image;
    if (!image || image === "failed") return undefined;
    const known = this.#pyramids.get(name);
    if (known) return known;
    const pyramid = new Pyramid(this.context, joinPath(this.path, name), image, {
      guessed: !read,
      presumed: presumed?.image.signature === image.signature ? presumed : undefined,
      onResize: () => this.confirmed && this.#finish(),
    });
    this.#pyramids.set(name, pyramid);
    this.#announceImage(name, pyramid);
    return pyramid;
  }

  /** The readable fields, once they are read. */
  fields(): (Field & { pyramid: Pyramid })[] {
    return this.entries.flatMap((entry) => {
      const pyramid = this.pyramid(entry.name);
      return pyramid && pyramid.shape.length > 0
        ? [{ ...entry, image: pyramid.image, shape: pyramid.shape, pyramid }]
        : [];
    });
  }

  /** What can be done now towards confirming the well. */
  jobs(): Job[] {
    if (this.confirmed) return [];
    const reading = this.#readingJobs(false);
    return reading.length > 0 ? reading : [this.#job("layout", () => this.#layOut())];
  }

  /** Reads what layout needs without waiting for the view to ask. `exact` measures each field instead of presuming. */
  async measure(schedule: Schedule, exact: boolean): Promise<void> {
    for (let jobs = this.#readingJobs(exact); jobs.length > 0; jobs = this.#readingJobs(exact)) {
      await Promise.all(jobs.map((job) => schedule(job.run)));
    }
  }

  async resolve(schedule: Schedule): Promise<void> {
    await this.measure(schedule, false);
    await this.#layOut();
  }

  #job(name: string, run: Job["run"]): Job {
    return { key: `${this.context.id}/${this.path}:${name}`, run };
  }

  #readingJobs(exact: boolean): Job[] {
    if (this.#record && !this.#presumed) return [this.#job("record", () => this.recall())];
    if (!this.listing) return [this.#job("listing", (signal) => this.readListing(signal))];
    const unread = this.entries.filter(({ name }) => !this.#read.has(name));
    if (unread.length > 0)
      return unread.map(({ name }) => this.#job(`/${name}`, (signal) => this.#readField(name, signal)));

    const measuring = new Map<string, Job>();
    for (const pyramid of this.entries.flatMap(({ name }) => this.pyramid(name) ?? [])) {
      if (pyramid.shape.length === 0) {
        pyramid.presumeShape();
        this.context.announce(pyramid);
      }
      const level = pyramid.levelToMeasure(exact);
      const key = exact ? pyramid.path : pyramid.image.signature;
      if (level !== undefined && !measuring.has(key)) measuring.set(key, pyramid.arrayJob(level));
    }
    return [...measuring.values()];
  }

  forgetFailures(): void {
    const failed = [...this.#read].filter(([, image]) => image === "failed");
    for (const [name] of failed) this.#read.delete(name);
    const broken = [...this.#pyramids.values()].some((pyramid) => pyramid.broken);
    for (const pyramid of this.#pyramids.values()) pyramid.forgetFailures();
    if (failed.length === 0 && !broken && this.listing !== "failed") return;
    if (this.listing === "failed") this.listing = undefined;
    this.confirmed = false;
    this.revision++;
  }

  async readListing(signal?: AbortSignal): Promise<void> {
    this.listing ??= await this.#attempt(this.path, () => this.context.dataset.well(this.path, signal));
    this.#announce();
  }

  async #readField(name: string, signal: AbortSignal): Promise<void> {
    const path = joinPath(this.path, name);
    const image = await this.#attempt(path, () => this.context.dataset.image(path, signal));
    if (!image) return;
    this.#read.set(name, image);
    if (image !== "failed" && !this.#presumed) this.context.ahead?.field(path, image);
    const pyramid = this.#pyramids.get(name);
    const recorded = this.#record && this.#presumed?.get(name)?.image;
    if (recorded && image !== "failed" && JSON.stringify(recorded.levels) !== JSON.stringify(image.levels))
      this.context.indexed?.setOverviewAside(path);
    if (pyramid && image !== "failed") {
      // What is placed was measured from the old translation.
      if (pyramid.image !== image) this.revision++;
      pyramid.confirm(image);
      this.#announceImage(name, pyramid);
    }
    if (image === "failed") this.revision++;
    this.#announce();
  }

  async #attempt<T>(path: string, read: () => Promise<T>): Promise<T | "failed" | undefined> {
    try {
      return await read();
    } catch (error) {
      if (isCancellation(error)) return undefined;
      this.context.events.report(toProblem(error, path));
      return "failed";
    }
  }

  #announceImage(name: string, pyramid: Pyramid): void {
    const entries = typeof this.listing === "object" ? this.listing.fields : this.footprints;
    pyramid.acquisition = entries?.find((entry) => entry.name === name)?.acquisition;
    this.context.announce(pyramid);
  }

  #announce(): void {
    const doubted = [...this.#pyramids.values()].some((pyramid) => pyramid.presumption.doubted);
    this.context.events.onSceneChange(this.#presumed && !doubted ? "confirmed" : "changed");
  }

  /** Takes the fields from the overview's copy of their metadata, if there is one. It costs no request. */
  async recall(): Promise<void> {
    const record = this.#record;
    if (!record || this.#presumed) return;
    const fields = new Map<string, Presumed>();
    for (const { name } of this.footprints ?? []) {
      const path = joinPath(this.path, name);
      try {
        const image = await record.image(path);
        const arrays = await Promise.all(
          image.levels.map(async (level) => [level.path, await record.array(joinPath(path, level.path))] as const),
        );
        fields.set(name, { image, shape: arrays[0]![1].shape, arrays: new Map(arrays) });
      } catch {
        // The field was unreadable when indexed; confirming the well will tell how it is now.
      }
    }
    if (this.#record) this.#presumed ??= fields;
    this.revision++;
    this.context.events.onSceneChange("changed");
  }

  async #layOut(): Promise<void> {
    if (this.confirmed) return;
    const { context } = this;
    const fields = this.fields();
    if (fields[0]) context.unit ??= { name: worldUnit(fields[0].image) };
    if (!context.positions && lacksPositions(footprintsOf(fields, context.unit?.name))) {
      context.positions = await context.dataset.stagePositions();
    }
    if (this.confirmed) return;
    this.confirmed = true;
    const asGuessed = this.#finish();
    if (this.#presumed) this.#onConfirmed?.(this);
    context.events.onSceneChange(asGuessed ? "confirmed" : "changed");
  }

  /** Brings the footprints up to date, and says whether they already were. */
  #finish(): boolean {
    const { unit, positions } = this.context;
    const placed = footprintsOf(this.fields(), unit?.name, ({ name }) => positions?.get(joinPath(this.path, name)));
    const byName = new Map(placed.map((footprint) => [footprint.name, footprint]));
    const footprints = this.entries.flatMap((entry) => {
      const own = byName.get(entry.name);
      if (own) return [own];
      // An unreadable field keeps its place on a grid, so that the others keep theirs.
      const sibling = placed.find(({ acquisition }) => acquisition === entry.acquisition);
      return sibling && !sibling.corner ? [{ ...entry, size: sibling.size, corner: null }] : [];
    });
    const unchanged = JSON.stringify(footprints) === JSON.stringify(this.footprints);
    if (!unchanged) this.footprints = footprints;
    this.revision++;
    // A field that cannot be read now is a fault of its own, and says nothing of the overview.
    const whole = this.listing !== "failed" && ![...this.#read.values()].includes("failed");
    if (!unchanged && this.#record && whole) this.context.indexed?.setOverviewAside(this.path);
    return unchanged;
  }
}
