import { type Point, rectBetween } from "../model/geometry";
import { isShown } from "../state/resolve";
import type { ViewerCore } from "./core";
import type { Pane } from "./panes";
import { paneAt, pointInWorld } from "./pick";
import { moveCrosshair } from "./planes";

/** A press that moves less than this is a click. */
const CLICK_PIXELS = 4;
const DOUBLE_TAP = { milliseconds: 350, pixels: 30 };
/** Wheel travel that doubles the zoom. A trackpad's pinch comes as a wheel with Ctrl, in far smaller steps. */
const WHEEL_PER_DOUBLING = { wheel: 300, pinch: 70 };
const WHEEL_PER_PLANE = 50;

const distance = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const middle = (points: Point[]): Point =>
  [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis]!, 0) / points.length) as Point;

/** A point of the canvas as the camera sees it; undefined in a pane that has a camera of its own. */
const inPane = (pane: Pane | undefined, [x, y]: Point): Point | undefined =>
  pane && !pane.side ? [x - pane.rect.x0, y - pane.rect.y0] : undefined;

/** Mouse, pen and touch on the picture. */
export function listenForGestures(core: ViewerCore, surface: HTMLElement, signal: AbortSignal): void {
  const { session, stage, navigation, tools } = core;
  const pointers = new Map<number, Point>();
  let press: { at: Point; pane: Pane; world: Point; dragged: boolean; origin: DOMRect } | undefined;
  let lastTap: { at: Point; time: number; handled: boolean } | undefined;
  let wheelTravel = 0;
  const on = <K extends keyof HTMLElementEventMap>(type: K, handle: (event: HTMLElementEventMap[K]) => void) =>
    surface.addEventListener(type, handle, { signal, passive: false });
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = press?.origin ?? surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };

  function drag(point: Point, before: Point[], after: Point[]): void {
    const { tool } = tools.getState();
    const main = { ...press!.pane, camera: session.state.getState().camera };
    if (after.length > 1) {
      navigation.zoom(
        distance(after[0]!, after[1]!) / (distance(before[0]!, before[1]!) || 1),
        inPane(press!.pane, middle(before)),
      );
    } else if (press!.pane.side) {
      const pane = stage.panes.find(
        ({ cut }) => cut.horizontal === press!.pane.cut.horizontal && cut.vertical === press!.pane.cut.vertical,
      );
      // Measured from where the pane was at the press, since a deep stack scrolls with the crosshair.
      if (pane) moveCrosshair(session, pane, pointInWorld(press!.pane, point));
      return;
    } else if (tool === "ruler") {
      session.update({ ruler: { from: press!.world, to: pointInWorld(main, point) } });
      return;
    } else if (tool === "region") {
      tools.setState({ region: { rect: rectBetween(press!.world, pointInWorld(main, point)), done: false } });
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
    tools.setState({ pointer: point });
    const again =
      lastTap &&
      event.timeStamp - lastTap.time < DOUBLE_TAP.milliseconds &&
      distance(lastTap.at, point) < DOUBLE_TAP.pixels;
    // Not every browser makes a double click of two taps.
    const doubleTap = event.pointerType === "touch" && again === true && !lastTap!.handled;
    lastTap = { at: point, time: event.timeStamp, handled: doubleTap };
    if (doubleTap) drillIn(point);
    else {
      moveCrosshair(session, press!.pane, press!.world);
      core.clicked.emit({ point, world: press!.world, extend: event.shiftKey || event.ctrlKey || event.metaKey });
    }
  }

  on("pointerdown", (event) => {
    const point = pointOf(event);
    const pane = paneAt(stage, point);
    if (event.button > 1 || !pane) return;
    surface.focus({ preventScroll: true });
    if (event.isTrusted) surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, point);
    if (press) press.dragged = true;
    else
      press = {
        at: point,
        pane,
        world: pointInWorld(pane, point),
        dragged: false,
        origin: surface.getBoundingClientRect(),
      };
  });

  on("pointermove", (event) => {
    const point = pointOf(event);
    if (!press || !pointers.has(event.pointerId)) {
      if (session.controls) tools.setState({ pointer: point });
      return;
    }
    if (!press.dragged && distance(point, press.at) < CLICK_PIXELS) return;
    if (guarded && event.pointerType === "touch" && pointers.size === 1) return;
    if (!press.dragged) tools.setState({ pointer: null });
    press.dragged = true;
    const before = [...pointers.values()];
    drag(point, before, [...pointers.set(event.pointerId, point).values()]);
  });

  for (const type of ["pointerup", "pointercancel"] as const) {
    on(type, (event) => {
      if (!pointers.delete(event.pointerId) || pointers.size > 0 || !press) return;
      const { region } = tools.getState();
      if (!press.dragged && type === "pointerup") click(event, pointOf(event));
      else if (region && !region.done) tools.setState({ region: { ...region, done: true }, tool: "pan" });
      press = undefined;
    });
  }

  on("pointerleave", (event) => event.pointerType !== "touch" && tools.setState({ pointer: null }));
  on("dblclick", (event) => lastTap?.handled || drillIn(pointOf(event)));

  const guarded = core.appearance.zoom === "modifier";
  // One finger is left to scroll the page; two must not be.
  if (guarded) on("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault());

  on("wheel", (event) => {
    if (guarded) tools.setState({ scrolledAt: event.ctrlKey || event.metaKey ? 0 : event.timeStamp });
    if (guarded && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    // Browsers turn a wheel with Shift sideways.
    const travel = (event.deltaY || (event.shiftKey ? event.deltaX : 0)) * ([1, 33, 400][event.deltaMode] ?? 1);
    const point = pointOf(event);
    const axes = session.dimensions.filter(
      (dimension) => dimension.size > 1 && !isShown(dimension, session.state.getState().plane),
    );
    const axis = axes.find(({ role }) => role) ?? axes[0];
    if (event.shiftKey && axis) {
      wheelTravel += travel;
      if (Math.abs(wheelTravel) < WHEEL_PER_PLANE) return;
      navigation.step(axis.name, Math.sign(wheelTravel));
      wheelTravel = 0;
    } else {
      const pinch = event.ctrlKey && Math.abs(travel) < 50;
      navigation.zoom(
        2 ** (-travel / WHEEL_PER_DOUBLING[pinch ? "pinch" : "wheel"]),
        inPane(paneAt(stage, point), point),
      );
    }
  });
}
