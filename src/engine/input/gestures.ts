import type { Point } from "../../model/geometry";
import type { ViewerCore } from "../core";
import type { Pane } from "../stage/panes";
import { paneAt, pointInWorld } from "../stage/pick";
import { type ClientPosition, pointerMapping } from "./pointer-position";
import type { Tool } from "./tools";
import { wheelTravel, wheelZoomFactor } from "./wheel-zoom";

/** A press that moves less than this on the screen, at whatever scale the viewer is shown, is a click. */
const CLICK_PIXELS = 4;
const DOUBLE_TAP = { milliseconds: 350, pixels: 30 };

/** Safari's report of a pinch. `scale` counts from the start of the gesture. */
interface GestureEvent extends UIEvent, ClientPosition {
  scale: number;
}

type Events = HTMLElementEventMap & Record<"gesturestart" | "gesturechange" | "gestureend", GestureEvent>;

interface Press {
  onScreen: Point;
  pane: Pane;
  world: Point;
  dragged: boolean;
  /** The tool that has had the drag. */
  tool?: Tool;
  /** A finger on a button or a notice, which does nothing here unless a second one joins it. */
  onControl: boolean;
  toCanvas(position: ClientPosition): Point;
}

const onScreen = ({ clientX, clientY }: ClientPosition): Point => [clientX, clientY];
const distance = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const middle = (points: Point[]): Point =>
  [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis]!, 0) / points.length) as Point;

/** A point of the canvas as the camera sees it; undefined in a pane that has a camera of its own. */
const inPane = (pane: Pane | undefined, [x, y]: Point): Point | undefined =>
  pane && !pane.side ? [x - pane.rect.x0, y - pane.rect.y0] : undefined;

/** Mouse, pen and touch on the picture; a pinch also on all that lies over it. */
export function listenForGestures(core: ViewerCore): void {
  const { session, stage, navigation, input, shell, signal } = core;
  const surface = shell.picture;
  const guarded = core.appearance.zoom === "modifier";
  const pointers = new Map<number, Point>();
  let press: Press | undefined;
  let lastTap: { onScreen: Point; time: number; handled: boolean } | undefined;
  let gestureScale: number | undefined;
  const on = <K extends keyof Events>(type: K, handle: (event: Events[K]) => void, areas = [surface]) => {
    for (const area of areas) area.addEventListener(type, handle as EventListener, { signal, passive: false });
  };
  const withControls = [surface, shell.overlay, shell.notices];
  const isOnPicture = ({ currentTarget }: Event) => currentTarget === surface;
  // A dialog's text may be magnified as any other.
  const isInDialog = ({ target }: Event) => (target as Element).closest("dialog") !== null;
  const pointOf = (position: ClientPosition) => (press?.toCanvas ?? pointerMapping(surface, session.size))(position);
  const zoomAt = (factor: number, point: Point) => navigation.zoom(factor, inPane(paneAt(stage, point), point));

  function drag(started: Press, point: Point, before: Point[], after: Point[]): void {
    const { pane } = started;
    const chosen = input.getState().tool;
    const tool = core.tools.find(({ name, inSidePanes }) => (pane.side ? inSidePanes : name === chosen));
    if (after.length > 1) {
      const factor = distance(after[0]!, after[1]!) / (distance(before[0]!, before[1]!) || 1);
      navigation.zoom(factor, inPane(pane, middle(before)));
    } else if (tool) {
      started.tool = tool;
      // A side pane stays as it was at the press, since a deep stack scrolls with the crosshair.
      const now = pane.side ? pane : { ...pane, camera: session.state.getState().camera };
      tool.drag(started.world, pointInWorld(now, point), pane);
      return;
    }
    const [from, to] = [middle(before), middle(after)];
    navigation.pan([to[0] - from[0], to[1] - from[1]]);
  }

  function drillIn(point: Point): void {
    const pane = paneAt(stage, point);
    if (pane && !pane.side) navigation.drillIn(pointInWorld(pane, point), inPane(pane, point));
  }

  function click(event: PointerEvent, point: Point): void {
    input.setState({ pointer: point });
    const again =
      lastTap &&
      event.timeStamp - lastTap.time < DOUBLE_TAP.milliseconds &&
      distance(lastTap.onScreen, onScreen(event)) < DOUBLE_TAP.pixels;
    // Not every browser makes a double click of two taps.
    const doubleTap = event.pointerType === "touch" && again === true && !lastTap!.handled;
    lastTap = { onScreen: onScreen(event), time: event.timeStamp, handled: doubleTap };
    const extend = event.shiftKey || event.ctrlKey || event.metaKey;
    if (doubleTap) drillIn(point);
    else core.clicked.emit({ point, pane: press!.pane, world: press!.world, extend, event });
  }

  function onDown(event: PointerEvent): void {
    const isTouch = event.pointerType === "touch";
    const onControl = !isOnPicture(event);
    if (onControl && (!isTouch || isInDialog(event))) return;
    // A finger's end goes unheard if the button under it has gone.
    if (event.isPrimary && press?.onControl) {
      pointers.clear();
      press = undefined;
    }
    const point = pointOf(event);
    const pane = paneAt(stage, point);
    if (event.button > 1 || !pane) return;
    pointers.set(event.pointerId, point);
    if (press) press.dragged = true;
    else {
      const toCanvas = pointerMapping(surface, session.size);
      press = {
        onScreen: onScreen(event),
        pane,
        world: pointInWorld(pane, point),
        dragged: false,
        onControl,
        toCanvas,
      };
    }
    if (onControl && pointers.size === 1) return;
    surface.focus({ preventScroll: true });
    if (event.isTrusted) surface.setPointerCapture(event.pointerId);
  }

  function onMove(event: PointerEvent): void {
    if (!press || !pointers.has(event.pointerId)) {
      if (session.controls && isOnPicture(event)) input.setState({ pointer: pointOf(event) });
      return;
    }
    const point = pointOf(event);
    if (pointers.size === 1 && (press.onControl || (guarded && event.pointerType === "touch"))) {
      // A pinch that follows starts from where this finger is by then.
      pointers.set(event.pointerId, point);
      return;
    }
    if (!press.dragged && distance(onScreen(event), press.onScreen) < CLICK_PIXELS) return;
    if (!press.dragged) input.setState({ pointer: null });
    press.dragged = true;
    const before = [...pointers.values()];
    drag(press, point, before, [...pointers.set(event.pointerId, point).values()]);
  }

  function onUp(event: PointerEvent): void {
    if (!pointers.delete(event.pointerId) || pointers.size > 0 || !press) return;
    if (!press.dragged && !press.onControl && event.type === "pointerup") click(event, pointOf(event));
    else press.tool?.end?.();
    press = undefined;
  }

  function onWheel(event: WheelEvent): void {
    const withKey = event.ctrlKey || event.metaKey;
    // A plain wheel scrolls a long list of notices.
    if (isInDialog(event) || (event.currentTarget === shell.notices && !withKey)) return;
    if (guarded) input.setState({ scrolledAt: withKey ? 0 : event.timeStamp });
    if (guarded && !withKey) return;
    event.preventDefault();
    // Safari may report one pinch both ways.
    if (event.ctrlKey && gestureScale !== undefined) return;
    const travel = wheelTravel(event);
    if (event.shiftKey && core.parts.some((parts) => parts.onShiftWheel?.(travel))) return;
    zoomAt(wheelZoomFactor(travel, event.ctrlKey), pointOf(event));
  }

  function onGesture(event: GestureEvent): void {
    if (isInDialog(event)) return;
    event.preventDefault();
    // On a touch screen the same fingers come as pointers too.
    if (event.type === "gesturechange" && pointers.size < 2 && event.scale > 0)
      zoomAt(event.scale / (gestureScale ?? 1), pointOf(event));
    gestureScale = event.type === "gestureend" ? undefined : event.scale || 1;
  }

  /** One finger may be left to scroll the page; two must not scroll or zoom it. */
  function onTouchMove(event: TouchEvent): void {
    if (event.touches.length > 1 && event.cancelable && !isInDialog(event)) event.preventDefault();
  }

  on("pointerdown", onDown, withControls);
  on("pointermove", onMove, withControls);
  on("pointerup", onUp, withControls);
  on("pointercancel", onUp, withControls);
  on("pointerleave", (event) => event.pointerType !== "touch" && input.setState({ pointer: null }));
  on("dblclick", (event) => lastTap?.handled || drillIn(pointOf(event)));
  on("touchmove", onTouchMove, withControls);
  on("wheel", onWheel, withControls);
  for (const type of ["gesturestart", "gesturechange", "gestureend"] as const) on(type, onGesture, withControls);
}
