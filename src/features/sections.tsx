// Each feature's `sections.tsx`, as one script that loads once there is a picture.
import { useCore } from "../ui/core-context";
import { SidePanel } from "../ui/side-panel";
import { type Slots, slotsOf } from "../ui/slots";

const SECTIONS = import.meta.glob<Slots>("./*/sections.tsx", { eager: true, import: "default" });

export default function Sections() {
  return <SidePanel slots={slotsOf(useCore().features, SECTIONS)} />;
}
