import { Ruler } from "lucide-react";
import { IconButton } from "../../ui/controls/buttons";
import { useCore, useInput, useLayers, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";

function RulerButton() {
  const { session, input } = useCore();
  const ready = useLayers().some(({ content }) => content);
  const measuring = useInput(({ tool }) => tool === "ruler");
  const pressed = useView(({ ruler }) => ruler !== null) || measuring;
  function toggle(): void {
    input.setState({ tool: pressed ? null : "ruler" });
    session.update({ ruler: null });
  }
  return <IconButton icon={Ruler} label="Ruler" pressed={pressed} disabled={!ready} onClick={toggle} />;
}

export default { barButtons: RulerButton } satisfies Slots;
