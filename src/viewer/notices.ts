import type { ProblemGroup } from "./problem-log";
import type { Session } from "./session";
import type { Stage } from "./stage";

const MOST_LISTED = 20;
/** Faults come in bursts. */
const REPAINT_MS = 100;
/** Painting a first notice costs as much as a frame, so warnings let the first picture go ahead, within limits. */
const WARNINGS_AFTER_MS = { picture: 400, opening: 2500 };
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

/** Shows the problems over the picture. Plain DOM, so that errors show without the panels' code, or when it fails. */
export function showNotices(session: Session, stage: Stage, host: HTMLElement, signal: AbortSignal): void {
  /** How many of each kind there were when it was dismissed; more bring it back. */
  const dismissed = new Map<string, number>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastPaint = Number.NEGATIVE_INFINITY;
  let warningsAt = performance.now() + WARNINGS_AFTER_MS.opening;

  function notice({ problems, count }: ProblemGroup): HTMLElement {
    const [{ severity, code, message }, ...others] = problems as [ProblemGroup["problems"][0]];
    const fatal =
      session.layers.every((layer) => layer.failure) || code === "webgl_unavailable" || code === "render_failed";
    const card = element(
      "div",
      `zs-notice zs-${severity}${fatal && severity === "error" ? " zs-fatal" : ""}`,
      element("p", "", message),
    );
    card.setAttribute("role", severity === "error" ? "alert" : "status");
    if (count > 1) {
      const items = (others as typeof problems).slice(0, MOST_LISTED).map((other) => element("li", "", other.message));
      card.append(
        element(
          "details",
          "",
          element("summary", "", `${(count - 1).toLocaleString("en")} more like this`),
          element("ul", "", ...items),
        ),
      );
    }
    const actions = element("div", "zs-notice-actions");
    if ((severity === "error" && !CANNOT_RETRY.includes(code)) || code === "gpu_memory_full")
      actions.append(button("Retry", () => session.retry()));
    const dismiss = () => {
      dismissed.set(code, count);
      paint();
    };
    if (!card.classList.contains("zs-fatal")) actions.append(button("Dismiss", dismiss));
    card.append(actions);
    return card;
  }

  function paint(): void {
    [timer, lastPaint] = [undefined, performance.now()];
    const groups = session.problems.groups();
    for (const code of dismissed.keys())
      if (!groups.some(({ problems }) => problems[0]!.code === code)) dismissed.delete(code);
    host.replaceChildren(
      ...groups.filter(({ problems, count }) => dismissed.get(problems[0]!.code) !== count).map(notice),
    );
  }

  const schedule = () => {
    if (signal.aborted || (timer !== undefined && lastPaint >= warningsAt)) return;
    const urgent =
      host.childElementCount > 0 || session.problems.groups().some(({ problems }) => problems[0]!.severity === "error");
    clearTimeout(timer);
    timer = setTimeout(paint, Math.max(lastPaint + REPAINT_MS, urgent ? 0 : warningsAt) - performance.now());
  };
  stage.drawn.on(() => {
    const at = performance.now() + (stage.busy ? WARNINGS_AFTER_MS.picture : 0);
    if (!stage.surface.shown || at >= warningsAt) return;
    warningsAt = at;
    if (timer !== undefined) schedule();
  });
  session.problems.changed.on(schedule);
  session.layersChanged.on(() => session.layers.some((layer) => layer.failure) && schedule());
  signal.addEventListener("abort", () => clearTimeout(timer));
}
