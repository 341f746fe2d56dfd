// The forms that omero-cli-render's settings took before `renderingDefinition`, respelled as that one.
import { booleanOf, defined, isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";

/** "color-model" and "color_model" both become "colorModel". */
function inCamelCase(object: JsonObject): JsonObject {
  const respell = (key: string) => key.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [respell(key), value]));
}

/** Earlier forms key their lists by number. */
function entriesOf(list: unknown): [string, JsonObject][] {
  const entries = Object.entries(Array.isArray(list) ? list : objectOf(list));
  return entries.filter((entry): entry is [string, JsonObject] => isObject(entry[1]));
}

function respellView(stated: JsonObject): JsonObject {
  const { mapping, ...own } = inCamelCase(stated);
  const { colorFormat, colorType, coefficients, active, start, end, min, max, ...view } = {
    ...objectOf(mapping),
    ...own,
  } as JsonObject;
  const [coefficient, ...further] = listOf(coefficients);
  const flatWindow = (start ?? min) === undefined ? undefined : { start: start ?? min, end: end ?? max, min, max };
  return {
    ...defined({ visible: active, coefficient, window: flatWindow }),
    ...view,
    ...(further.length > 0 && { coefficients }),
    ...((colorFormat ?? colorType) !== undefined && {
      color: { format: colorFormat, type: colorType, value: view.color },
    }),
  };
}

/** Indices that go by position in `names`, which is written as "zt". */
function byAxisName(indices: unknown, names: unknown): JsonObject {
  const nameAt = (key: string) => (/^\d+$/.test(key) ? (textOf(names) ?? "zt")[Number(key)] : undefined) ?? key;
  return Object.fromEntries(Object.entries(objectOf(indices)).map(([key, index]) => [nameAt(key), index]));
}

/** `version` 1 and 2, which the plugin itself writes, count channels and planes from 1. */
const firstNumberOf = (document: JsonObject) => (isObject(document.channels) && Number(document.version) < 3 ? 1 : 0);

/**
 * Gives `views` and `groups` as lists. Indices that a group states move to its views, by axis name, where one
 * form has them already.
 */
export function respellDefinition(stated: JsonObject): JsonObject {
  const { channels, group, dimensions, axes, defaultDimensions, greyscale, z, t, ...document } = inCamelCase(stated);
  const first = firstNumberOf(stated);
  const axisNames = dimensions ?? axes;
  const views: JsonObject[] = entriesOf(document.views ?? channels).map(([key, view]) => ({
    ...(!Array.isArray(document.views) && { channel: Number(key) - first }),
    ...respellView(view),
  }));

  const groups = entriesOf(document.groups ?? group).map(([, statedGroup]) => {
    const { indices, indexes, indicesChannel, defaultIndices, defaultAxis, ...own } = inCamelCase(statedGroup);
    const { channel, views: nested, ...others } = objectOf(indices);
    const inner = entriesOf(nested).map(([, view]) => respellView(view));
    views.push(...inner);
    const listed = indicesChannel ?? channel ?? indexes ?? indices;
    const numbers = (typeof listed === "string" ? listed.split(",") : listOf(listed)).map(numberOf);
    const ofChannels = (own.type ?? "channel") === "channel";
    const members = views.filter(
      (view, i) => inner.includes(view) || (ofChannels && numbers.includes(numberOf(view.channel) ?? i)),
    );
    const planes = { angle: own.indicesAngle, ...others, ...byAxisName(defaultIndices ?? defaultAxis, axisNames) };
    for (const view of members) Object.assign(view, defined({ ...planes, ...view }));
    return { ...own, views: own.views ?? members.map((view) => view["@id"] ?? views.indexOf(view)) } as JsonObject;
  });
  for (const [i, view] of views.entries()) {
    const name = textOf(view.inGroup)?.trim();
    if (!name) continue;
    const known = groups.find((other) => other.name === name);
    if (known) known.views = [...listOf(known.views), view["@id"] ?? i];
    else groups.push({ name, visible: view.groupVisible, views: [view["@id"] ?? i] });
  }

  const numbered = Object.keys(document).filter((key) => /^defaultDimension\d+$/.test(key));
  const byNumber = Object.fromEntries(numbered.map((key) => [key.replace(/\D+/, ""), document[key]]));
  for (const key of numbered) delete document[key];
  const counted = (index: unknown) => (typeof index === "number" ? index - first : index);
  return {
    colorModel: greyscale === undefined ? undefined : booleanOf(greyscale) ? "greyscale" : "color",
    defaultIndices: {
      ...defined({ z: counted(z), t: counted(t) }),
      ...byAxisName(defaultDimensions ?? byNumber, axisNames),
    },
    ...document,
    views,
    groups,
  };
}
