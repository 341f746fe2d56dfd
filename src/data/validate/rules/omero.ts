import type { Description } from "./description";
import { BOOLEAN, LIST, NUMBER, OBJECT, type Place, shape, TEXT } from "./place";

const COLOR = shape<string>("six hexadecimal digits", (v) => typeof v === "string" && /^[0-9a-f]{6}$/i.test(v));
const WINDOW = {
  min: "the lowest value the channel can have",
  max: "the highest value the channel can have",
  start: "the value shown as black",
  end: "the value shown at full brightness",
};

export function checkOmero(ome: Place, { version }: Description): void {
  const list = ome.may("omero", OBJECT, "the display settings")?.must("channels", LIST, "settings for each channel");
  const need = version >= 4 && version < 9 ? "must" : "may";
  for (const channel of list?.items(OBJECT, "a channel's settings") ?? []) {
    channel[need]("color", version >= 4 ? COLOR : TEXT, `the channel's colour, such as "00FF00"`);
    channel.may("label", TEXT, "the channel's name");
    channel.may("family", TEXT, `the channel's curve, such as "linear"`);
    channel.may("active", BOOLEAN, "whether the channel is shown");
    const window = channel[need]("window", OBJECT, "the channel's min, max, start and end");
    for (const [key, meaning] of Object.entries(WINDOW)) {
      const optional = version >= 9 && (key === "min" || key === "max");
      window?.[optional ? "may" : "must"](key, NUMBER, meaning);
    }
  }
}
