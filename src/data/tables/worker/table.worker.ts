import { hostTables } from "./host";
import type { ToWorker } from "./protocol";

const handle = hostTables((message, transfer) => self.postMessage(message, { transfer }));
self.onmessage = ({ data }: MessageEvent<ToWorker>) => handle(data);
