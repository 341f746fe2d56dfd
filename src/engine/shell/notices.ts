import type { Problem } from "../../base/problem";
import { mayPass } from "../../data/stores/absence";
import { visibleRect } from "../../model/camera";
import { overlaps } from "../../model/geometry";
import { canRetry, type ProblemGroup } from "../session/problem-log";
import type { Session } from "../session/session";
import { worldBounds } from "../stage/panes";
import type { Stage } from "../stage/stage";
import type { Shell } from "./shell";

/** A further button for the notice of a problem that it can help with. */
export type NoticeOffer = (problem: Problem) => { label: string; take(): void } | undefined;

const MOST_LISTED = 20;
/** Faults come in bursts. */
const REPAINT_MS = 100;
/** Painting a first notice costs as much as a frame, so warnings let the first picture go ahead, within limits. */
const WARNINGS_AFTER_MS = { picture: 400, opening: 2500 };
const LINE_PIXELS = 24;
const CANNOT_RETRY = ["webgl_unavailable", "render_failed", "invalid_url", "unsupported_source"];

function element<K extends keyof HTMLElementTagNameMap>(tag: K, className: string, ...children: (Node | string)[]) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(label: string, onclick: () => void): HTMLButtonElement {
  return Object.assign(element("button", "zs-notice-button", label), { type: "button", onclick });
}

const firstOf = ({ problems }: ProblemGroup) => problems[0]!;

/** A web page in place of data is most often a sign-in form. */
const isHostFailure = (problem: Problem) => mayPass(problem) || problem.code === "not_zarr";

/** What Retry mends leads, then other errors, then what the viewer has overruled: all change how the picture is to be read. */
const rankOf = (group: ProblemGroup) =>
  isHostFailure(firstOf(group)) ? 0 : firstOf(group).severity === "error" ? 1 : firstOf(group).alternative ? 2 : 3;

/** Whether a line along the picture's lower edge would lie on a plate. */
function wouldCoverWells(session: Session): boolean {
  const state = session.state.getState();
  const bounds = session.regionsIn("plate").length > 0 && !session.panels.status && worldBounds(state, session.layers);
  if (!bounds) return false;
  const { x0, x1, y1 } = visibleRect(state.camera, session.size);
  return overlaps(bounds, { x0, x1, y0: y1 - LINE_PIXELS * state.camera.scale, y1 });
}

/**
 * Shows the most important problem in one line, which opens into a list of all. Plain DOM, so that errors show without
 * the panels' code, or when it fails.
 */
export function showNotices(
  session: Session,
  stage: Stage,
  shell: Shell,
  offers: NoticeOffer[],
  signal: AbortSignal,
): void {
  const { notices: line, failure } = shell;
  /** How many of each kind there were when it was dismissed; more bring it back. */
  const dismissed = new Map<string, number>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastPaint = Number.NEGATIVE_INFINITY;
  let warningsAt = performance.now() + WARNINGS_AFTER_MS.opening;
  let open = false;
  let folded = false;
  /** The host is withholding data, and Retry matters more than the wells under it. */
  let withheld = false;

  function isFatal(group: ProblemGroup): boolean {
    const { severity, code } = firstOf(group);
    const nothingShows = session.layers.every((layer) => layer.failure);
    return severity === "error" && (nothingShows || code === "webgl_unavailable" || code === "render_failed");
  }

  function toggle(): void {
    open = !open;
    paint();
  }

  function notice(group: ProblemGroup): HTMLElement {
    const { problems, count } = group;
    const { severity, code, message, alternative } = firstOf(group);
    const fatal = isFatal(group);
    const words = element("p", "", message);
    if (!fatal && !open) Object.assign(words, { title: message, onclick: toggle });
    const text = element("div", "zs-notice-text", words);
    if (count > 1) {
      const items = problems.slice(1, 1 + MOST_LISTED).map((other) => element("li", "", other.message));
      const summary = element("summary", "", `${(count - 1).toLocaleString("en")} more like this`);
      text.append(element("details", "", summary, element("ul", "", ...items)));
    }
    const actions = element("div", "zs-notice-actions");
    if (canRetry(firstOf(group)) && !CANNOT_RETRY.includes(code))
      actions.append(button("Retry", () => session.retry()));
    if (alternative) actions.append(button(alternative.label, () => session.takeAlternative(firstOf(group))));
    for (const { label, take } of offers.flatMap((offer) => offer(firstOf(group)) ?? []))
      actions.prepend(button(label, take));
    const dismiss = () => {
      dismissed.set(code, count);
      paint();
    };
    if (!fatal) actions.append(button("Dismiss", dismiss));
    const card = element("div", `zs-notice zs-${severity}${fatal ? " zs-fatal" : ""}`, text, actions);
    card.setAttribute("role", severity === "error" ? "alert" : "status");
    return card;
  }

  function countButton(groups: ProblemGroup[]): HTMLElement {
    const count = groups.reduce((sum, group) => sum + group.count, 0);
    const label = `${count.toLocaleString("en")} ${count === 1 ? "notice" : "notices"}`;
    const made = button(
      open ? "Close" : folded ? "!" : count > 1 ? `+${(count - 1).toLocaleString("en")}` : "…",
      toggle,
    );
    made.classList.add("zs-notice-count");
    made.title = label;
    made.setAttribute("aria-label", label);
    made.setAttribute("aria-expanded", String(open));
    if (folded) made.style.color = `var(--zs-${firstOf(groups[0]!).severity})`;
    return made;
  }

  function paint(): void {
    timer = undefined;
    lastPaint = performance.now();
    const all = session.problems.groups().sort((a, b) => rankOf(a) - rankOf(b));
    for (const code of dismissed.keys()) if (!all.some((group) => firstOf(group).code === code)) dismissed.delete(code);
    const groups = all.filter((group) => !isFatal(group) && dismissed.get(firstOf(group).code) !== group.count);
    const hadFocus = line.matches(":focus-within");
    open &&= groups.length > 0;
    withheld = groups.some((group) => isHostFailure(firstOf(group)));
    folded = groups.length > 0 && !withheld && wouldCoverWells(session);
    Object.assign(line.dataset, { open, folded });
    failure.replaceChildren(...all.filter(isFatal).map(notice));
    line.replaceChildren();
    if (groups.length > 0) line.append(element("div", "zs-notice-list", ...groups.map(notice)), countButton(groups));
    if (hadFocus) (line.querySelector<HTMLElement>(".zs-notice-count") ?? shell.picture).focus();
  }

  const schedule = () => {
    if (signal.aborted || (timer !== undefined && lastPaint >= warningsAt)) return;
    const urgent =
      line.childElementCount + failure.childElementCount > 0 ||
      session.problems.groups().some(({ problems }) => problems[0]!.severity === "error");
    clearTimeout(timer);
    timer = setTimeout(paint, Math.max(lastPaint + REPAINT_MS, urgent ? 0 : warningsAt) - performance.now());
  };
  stage.drawn.on(() => {
    if (line.childElementCount > 0 && !withheld && wouldCoverWells(session) !== folded) schedule();
    const at = performance.now() + (stage.busy ? WARNINGS_AFTER_MS.picture : 0);
    if (!stage.surface.shown || at >= warningsAt) return;
    warningsAt = at;
    if (timer !== undefined) schedule();
  });
  session.problems.changed.on(schedule);
  session.layersChanged.on(() => session.layers.some((layer) => layer.failure) && schedule());
  signal.addEventListener("abort", () => clearTimeout(timer));
}
