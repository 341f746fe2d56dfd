// jq unpacks its WebAssembly with a function that browsers gained in 2025, and otherwise with Node's Buffer.
// Only the jq worker may import this: the globals of a page are the host's.
function fromBase64(text: string): Uint8Array {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes;
}

if (!("fromBase64" in Uint8Array)) Object.assign(Uint8Array, { fromBase64 });
