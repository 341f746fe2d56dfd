import { KeyRound } from "lucide-react";
import { IconButton } from "../../ui/controls/buttons";
import { useEvents, useLayers } from "../../ui/core-context";
import type { KeysHost } from "../../ui/host";

/** Shows while an open source is read with the user's keys. */
export function KeysButton({ bucketKeys, ask }: KeysHost) {
  useEvents(bucketKeys.changed);
  const signed = useLayers().find(({ source: { store } }) => store && bucketKeys.accessTo(store.location)?.forget);
  return signed && <IconButton icon={KeyRound} label="Bucket keys" onClick={() => ask(signed.source)} />;
}
