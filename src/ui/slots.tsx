import { type ComponentProps, type ComponentType, createContext, useContext } from "react";
import type { Feature } from "../engine/feature";
import type { OpenLayer } from "../engine/session/open-layer";
import type { Size } from "../model/camera";

/** The places that a feature's `panels.tsx` may fill. */
interface PanelSlots {
  /** In the top bar. */
  barButtons: ComponentType;
  /** Over the main pane, and beneath its scale bar. */
  overPicture: ComponentType<{ size: Size }>;
  /** Beside the zoom buttons. */
  shortcuts: ComponentType;
  /** For dialogs and portals. It is mounted whenever any of the controls show. */
  floating: ComponentType;
}

/** The places that a feature's `sections.tsx` may fill, from the top of the side panel down. */
interface SectionSlots {
  /** Shown even if nothing has opened, as is `lastSections`. */
  firstSections: ComponentType;
  sections: ComponentType;
  /** At the top of a layer's own section. */
  layerRows: ComponentType<{ layer: OpenLayer; index: number }>;
  settingSections: ComponentType;
  lastSections: ComponentType;
}

type AllSlots = PanelSlots & SectionSlots;
export type Slots = Partial<AllSlots> & { css?: string };
export type FeatureSlots = [feature: string, slots: Slots][];

export const SlotsContext = createContext<FeatureSlots>([]);

/** `modules` is by path, as `import.meta.glob` gives it. */
export function slotsOf(features: Feature[], modules: Record<string, Slots>): FeatureSlots {
  const paths = Object.keys(modules);
  return features.map(({ name }) => [name, modules[paths.find((path) => path.startsWith(`./${name}/`)) ?? ""] ?? {}]);
}

export const cssOf = (slots: FeatureSlots) => slots.map(([, { css = "" }]) => css).join("");

/** What all features put in one place. */
export function Slot<Name extends keyof AllSlots>({ name, ...props }: { name: Name } & ComponentProps<AllSlots[Name]>) {
  return useContext(SlotsContext).map(([feature, slots]) => {
    const Part = slots[name] as ComponentType<object> | undefined;
    return Part && <Part key={feature} {...props} />;
  });
}
