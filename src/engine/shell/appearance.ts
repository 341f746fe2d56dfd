export type Theme = "dark" | "light";

/** The parts of the interface: the top bar, the side panel, the status line, and what is drawn over the picture. */
export type Panels = Record<"top" | "side" | "status" | "overlay", boolean>;

/** How a viewer sits in its page. */
export interface Appearance {
  /** All of the interface, none of it, or all but the parts set to false. Errors and notices always show. */
  controls?: boolean | Partial<Panels> | undefined;
  theme?: Theme | undefined;
  /** With "modifier", the wheel zooms only with Ctrl or Cmd, and one finger scrolls the page. */
  zoom?: "always" | "modifier" | undefined;
  /** In a shadow root, so that styles cross neither way. */
  isolated?: boolean;
}

export function panelsOf({ controls = true }: Appearance): Panels {
  const all = controls !== false;
  const shown = (name: keyof Panels) => (typeof controls === "object" ? controls[name] !== false : all);
  return { top: shown("top"), side: shown("side"), status: shown("status"), overlay: shown("overlay") };
}
