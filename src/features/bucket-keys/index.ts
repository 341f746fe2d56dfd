import { messageOf, warning } from "../../base/problem";
import type { ViewerCore } from "../../engine/core";
import type { Feature, FeatureParts } from "../../engine/feature";
import type { OpenSource } from "../../engine/session/open-source";
import { BucketKeys } from "./bucket-keys";

interface KeysParts extends FeatureParts {
  keys: BucketKeys;
  /** Opens the form for a source's keys. */
  ask(source: OpenSource): void;
}

function start(core: ViewerCore): KeysParts {
  const keys = new BucketKeys();
  const ask = (source: OpenSource) =>
    import("./keys-dialog").then(
      ({ showKeysDialog }) => showKeysDialog({ core, bucketKeys: keys, source }),
      (error) => {
        const message = `The form for keys could not be loaded (${messageOf(error)}). Reload the page.`;
        core.session.problems.report(warning("panels_unavailable", "", message));
      },
    );
  core.noticeOffers.push((problem) => {
    const source = keys.sourceToUnlock(core.session, problem);
    return source && { label: "Enter keys…", take: () => ask(source) };
  });
  return { keys, ask };
}

/** Only the site has it. In a host's page, the host's scripts could read the keys. */
export const bucketKeys: Feature<KeysParts> = { name: "bucket-keys", start };
