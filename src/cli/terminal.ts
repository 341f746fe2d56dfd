/** A call that cannot be understood. It ends with exit status 2 and the usage. */
export class UsageError extends Error {}

/** Names from a store must not be able to steer the terminal. */
export const printable = (text: string) => text.replace(/(?!\n)\p{Cc}/gu, "\uFFFD");

export function say(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(text)}\n`);
}

/** One line that updates on a terminal; in a log, a line for every tenth. */
export function progressOf(label: string, total: number): () => void {
  let done = 0;
  const steps = process.stderr.isTTY ? 200 : 10;
  return () => {
    const before = Math.floor((done++ * steps) / total);
    if (Math.floor((done * steps) / total) === before) return;
    const line = `${label}: ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
    if (process.stderr.isTTY && done < total) process.stderr.write(`\r\x1b[K${printable(line)}`);
    else say(line);
  };
}
