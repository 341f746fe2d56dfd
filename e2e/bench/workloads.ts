import { neuroglancerSource } from "./neuroglancer-source";

export type ViewerName = "zarrscope" | "vizarr" | "neuroglancer";

export interface Workload {
  path: string;
  /** `scale` is micrometres to a screen pixel. Without a camera, the store opens fitted to the window. */
  camera?: { center: [number, number]; scale: number };
  /** The plane to open at, in a stack. */
  z?: number;
  /** The chunk files that the final picture cannot do without. */
  needs?: RegExp;
}

const COARSEST = /^\w+\/\d+\/\d+\/4\/\d\/0\/0$/;

export const WORKLOADS: Record<string, Workload> = {
  "slide-far": { path: "slide.zarr", camera: { center: [16384, 16384], scale: 32 }, needs: /^5\/\d\/\d\/\d$/ },
  "slide-near": { path: "slide.zarr", camera: { center: [16384, 16384], scale: 1 }, needs: /^0\/\d\/3[12]\/3[0-3]$/ },
  "n5-far": { path: "slide.n5", camera: { center: [16384, 16384], scale: 32 } },
  "n5-near": { path: "slide.n5", camera: { center: [16384, 16384], scale: 1 } },
  "plate-384x1": { path: "plate-384x1.zarr", needs: COARSEST },
  "well-72": { path: "plate-23x72.zarr/A/1", needs: /^\d+\/4\/\d\/0\/0$/ },
  "plate-23x72": { path: "plate-23x72.zarr", needs: COARSEST },
  "plate-384x9": { path: "plate-384x9.zarr", needs: COARSEST },
  "indexed-384x9": { path: "indexed/plate-384x9.zarr" },
};

export const STACK: Workload = { path: "stack.zarr", camera: { center: [512, 512], scale: 1 }, z: 8 };

const query = (parameters: Record<string, string>) => `/?${new URLSearchParams(parameters)}`;

/** Each viewer's link to a workload, or undefined where it has no such view. */
export const LINKS: Record<ViewerName, (source: string, workload: Workload) => string | undefined> = {
  zarrscope: (source, { camera, z }) =>
    query({
      source,
      controls: "false",
      ...(camera && { view: JSON.stringify({ camera, ...(z !== undefined && { position: { z } }) }) }),
    }),
  vizarr: (source, { camera, z }) =>
    z === undefined && !source.endsWith(".n5")
      ? query({
          source,
          ...(camera && { viewState: JSON.stringify({ target: camera.center, zoom: -Math.log2(camera.scale) }) }),
        })
      : undefined,
  neuroglancer(source, { camera, z }) {
    if (!camera) return undefined;
    const layers = ["0,0,1", "0,1,0", "1,0,0"].map((color, c) => ({
      type: "image",
      name: `c${c}`,
      source: neuroglancerSource(source),
      localPosition: [c],
      blend: "additive",
      opacity: 1,
      shader: `#uicontrol invlerp v(range=[150,1500])\nvoid main(){emitRGB(vec3(${color})*v());}`,
    }));
    const state = {
      dimensions: Object.fromEntries([...(z === undefined ? "xy" : "xyz")].map((axis) => [axis, [1e-6, "m"]])),
      position: z === undefined ? camera.center : [...camera.center, z],
      crossSectionScale: camera.scale,
      layers,
      layout: "xy",
      showAxisLines: false,
      crossSectionBackgroundColor: "#000000",
    };
    return `/#!${encodeURIComponent(JSON.stringify(state))}`;
  },
};
