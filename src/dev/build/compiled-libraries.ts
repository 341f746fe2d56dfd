// What is compiled into each package's WebAssembly, by its build script. The packages' own licence files leave it out.

export interface CompiledLibrary {
  name: string;
  terms: string;
  /** In `licences/`, where the terms ask for their text to be passed on. */
  file?: string;
}

const ZSTANDARD = { name: "Zstandard", terms: "BSD-3-Clause", file: "zstandard.txt" };
const SNAPPY = { name: "Snappy", terms: "BSD-3-Clause", file: "snappy.txt" };
const EMSCRIPTEN: CompiledLibrary[] = [
  { name: "Emscripten", terms: "MIT", file: "emscripten.txt" },
  { name: "musl", terms: "MIT", file: "musl.txt" },
  { name: "LLVM's runtime libraries", terms: "Apache-2.0 WITH LLVM-exception" },
];

export const COMPILED_LIBRARIES: Record<string, CompiledLibrary[]> = {
  hysnappy: [SNAPPY],
  "jq-wasm": [
    { name: "jq, with dtoa, decNumber, and parts of Heimdal and NetBSD", terms: "MIT and others", file: "jq.txt" },
    { name: "Oniguruma", terms: "BSD-2-Clause", file: "oniguruma.txt" },
    ...EMSCRIPTEN,
  ],
  numcodecs: [
    { name: "C-Blosc", terms: "BSD-3-Clause", file: "c-blosc.txt" },
    { name: "Bitshuffle", terms: "MIT", file: "bitshuffle.txt" },
    { name: "FastLZ", terms: "MIT", file: "fastlz.txt" },
    { name: "LZ4", terms: "BSD-2-Clause", file: "lz4.txt" },
    { name: "zlib", terms: "Zlib", file: "zlib.txt" },
    SNAPPY,
    ZSTANDARD,
    ...EMSCRIPTEN,
  ],
  "xz-decompress": [
    { name: "XZ Embedded, by Lasse Collin and Igor Pavlov", terms: "public domain" },
    { name: "walloc", terms: "MIT", file: "walloc.txt" },
    { name: "xzwasm", terms: "MIT", file: "xzwasm.txt" },
  ],
  zstddec: [ZSTANDARD, ...EMSCRIPTEN],
};
