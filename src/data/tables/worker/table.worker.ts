import { hostTables } from "./host";

const handle = hostTables((message, transfer) => self.postMessage(message, { transfer }));
self.onmessage = ({ data }) => handle(data);
