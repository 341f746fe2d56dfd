import type { Format } from "../format";

export const bigDataViewer: Format = {
  name: "BigDataViewer",
  kind: "description",
  ending: /\.xml$/i,
  mark: "<SpimData",
  load: () => import("./reader"),
};
