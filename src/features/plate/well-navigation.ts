// Going from well to well and from plate to plate, by keys and by name.
import { joinPath } from "../../base/path";
import type { ViewerCore } from "../../engine/core";
import { arrowOf } from "../../engine/input/keyboard";
import type { Region } from "../../engine/scene/region";
import type { Session } from "../../engine/session/session";
import { centerOf, distanceTo, grow, type Point, rectAt, widthOf } from "../../model/geometry";
import { findWell } from "../../model/plate";

/** A pause this long ends a well name. */
const TYPING_MS = 1200;
const PAGES: Record<string, number> = { PageUp: -1, PageDown: 1 };

export const enteredWell = ({ navigation }: ViewerCore) => navigation.entered().find(({ kind }) => kind === "well");

function nearest<Place extends Region>(session: Session, regions: Place[]): Place | undefined {
  const { center } = session.state.getState().camera;
  const isNearer = (a: Place, b: Place) => distanceTo(a.rect, center) < distanceTo(b.rect, center);
  return regions.reduce<Place | undefined>((best, one) => (!best || isNearer(one, best) ? one : best), undefined);
}

/** In a screen: the plate or image in the middle of the view, or nearest to it. */
export function currentEntry(session: Session) {
  const { center, scale } = session.state.getState().camera;
  const [under] = session.regionsIn("entry", grow(rectAt(center, [0, 0]), scale));
  return under ?? nearest(session, session.regionsIn("entry"));
}

/** The plate that a well's name alone refers to, and its path in the source. */
export function currentPlate(session: Session) {
  const { screen } = session;
  if (!screen) return session.regionsIn("plate")[0];
  const path = currentEntry(session)?.path;
  const plate = path === undefined ? undefined : screen.knownPlate(path);
  return plate && { plate, path: path! };
}

/** Those of the current plate and its neighbours. A whole screen has too many to list. */
function wellsAround(session: Session) {
  const entry = session.screen && currentEntry(session);
  const isComparing = session.state.getState().plate.wells.length > 0;
  return session.regionsIn("well", entry && !isComparing ? grow(entry.rect, widthOf(entry.rect) * 1.5) : undefined);
}

/** Goes to a well: at the present zoom and place if the view is in one, else fitting it. */
export function visitWell(core: ViewerCore, path: string): void {
  const from = enteredWell(core);
  const to = from && wellsAround(core.session).find((well) => well.path === path);
  if (from && to) core.navigation.shift(from, to);
  else core.navigation.focus(path).catch(() => {});
}

/** Goes to an entry of a screen: to the same place in it if the view is in another, else fitting it. */
export function visitEntry({ session, navigation }: ViewerCore, name: string): void {
  const from = navigation.entered().length > 0 ? currentEntry(session) : undefined;
  const to = from?.isStep && session.regionsIn("entry").find(({ path }) => path === name);
  if (from && to) navigation.shift(from, to);
  else navigation.focus(name).catch(() => {});
}

/** To the entry that is so many places on in the order shown. */
export function turnEntry(core: ViewerCore, by: number): void {
  const { session, navigation } = core;
  const all = session.regionsIn("entry");
  const from = nearest(session, all);
  if (!from) return;
  // Compared wells of one plate are passed together.
  const after = by > 0 ? all.slice(all.indexOf(from)) : all.slice(0, all.indexOf(from)).reverse();
  const to = after.find(({ path }) => path !== from.path);
  if (to && !to.isStep) navigation.shift(from, to);
  else if (to) visitEntry(core, to.path);
}

/** To the next region in a direction, at the same zoom and the same place in it. */
function step({ session, navigation }: ViewerCore, regions: Region[], [x, y]: Point): void {
  const from = nearest(session, regions);
  if (!from) return;
  const offsetOf = ({ rect }: Region) =>
    centerOf(rect).map((value, axis) => value - centerOf(from.rect)[axis]!) as Point;
  const ahead = (region: Region) => offsetOf(region)[0] * x + offsetOf(region)[1] * y;
  // In whole thousandths of a cell, so that two that are equally far to either side tie.
  const aside = (region: Region) =>
    Math.round((1000 * Math.abs(offsetOf(region)[0] * y + offsetOf(region)[1] * x)) / widthOf(from.rect));
  // On a sparse plate the next well may be in another row or column.
  const [to] = regions
    .filter((region) => ahead(region) > widthOf(from.rect) * 1e-3)
    .sort((a, b) => aside(a) - aside(b) || ahead(a) - ahead(b));
  if (to) navigation.shift(from, to);
}

export function wellKeys(core: ViewerCore): (event: KeyboardEvent) => boolean {
  const { session } = core;
  let typed = "";
  let timer: ReturnType<typeof setTimeout> | undefined;
  core.signal.addEventListener("abort", () => clearTimeout(timer));

  function type(text: string): void {
    clearTimeout(timer);
    typed = text;
    core.input.setState({ hint: text && `Well ${text.toUpperCase()}` });
    const current = text ? currentPlate(session) : undefined;
    const well = current && findWell(current.plate, text);
    if (well) visitWell(core, joinPath(current.path, well.path));
    if (text) timer = setTimeout(() => type(""), TYPING_MS);
  }

  return (event) => {
    if (!session.screen && !currentPlate(session)) return false;
    const { key, shiftKey } = event;
    const arrow = arrowOf(event);
    const byEntry = () => session.screen && !enteredWell(core);
    if (arrow && !shiftKey) step(core, byEntry() ? session.regionsIn("entry") : wellsAround(session), arrow);
    else if (session.screen && key in PAGES) turnEntry(core, PAGES[key]!);
    // A letter after a number begins the next name.
    else if (/^\p{L}$/u.test(key) && currentPlate(session)) type((/\d$/.test(typed) ? "" : typed) + key);
    else if (!typed) return false;
    else if (/^[\d/]$/.test(key)) type(typed + key);
    else if (key === "Backspace") type(typed.slice(0, -1));
    else if (key === "Enter" || key === "Escape") type("");
    else return false;
    // Escape also leaves the well that the name has led to, or puts a tool away.
    return key !== "Escape" || !(enteredWell(core) || core.input.getState().tool);
  };
}
