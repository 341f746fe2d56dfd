// One budget for all viewers of a page, and for all that they keep.

const MIB = 2 ** 20;
/** Of the device's memory. A tab that takes much more is the first that a phone closes. */
const BYTES_PER_GIB = 192 * MIB;
const DEVICE_GIB = { least: 1, most: 8, untoldTouch: 4 };
/** Enough for a thumbnail of a few channels. It is taken only as far as it is needed. */
const LEAST_SHARE_BYTES = 48 * MIB;
const PARTS = { textures: 1 / 3, chunks: 1 / 4, tables: 5 / 12 };

/** Bytes for tiles and label lookups on the GPU, for decoded chunks, and for table columns. */
export type MemoryShare = Record<keyof typeof PARTS, number>;

export interface MemoryAccount {
  readonly share: MemoryShare;
  /** Shares go by the size of each viewer's picture. */
  setPixels(pixels: number): void;
  close(): void;
}

interface Member {
  pixels: number;
  bytes: number;
  onChange(): void;
}

/** Only Chromium tells the device's memory. */
export function budgetOfDevice(device: { deviceMemory?: number; maxTouchPoints?: number } | undefined): number {
  const gib = device?.deviceMemory ?? (device?.maxTouchPoints ? DEVICE_GIB.untoldTouch : DEVICE_GIB.most);
  return Math.min(DEVICE_GIB.most, Math.max(DEVICE_GIB.least, gib)) * BYTES_PER_GIB;
}

export class MemoryBudget {
  readonly #members = new Set<Member>();

  constructor(readonly bytes: number) {}

  open(onChange: () => void): MemoryAccount {
    const member = { pixels: 0, bytes: this.#members.size === 0 ? this.bytes : LEAST_SHARE_BYTES, onChange };
    this.#members.add(member);
    return {
      get share() {
        const { bytes } = member;
        return { textures: bytes * PARTS.textures, chunks: bytes * PARTS.chunks, tables: bytes * PARTS.tables };
      },
      setPixels: (pixels) => {
        member.pixels = pixels;
        this.#divide();
      },
      close: () => {
        this.#members.delete(member);
        this.#divide();
      },
    };
  }

  #divide(): void {
    const total = [...this.#members].reduce((sum, { pixels }) => sum + pixels, 0);
    for (const member of this.#members) {
      // In halves, so that a share does not change with every pixel of a window that is being resized.
      const halvings = total === 0 ? Math.log2(this.#members.size) : Math.log2(total / member.pixels);
      const bytes = Math.max(LEAST_SHARE_BYTES, this.bytes / 2 ** Math.ceil(halvings));
      if (bytes === member.bytes) continue;
      member.bytes = bytes;
      member.onChange();
    }
  }
}

let pageBudget: MemoryBudget | undefined;

export function budgetOfPage(): MemoryBudget {
  pageBudget ??= new MemoryBudget(budgetOfDevice(globalThis.navigator));
  return pageBudget;
}
