import { LIMITS } from "../../base/limits";
import { toProblem, warning } from "../../base/problem";
import { parseImageJLut } from "../../data/settings/imagej-lut";
import { readSettings, type SettingsForm, writeSettings } from "../../data/settings/settings-file";
import type { Session } from "../../engine/session/session";
import { layerPatch } from "../../engine/state/view-state";
import { toHex } from "../../model/color";
import { channelCount } from "../../model/image";
import { applyDefinition, currentDefinition } from "./settings";

const imageOf = (session: Session, layer: number) => session.layers[layer]!.content!.samples[0]!;

export function exportSettings(session: Session, layer: number, form: SettingsForm): string {
  return writeSettings(currentDefinition(session, layer), imageOf(session, layer).image.axes, form);
}

/** Reads a user's file, of which no more is taken than it needs to see that it is too large. Faults become notices. */
async function withFile(session: Session, file: File, code: string, use: (bytes: Uint8Array) => void): Promise<void> {
  session.problems.set(code, []);
  try {
    use(new Uint8Array(await file.slice(0, LIMITS.settingsBytes + 1).arrayBuffer()));
  } catch (error) {
    session.problems.report({ ...toProblem(error, file.name), severity: "warning" });
  }
}

export function importSettings(session: Session, layer: number, file: File): Promise<void> {
  return withFile(session, file, "settings_invalid", (bytes) => {
    const { image, shape } = imageOf(session, layer);
    const definition = readSettings(file.name, bytes, image.axes);
    const own = channelCount(image, shape);
    const entries = Object.entries(definition.channels);
    const given = Math.max(...entries.map(([key, { shows }]) => shows ?? Number(key))) + 1;
    // Channels past the last get the warning below, and need no second one.
    const channels = Object.fromEntries(entries.filter(([key, { shows }]) => (shows ?? Number(key)) < own));
    applyDefinition(session, layer, { ...definition, channels }, file.name);
    const message = `The settings are for ${given} channel${given > 1 ? "s" : ""} and this image has ${own}, so they were applied in order as far as they go.`;
    session.problems.set(
      "settings_channels_differ",
      given === own ? [] : [warning("settings_channels_differ", file.name, message)],
    );
  });
}

/** The table joins the layer's state, and so travels in links. */
export function importLut(session: Session, layer: number, channel: number, file: File): Promise<void> {
  return withFile(session, file, "lut_invalid", (bytes) => {
    const name = file.name.replace(/\.(lut|txt)$/i, "") || "table";
    session.update(
      layerPatch(layer, {
        luts: { [name]: toHex(parseImageJLut(file.name, bytes)) },
        channels: { [channel]: { lut: name } },
      }),
    );
  });
}
