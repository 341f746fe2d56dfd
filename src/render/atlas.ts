import type { Device, Texture, TextureFormat } from "@luma.gl/core";
import type { WEBGLTexture } from "@luma.gl/webgl";
import { bytesOf, byteWidth, type DType, viewBytes } from "../model/dtype";
import type { Pixels } from "../tiles/tile-pixels";
import { GPU_BUDGET_BYTES, type Slot, type TileSink } from "../tiles/tile-store";
import { PAGE_SIDE, SlotAllocator } from "./slot-allocator";

/** Samples go up bit for bit as unsigned integers of their width; the shader knows what the bits mean. */
const FORMATS: Record<number, { format: TextureFormat; element: DType }> = {
  1: { format: "r8uint", element: "uint8" },
  2: { format: "r16uint", element: "uint16" },
  4: { format: "r32uint", element: "uint32" },
  8: { format: "rg32uint", element: "uint32" },
};
const FIRST_PAGES = 8;

interface Shelf {
  texture: Texture | undefined;
  allocator: SlotAllocator;
}

/** All tiles of one sample width share one array texture, which grows as needed within one budget. */
export class Atlas implements TileSink {
  readonly #shelves = new Map<number, Shelf>();

  constructor(
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
  ) {}

  texture(dtype: DType): Texture | undefined {
    return this.#shelves.get(byteWidth(dtype))?.texture;
  }

  upload({ data, dtype, width, height, rowStride }: Pixels): Slot | undefined {
    const bytes = byteWidth(dtype);
    const shelf = this.#shelves.get(bytes) ?? { texture: undefined, allocator: new SlotAllocator() };
    this.#shelves.set(bytes, shelf);
    const allocate = () => shelf.allocator.allocate(width, height, shelf.texture?.depth ?? 0);
    const place = allocate() ?? (this.#grow(shelf, bytes) ? allocate() : undefined);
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
  }

  oversizedWidth(except: DType): number | undefined {
    const isOversized = ({ texture, allocator }: Shelf) =>
      (texture?.depth ?? 0) > Math.max(FIRST_PAGES, 2 * allocator.pagesInUse);
    return [...this.#shelves].find(([width, shelf]) => width !== byteWidth(except) && isOversized(shelf))?.[0];
  }

  #grow(shelf: Shelf, bytes: number): boolean {
    const old = shelf.texture;
    const pageBytes = (width: number) => PAGE_SIDE ** 2 * width;
    let spare = GPU_BUDGET_BYTES;
    for (const [width, other] of this.#shelves)
      if (other !== shelf) spare -= (other.texture?.depth ?? 0) * pageBytes(width);
    const most = Math.min(this.device.limits.maxTextureArrayLayers, Math.floor(spare / pageBytes(bytes)));
    const depth = Math.min(old ? old.depth * 2 : FIRST_PAGES, Math.max(most, FIRST_PAGES));
    if (old && depth <= old.depth) return false;
    shelf.texture = this.device.createTexture({
      dimension: "2d-array",
      format: FORMATS[bytes]!.format,
      width: PAGE_SIDE,
      height: PAGE_SIDE,
      depth,
      // An integer texture with a linear sampler reads as zeros, without any error.
      sampler: { minFilter: "nearest", magFilter: "nearest" },
    });
    if (old) this.#copyPages(old as WEBGLTexture, shelf.texture as WEBGLTexture);
    old?.destroy();
    return true;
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
