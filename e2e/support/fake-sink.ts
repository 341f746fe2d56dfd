/** Stands in for the atlas. Each tile takes a page of its own, whose pixels `pages` keeps, and a byte of the budget. */
export class FakeSink {
  pages = new Map();
  budget = Number.POSITIVE_INFINITY;
  #uploads = 0;

  constructor(public mostTiles = Number.POSITIVE_INFINITY) {}

  get bytes() {
    return this.pages.size;
  }

  upload(pixels, enoughBytes) {
    if (this.pages.size >= Math.min(this.mostTiles, this.budget, enoughBytes)) return undefined;
    const page = this.#uploads++;
    this.pages.set(page, pixels);
    return { dtype: pixels.dtype, x: 3, y: 5, page, width: pixels.width, height: pixels.height };
  }

  release({ page }) {
    this.pages.delete(page);
  }

  oversizedWidth() {
    return undefined;
  }
}
