import { ZSTDDecoder } from "zstddec";

async function fromDataAddress(address: string) {
  const text = atob(address.slice(address.indexOf(",") + 1));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return { arrayBuffer: async () => bytes.buffer };
}

/**
 * The library fetches its own WebAssembly from a `data:` address, which a page's `connect-src` forbids. So `fetch` is
 * stood in for during that one call. Nothing is awaited in between, so no other code can see it.
 */
async function start(): Promise<ZSTDDecoder> {
  const decoder = new ZSTDDecoder();
  const realFetch = globalThis.fetch;
  let starting: Promise<void>;
  try {
    Reflect.set(globalThis, "fetch", fromDataAddress);
    starting = decoder.init();
  } finally {
    Reflect.set(globalThis, "fetch", realFetch);
  }
  await starting;
  return decoder;
}

export const ready = start();
