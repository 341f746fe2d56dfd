import type { Size } from "../../model/camera";

export interface PictureSize {
  /** In CSS pixels, such that times `pixelRatio` it is exactly the device pixels that the picture covers. */
  size: Size;
  pixelRatio: number;
}

/** Browsers put each edge of a box on the nearest device pixel, so its size there depends on where it starts. */
function snappedLength(start: number, length: number, ratio: number): number {
  return Math.round((start + length) * ratio) - Math.round(start * ratio);
}

/** Follows an element's size in device pixels. A canvas that is one pixel off is resampled, which blurs every pixel. */
export class PictureSizer {
  /** As the browser last told it, and the layout for which that holds. */
  #told: { pixels: Size; layout: string } | undefined;

  constructor(
    private readonly element: HTMLElement,
    onChange: () => void,
    signal: AbortSignal,
  ) {
    const observer = new ResizeObserver(([entry]) => {
      const box = entry?.devicePixelContentBoxSize?.[0];
      this.#told = box && { pixels: [box.inlineSize, box.blockSize], layout: this.#layout() };
      onChange();
    });
    try {
      observer.observe(element, { box: "device-pixel-content-box" });
    } catch {
      // Safari has only the box in CSS pixels, which is observed below.
    }
    // Under an emulated ratio, or a CSS zoom, one of the two boxes may change without the other.
    const cssObserver = new ResizeObserver(onChange);
    cssObserver.observe(element);
    signal.addEventListener("abort", () => {
      observer.disconnect();
      cssObserver.disconnect();
    });
    const followRatio = () => {
      const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
      query.addEventListener("change", onChange, { once: true, signal });
      query.addEventListener("change", followRatio, { once: true, signal });
    };
    followRatio();
  }

  measure(): PictureSize {
    const { clientWidth, clientHeight } = this.element;
    const pixelRatio = devicePixelRatio * this.#zoom;
    if (clientWidth === 0 || clientHeight === 0) return { size: [clientWidth, clientHeight], pixelRatio };
    const { left, top, width, height } = this.element.getBoundingClientRect();
    const told = this.#told?.layout === this.#layout() ? this.#told.pixels : undefined;
    const along = (client: number, start: number, length: number, stated = Number.NaN) => {
      // An emulated ratio does not reach what the browser tells, and a transform changes the rectangle.
      const isNear = (pixels: number) => Math.abs(pixels - client * pixelRatio) <= 1 + pixelRatio / 2;
      const pixels = [stated, snappedLength(start, length, devicePixelRatio)].find(isNear);
      return (pixels || Math.round(client * pixelRatio) || 1) / pixelRatio;
    };
    return {
      size: [along(clientWidth, left, width, told?.[0]), along(clientHeight, top, height, told?.[1])],
      pixelRatio,
    };
  }

  get #zoom(): number {
    return (this.element as { currentCSSZoom?: number }).currentCSSZoom ?? 1;
  }

  #layout(): string {
    return `${this.element.clientWidth} ${this.element.clientHeight} ${devicePixelRatio} ${this.#zoom}`;
  }
}
