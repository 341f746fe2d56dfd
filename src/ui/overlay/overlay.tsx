import { Maximize, Minus, Plus } from "lucide-react";
import { useEffect } from "react";
import { mainRect, sizeOf, worldBounds } from "../../engine/stage/panes";
import { scaleBarOf } from "../../engine/stage/scale-bar";
import { visibleRect } from "../../model/camera";
import { overlaps } from "../../model/geometry";
import { Button, IconButton } from "../controls/buttons";
import { useCore, useEvents, useInput, useLayers, useView } from "../core-context";
import { Slot } from "../slots";
import { HoverCard } from "./hover-card";
import { Marks } from "./marks";

/** Everything drawn over the picture. */
export function Overlay() {
  const { session, stage, navigation, shell, tools } = useCore();
  const layers = useLayers();
  const state = useView((all) => all);
  const tool = useInput((input) => input.tool);
  const hint = useInput((input) => input.hint) || tools.find(({ name }) => name === tool)?.hint;
  const scrolledAt = useInput((input) => input.scrolledAt);
  useEvents(stage.drawn);
  useEvents(stage.overlayChanged);
  useEffect(() => {
    shell.picture.style.cursor = tool ? "crosshair" : "";
    // So that Escape leaves the tool.
    if (tool) shell.picture.focus({ preventScroll: true });
  }, [shell, tool]);

  const size = sizeOf(mainRect(state, session.size));
  const bounds = worldBounds(state, layers);
  const bar = bounds && scaleBarOf(session, state.camera, size[0]);
  return (
    <>
      <div className="zs-main-pane" style={{ width: size[0], height: size[1] }}>
        <Slot name="overPicture" size={size} />
        {bar && (
          <div className="zs-scale-bar" role="img" aria-label={`Scale bar: ${bar.label}`}>
            {bar.label}
            <i style={{ width: bar.pixels }} />
          </div>
        )}
        {bounds && (
          <div className="zs-zoom">
            <IconButton icon={Plus} label="Zoom in" onClick={() => navigation.zoom(2)} />
            <IconButton icon={Minus} label="Zoom out" onClick={() => navigation.zoom(0.5)} />
            <IconButton icon={Maximize} label="Fit to window" onClick={() => session.fit()} />
          </div>
        )}
        {bounds && !overlaps(bounds, visibleRect(state.camera, size)) && (
          <Button className="zs-lost" onClick={() => session.fit()}>
            The picture is out of view. Show it
          </Button>
        )}
        {scrolledAt > 0 && (
          <div key={scrolledAt} className="zs-hint zs-passing">
            Hold Ctrl or ⌘ to zoom
          </div>
        )}
        {hint && (
          <div className="zs-hint" role="status">
            {hint}
          </div>
        )}
      </div>
      <Marks />
      <div className="zs-shortcuts">
        <Slot name="shortcuts" />
      </div>
      <HoverCard />
    </>
  );
}
