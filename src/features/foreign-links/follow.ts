import { messageOf, toProblem, warning } from "../../base/problem";
import type { HttpOptions } from "../../data/stores/http-options";
import { plainSource } from "../../data/stores/source-forms";
import type { Session } from "../../engine/session/session";
import { readLink, writeLink } from "../../engine/state/link";
import { isWholeLink } from "./detect";
import type { ForeignLink } from "./foreign-link";
import { readNeuroglancerLink } from "./neuroglancer";
import { readVizarrLink } from "./vizarr";

const NEUROGLANCER_STATE = /#(?:!|%21)\+?(.*)/s;

async function translate(address: string, http: HttpOptions, pasted = false): Promise<ForeignLink> {
  const state = NEUROGLANCER_STATE.exec(address)?.[1];
  if (state !== undefined) return readNeuroglancerLink(state, http);
  const { sources, view } = readLink(address);
  const [only = ""] = sources;
  if (!pasted && sources.length === 1 && isWholeLink(only)) {
    const inner = new URL(only.trim(), address);
    // A link pasted after ours without encoding has lost its later parameters to our own query.
    for (const [key, value] of new URL(address).searchParams)
      if (key !== "source") inner.search += `&${new URLSearchParams({ [key]: value })}`;
    return translate(inner.href, http, true);
  }
  const link = readVizarrLink(new URL(address));
  return view === undefined ? link : { ...link, view, landing: [] };
}

/** A source that has no plain address stays as it is, and its layer says why. */
function simplify(source: string): string {
  try {
    return plainSource(source);
  } catch {
    return source;
  }
}

/**
 * Shows what another viewer's link showed. `open` is given our own address for it. The rest is dropped
 * once `superseded` says that something else has been opened.
 */
export async function followForeignLink(
  address: string,
  session: Session,
  http: HttpOptions,
  open: (address: string) => void,
  superseded: () => boolean,
): Promise<void> {
  const link = await translate(address, http).catch(
    (error): ForeignLink => ({ sources: [], view: {}, problems: [toProblem(error, "")], landing: [] }),
  );
  if (superseded()) return;
  const own = new URL(address);
  own.search = readLink(address).controls ? "" : "controls=false";
  const sources = link.sources.map(simplify);
  open(writeLink(own.href, sources, link.view as never));
  for (const problem of link.problems) session.problems.report(problem);

  for (const step of link.landing) {
    const { layers } = session;
    const moved = () => superseded() || session.layers[0]?.source !== layers[0]?.source;
    await Promise.allSettled(layers.map(({ opened }) => opened));
    if (moved() || !layers[0]?.content) return;
    try {
      const patch = await step(session);
      if (moved()) return;
      if (patch) session.setState(patch);
    } catch (error) {
      const message = `The place that the link points to could not be found (${messageOf(error)}), so everything is shown.`;
      if (!moved()) session.problems.report(warning("link_position_lost", "", message));
    }
  }
}
