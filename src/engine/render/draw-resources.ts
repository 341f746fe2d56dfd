import type { Device, Texture, TextureFormat } from "@luma.gl/core";
import { ifAllocated, NEAREST } from "./allocation";
import { Atlas } from "./atlas";
import type { GraphicsContext } from "./graphics-context";
import type { Programs } from "./programs";

/** Far above what a 16-bit depth buffer can tell apart. */
const DEPTH = { far: 0.95, near: -0.95, step: 0.001 };

export interface TextureContent {
  format: TextureFormat;
  width: number;
  height: number;
  data: ArrayBufferView;
  /** Counts against the atlas's budget, and may be refused by the driver. */
  isLarge?: boolean;
}

/** What the layers of one viewer share. They find it as their context's `userData`. */
export class DrawResources {
  readonly atlas: Atlas;
  readonly programs: Programs;
  pixelRatio = 1;
  readonly #device: Device;
  readonly #gl: WebGL2RenderingContext;
  readonly #textures = new Map<object, { texture: Texture | undefined; bytes: number; used: boolean }>();
  #depth = DEPTH.far;

  constructor({ device, gl, programs }: GraphicsContext) {
    this.#device = device;
    this.#gl = gl;
    this.atlas = new Atlas(device, gl);
    this.programs = programs;
  }

  beginFrame(pixelRatio: number): void {
    this.pixelRatio = pixelRatio;
    this.#depth = DEPTH.far;
  }

  /** Nearer than all drawn so far. Of the quads drawn at one depth, only the first to reach a pixel keeps it. */
  nextDepth(): number {
    if (this.#depth < DEPTH.near) {
      this.#gl.clear(this.#gl.DEPTH_BUFFER_BIT);
      this.#depth = DEPTH.far;
    }
    this.#depth -= DEPTH.step;
    return this.#depth;
  }

  /** Uploaded once for as long as frames ask for it by the same `owner`. Undefined if the driver refuses it. */
  texture(owner: object, contentOf: () => TextureContent): Texture | undefined {
    let entry = this.#textures.get(owner);
    if (!entry) {
      const { data, isLarge, ...shape } = contentOf();
      const made = this.#device.createTexture({ ...shape, sampler: NEAREST });
      entry = {
        texture: isLarge ? ifAllocated(this.#gl, made) : made,
        bytes: isLarge ? data.byteLength : 0,
        used: true,
      };
      entry.texture?.writeData(data);
      this.atlas.lookupBytes += entry.bytes;
      this.#textures.set(owner, entry);
    }
    entry.used = true;
    return entry.texture;
  }

  /** Frees the textures that nothing has asked for since the last call. */
  freeUnused(): void {
    for (const [owner, entry] of this.#textures) {
      if (!entry.used) {
        entry.texture?.destroy();
        this.atlas.lookupBytes -= entry.bytes;
        this.#textures.delete(owner);
      }
      entry.used = false;
    }
  }

  destroy(): void {
    for (const { texture } of this.#textures.values()) texture?.destroy();
    this.atlas.destroy();
  }
}
