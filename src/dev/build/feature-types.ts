import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Plugin } from "vite";

/** No declaration imports a feature's `state.ts`, so joining the types would leave out the keys that it adds. */
export function featureTypes(): Plugin {
  return {
    name: "feature-types",
    enforce: "pre",
    transform(code, id) {
      if (/\/features\/[^/]+\/state\.d\.ts$/.test(id)) return { code, moduleSideEffects: true };
      if (!id.endsWith("/engine/state/view-state.d.ts")) return undefined;
      const features = join(dirname(id), "../../features");
      const stateful = readdirSync(features).filter((name) => existsSync(join(features, name, "state.d.ts")));
      return stateful.map((name) => `import "../../features/${name}/state";\n`).join("") + code;
    },
  };
}
