import { ScanSearch } from "lucide-react";
import { useCallback, useEffect, useId } from "react";
import { IconButton } from "../../ui/controls/buttons";
import { useCore, useInput, useLayers, useLoaded } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";

/** With these there is no store to look into. */
const UNREACHED =
  /^(not_found|not_zarr|invalid_url|local_source|unsupported_source|access_denied|cors_refused|mixed_content|network_error|http_error|request_timeout|store_error|headers_failed|zip_\w+|list_\w+)$/;

function InspectorButton() {
  const core = useCore();
  const open = useInput(({ coveringPanel }) => coveringPanel === "inspector");
  const onOpen = useCallback((on: boolean) => core.input.setState({ coveringPanel: on ? "inspector" : null }), [core]);
  const layers = useLayers();
  const badgeId = useId();
  const settled = layers.some(({ content, failure }) => content || failure);
  // It would hide the side panel, where a dataset's path or a translation is corrected.
  const mendable = layers.some(
    ({ source }) => source.container || source.opening.dataset || source.opening.translation,
  );
  const undrawable =
    !mendable && layers.every(({ failure }) => failure) && layers.find(({ failure }) => !UNREACHED.test(failure!.code));
  useEffect(() => {
    if (undrawable) onOpen(true);
  }, [undrawable, onOpen]);

  // The picture comes first: the rules load once it is complete, unless they are asked for sooner.
  const code = useLoaded(
    useCallback(async () => {
      if (!open && !settled) return undefined;
      if (!open) await core.idle();
      return import("./inspector");
    }, [core, open, settled]),
  );
  return (
    <span style={{ position: "relative", display: "flex" }}>
      <IconButton
        icon={ScanSearch}
        label="Inspector"
        aria-describedby={badgeId}
        pressed={open}
        disabled={layers.length === 0}
        onClick={() => onOpen(!open)}
      />
      {code && <code.Inspector open={open} badgeId={badgeId} onClose={() => onOpen(false)} />}
    </span>
  );
}

export default { barButtons: InspectorButton } satisfies Slots;
