import type { Device, Texture, TextureFormat } from "@luma.gl/core";
import type { WEBGLTexture } from "@luma.gl/webgl";
import { bytesOf, byteWidth, type DType, viewBytes } from "../../model/dtype";
import { PAGE_SIDE, pageBytes } from "../tiles/atlas-cost";
import type { Pixels } from "../tiles/tile-pixels";
import type { Slot, TileSink } from "../tiles/tile-store";
import { ifAllocated, NEAREST } from "./allocation";
import { SlotAllocator } from "./slot-allocator";

/** Samples go up bit for bit as unsigned integers of their width; the shader knows what the bits mean. */
const FORMATS: Record<number, { format: TextureFormat; element: DType }> = {
  1: { format: "r8uint", element: "uint8" },
  2: { format: "r16uint", element: "uint16" },
  4: { format: "r32uint", element: "uint32" },
  8: { format: "rg32uint", element: "uint32" },
};
const FIRST_PAGES = 8;
/** A small budget is that of one viewer among many, which starts smaller. */
const FIRST_SHARE = 1 / 8;
/** Past this many pages a texture grows by half, since while it is copied both are held. */
const DOUBLING_PAGES = 32;

interface Shelf {
  texture: Texture | undefined;
  allocator: SlotAllocator;
  /** The driver has refused it more pages. */
  refused?: boolean;
}

/** All tiles of one sample width share one array texture, which grows as needed within one budget. */
export class Atlas implements TileSink {
  budget = 0;
  /** What other large textures take of the budget. */
  lookupBytes = 0;
  readonly #shelves = new Map<number, Shelf>();

  constructor(
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
  ) {}

  get bytes(): number {
    return [...this.#shelves].reduce((sum, [width, { texture }]) => sum + (texture?.depth ?? 0) * pageBytes(width), 0);
  }

  texture(dtype: DType): Texture | undefined {
    return this.#shelves.get(byteWidth(dtype))?.texture;
  }

  upload({ data, dtype, width, height, rowStride }: Pixels, enoughBytes: number): Slot | undefined {
    const bytes = byteWidth(dtype);
    const shelf = this.#shelves.get(bytes) ?? { texture: undefined, allocator: new SlotAllocator() };
    this.#shelves.set(bytes, shelf);
    const allocate = () => shelf.allocator.allocate(width, height, shelf.texture?.depth ?? 0);
    const mayGrow = (shelf.texture?.depth ?? 0) * pageBytes(bytes) < enoughBytes;
    const place = allocate() ?? (mayGrow && this.#grow(shelf, bytes) ? allocate() : undefined);
    if (!place) return undefined;
    // Straight to WebGL: a plate takes tens of thousands of uploads, and luma saves and restores state for each.
    const { gl } = this;
    const { handle, glFormat, glType } = shelf.texture as WEBGLTexture;
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, handle);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.pixelStorei(gl.UNPACK_ROW_LENGTH, rowStride);
    const elements = viewBytes(FORMATS[bytes]!.element, bytesOf(data));
    gl.texSubImage3D(
      gl.TEXTURE_2D_ARRAY,
      0,
      place.x,
      place.y,
      place.page,
      width,
      height,
      1,
      glFormat,
      glType,
      elements,
    );
    gl.pixelStorei(gl.UNPACK_ROW_LENGTH, 0);
    return { ...place, dtype, width, height };
  }

  release(slot: Slot): void {
    const shelf = this.#shelves.get(byteWidth(slot.dtype))!;
    shelf.allocator.release(slot);
    if (!shelf.allocator.empty) return;
    shelf.texture?.destroy();
    shelf.texture = undefined;
    shelf.refused = false;
  }

  destroy(): void {
    for (const { texture } of this.#shelves.values()) texture?.destroy();
  }

  oversizedWidth(except: DType): number | undefined {
    const isOversized = ({ texture, allocator }: Shelf) =>
      (texture?.depth ?? 0) > Math.max(FIRST_PAGES, 2 * allocator.pagesInUse);
    return [...this.#shelves].find(([width, shelf]) => width !== byteWidth(except) && isOversized(shelf))?.[0];
  }

  #grow(shelf: Shelf, bytes: number): boolean {
    const old = shelf.texture;
    const held = old?.depth ?? 0;
    if (shelf.refused) return false;
    const spare = Math.floor((this.budget - this.lookupBytes - this.bytes) / pageBytes(bytes));
    const first = Math.min(FIRST_PAGES, Math.ceil((FIRST_SHARE * this.budget) / pageBytes(bytes)));
    const wanted = old ? Math.ceil(held * (held < DOUBLING_PAGES ? 1 : 0.5)) : first;
    const most = Math.min(wanted, Math.max(spare, old ? 0 : 1), this.device.limits.maxTextureArrayLayers - held);
    for (let more = most; more >= 1; more = Math.floor(more / 2)) {
      const texture = ifAllocated(this.gl, this.#createTexture(bytes, held + more));
      if (!texture) continue;
      shelf.texture = texture;
      if (old) this.#copyPages(old as WEBGLTexture, texture as WEBGLTexture);
      old?.destroy();
      return true;
    }
    shelf.refused = old !== undefined && most >= 1;
    return false;
  }

  #createTexture(bytes: number, depth: number): Texture {
    return this.device.createTexture({
      dimension: "2d-array",
      format: FORMATS[bytes]!.format,
      width: PAGE_SIDE,
      height: PAGE_SIDE,
      depth,
      sampler: NEAREST,
    });
  }

  #copyPages(from: WEBGLTexture, to: WEBGLTexture): void {
    const { gl } = this;
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, to.handle);
    for (let page = 0; page < from.depth; page++) {
      gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, from.handle, 0, page);
      gl.copyTexSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, 0, page, 0, 0, PAGE_SIDE, PAGE_SIDE);
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.deleteFramebuffer(framebuffer);
  }
}
