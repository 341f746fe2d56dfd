import xz from "xz-decompress";
import { collect } from "../../base/bytes";
import { checkXzStreams } from "./xz-streams";

export async function decodeXz(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  checkXzStreams(bytes);
  // An empty piece tells the library that the input is over. Should it ask for more, it would never stop.
  const pieces = [bytes, new Uint8Array()];
  const pull = (controller: ReadableStreamDefaultController<Uint8Array>) => {
    const piece = pieces.shift();
    if (!piece) throw new Error("it is cut short");
    controller.enqueue(piece);
  };
  const unpacking = new xz.XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 }));
  const whole = await collect(unpacking, limit).catch((cause) => {
    throw new Error("an xz block or checksum is damaged", { cause });
  });
  if (!whole) throw new Error("it unpacks to more than a chunk holds");
  return whole;
}
