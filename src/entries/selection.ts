import type { Emitter } from "../base/emitter";
import type { ViewerCore } from "../engine/core";

/** What the user has gone into, or clicked. */
export interface Selection {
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
      well: pathOf("well"),
      field: pathOf("field"),
      object: objects.at(-1) ?? null,
    };
    if (JSON.stringify(selection) === last) return;
    last = JSON.stringify(selection);
    emitter.emit(selection);
  });
}
