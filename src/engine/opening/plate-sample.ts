import { quantile } from "../../model/histogram";
import { channelCount } from "../../model/image";
import type { PlaneRequest } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import { spread } from "../scene/well-group";
import { SAMPLES_PER_CHANNEL } from "../scene/whole-plate-pixel";
import { readTiles, SAMPLES, type SampleSource, sampleImages, spreadTiles, ValueSample } from "../tiles/sampling";
import { channelsIn, levelPlaneOf } from "../tiles/target";

/** More than four channels share the samples of four, so that a plate with an overview still opens in few requests. */
const FIELD_CHUNKS = 4 * SAMPLES_PER_CHANNEL;
const FEWEST_FIELDS = 2;
const TOP_SHARE = 0.999;

/**
 * A channel's values across some images. A plate's overview has seen every well, so where it holds values far above
 * those of the sampled fields, as for a reporter that lights only the hits, it is the better sample.
 */
export async function sampleChannel(source: SampleSource, images: Pyramid[], planes: PlaneRequest[], channel: number) {
  const [first] = images;
  const mosaic = first?.context.indexed?.stitchedField(first)?.mosaic;
  if (!first || !mosaic) return sampleImages(source, images, planes, channel);
  const most = Math.max(FEWEST_FIELDS, Math.floor(FIELD_CHUNKS / channelCount(first.image, first.shape)));
  const [fields, whole] = await Promise.all([
    sampleImages(source, spread(images, most), planes, channel),
    sampleMosaic(source, mosaic, planes[0]!, channel),
  ]);
  if (!whole.hasData || !fields.hasData || !first.context.indexed) return fields;
  const low = quantile(fields.distribution(), 1 - TOP_SHARE);
  const high = quantile(fields.distribution(), TOP_SHARE);
  return quantile(whole.distribution(), TOP_SHARE) > high + 2 * (high - low) && high > low ? whole : fields;
}

async function sampleMosaic(source: SampleSource, mosaic: Pyramid, plane: PlaneRequest, channel: number) {
  const sample = new ValueSample();
  const levelPlane = levelPlaneOf(mosaic, mosaic.image.levels.length - 1, plane);
  if (!levelPlane || channelsIn(levelPlane, [channel]).length === 0) return sample;
  const tiles = await readTiles(source, levelPlane, channel, spreadTiles(levelPlane, 1));
  for (const { pixels } of tiles) sample.add(pixels, levelPlane, SAMPLES);
  return sample;
}
