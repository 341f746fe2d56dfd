const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];

/** The signature is at the start, or after a block of the user's own, of 512 bytes times a power of two. */
export const SUPERBLOCK_OFFSETS = [0, ...Array.from({ length: 12 }, (_, power) => 512 * 2 ** power)];

export const isHdf5 = (start: Uint8Array) => SIGNATURE.every((byte, i) => start[i] === byte);
