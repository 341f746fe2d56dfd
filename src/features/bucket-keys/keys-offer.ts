import { messageOf, warning } from "../../base/problem";
import type { ViewerCore } from "../../engine/core";
import type { OpenSource } from "../../engine/session/open-source";
import type { BucketKeys } from "./bucket-keys";

export function askForKeys(core: ViewerCore, bucketKeys: BucketKeys, source: OpenSource): void {
  import("./keys-dialog").then(
    ({ showKeysDialog }) => showKeysDialog({ core, bucketKeys, source }),
    (error) => {
      const message = `The form for keys could not be loaded (${messageOf(error)}). Reload the page.`;
      core.session.problems.report(warning("panels_unavailable", "", message));
    },
  );
}

/** Only the site asks for keys. In a host's page, the host's scripts could read them. */
export function offerKeys(core: ViewerCore, bucketKeys: BucketKeys): void {
  core.noticeOffers.push((problem) => {
    const source = bucketKeys.sourceToUnlock(core.session, problem);
    return source && { label: "Enter keys…", take: () => askForKeys(core, bucketKeys, source) };
  });
}
