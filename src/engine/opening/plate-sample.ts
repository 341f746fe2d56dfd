import type { Cut } from "../../model/cut";
import { quantile } from "../../model/histogram";
import { channelCount } from "../../model/image";
import type { Pyramid } from "../scene/pyramid";
import { spread } from "../scene/well-group";
import { readTiles, SAMPLES, type SampleSource, sampleImages, spreadTiles, ValueSample } from "../tiles/sampling";
import { channelsIn, sliceOf } from "../tiles/target";

/** For all channels together, so that a plate with an overview opens in few requests however many it has. */
const FIELD_CHUNKS = 40;
const FEWEST_FIELDS = 2;
const TOP_SHARE = 0.999;

/**
 * A channel's values across some images. A plate's overview has seen every well, so where it holds values far above
 * those of the sampled fields, as for a reporter that lights only the hits, it is the better sample.
 */
export async function sampleChannel(source: SampleSource, images: Pyramid[], cuts: Cut[], channel: number) {
  const [first] = images;
  const mosaic = first?.context.indexed?.stitchedField(first)?.mosaic;
  if (!first || !mosaic) return sampleImages(source, images, cuts, channel);
  const most = Math.max(FEWEST_FIELDS, Math.floor(FIELD_CHUNKS / channelCount(first.image, first.shape)));
  const [fields, whole] = await Promise.all([
    sampleImages(source, spread(images, most), cuts, channel),
    sampleMosaic(source, mosaic, cuts[0]!, channel),
  ]);
  if (!whole.hasData || !fields.hasData || !first.context.indexed) return fields;
  const [low, high] = [1 - TOP_SHARE, TOP_SHARE].map((share) => quantile(fields.distribution(), share)) as [
    number,
    number,
  ];
  return quantile(whole.distribution(), TOP_SHARE) > high + 2 * (high - low) && high > low ? whole : fields;
}

async function sampleMosaic(source: SampleSource, mosaic: Pyramid, cut: Cut, channel: number): Promise<ValueSample> {
  const sample = new ValueSample();
  const slice = sliceOf(mosaic, mosaic.image.levels.length - 1, cut);
  if (!slice || channelsIn(slice, [channel]).length === 0) return sample;
  const tiles = await readTiles(source, slice, channel, spreadTiles(slice, 1));
  for (const { pixels } of tiles) sample.add(pixels, slice, SAMPLES);
  return sample;
}
