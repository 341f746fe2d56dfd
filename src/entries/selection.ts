import type { Emitter } from "../base/emitter";
import type { ViewerCore } from "../engine/core";
import { splitEntryPath } from "../model/screen";

/** What the user has gone into, or clicked. */
export interface Selection {
  /** Only in a screen: the name of the plate or image. */
  plate?: string | null;
  /** Paths inside the source. */
  well: string | null;
  field: string | null;
  object: { layer: number; labels: string; image: string; id: string } | null;
}

/** Tells `emitter` whenever the selection becomes another. */
export function watchSelection({ session, navigation }: ViewerCore, emitter: Emitter<Selection>): void {
  let last = JSON.stringify({ well: null, field: null, object: null });
  session.state.subscribe(({ layers }) => {
    if (!emitter.listened) return;
    const entered = navigation.entered();
    const pathOf = (wanted: string) => entered.find(({ kind }) => kind === wanted)?.path ?? null;
    const objects = layers.flatMap(({ labels }, layer) =>
      Object.entries(labels).flatMap(([name, { selected }]) =>
        selected.map(({ image, id }) => ({ layer, labels: name, image, id })),
      ),
    );
    const selection: Selection = {
      ...(session.screen && { plate: entered[0] ? splitEntryPath(entered[0].path)[0] : null }),
      well: pathOf("well"),
      field: pathOf("field"),
      object: objects.at(-1) ?? null,
    };
    const now = JSON.stringify({ ...selection, plate: selection.plate ?? undefined });
    if (now === last) return;
    last = now;
    emitter.emit(selection);
  });
}
