import { KeyRound } from "lucide-react";
import { IconButton } from "../../ui/controls/buttons";
import { useCore, useEvents, useLayers } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { bucketKeys } from ".";

/** Shows while an open source is read with the user's keys. */
function KeysButton() {
  const { keys, ask } = useCore().partsOf(bucketKeys);
  useEvents(keys.changed);
  const signed = useLayers().find(({ source: { store } }) => store && keys.accessTo(store.location)?.forget);
  return signed && <IconButton icon={KeyRound} label="Bucket keys" onClick={() => ask(signed.source)} />;
}

export default { barButtons: KeysButton } satisfies Slots;
