// The smallest Ceph that serves S3: a monitor, one store in memory and the gateway, all on loopback.
import { execFile, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";

export const hasCeph = () =>
  ["ceph-mon", "ceph-osd", "radosgw"].every((name) => spawnSync(name, ["--version"]).status === 0);

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

const configOf = (folder: string, monitorPort: number, port: number) => `[global]
fsid = ${randomUUID()}
mon host = v2:127.0.0.1:${monitorPort}
public addr = 127.0.0.1
cluster addr = 127.0.0.1
auth cluster required = none
auth service required = none
auth client required = none
ms mon client mode = crc
osd objectstore = memstore
osd crush chooseleaf type = 0
osd pool default size = 1
osd pool default pg num = 1
osd pool default pgp num = 1
osd pool default pg autoscale mode = off
rgw rados pool pg num min = 1
paxos propose interval = 0.01
mon data avail crit = 0
run dir = ${folder}
admin socket =
crash dir = ${folder}
log file = ${folder}/$name.log
mon cluster log file = ${folder}/cluster.log
mon data = ${folder}/mon
osd data = ${folder}/osd
rgw data = ${folder}
rgw frontends = beast endpoint=127.0.0.1:${port}
[mon]
public addr = v2:127.0.0.1:${monitorPort}
`;

/** `signal` ends it. Gives the address of its S3 service, which has one user. */
export async function startCeph(folder: string, keys, signal: AbortSignal): Promise<string> {
  const [monitorPort, port] = await freePorts(2);
  for (const name of ["mon", "osd"]) mkdirSync(join(folder, name));
  const CEPH_CONF = join(folder, "ceph.conf");
  writeFileSync(CEPH_CONF, configOf(folder, monitorPort, port));
  const options = { env: { ...process.env, CEPH_CONF }, signal, killSignal: "SIGKILL" };
  const run = (name, ...args) => promisify(execFile)(name, args, options);
  const start = (name, ...args) => spawn(name, ["-f", ...args], { ...options, stdio: "ignore" }).on("error", () => {});

  const [monitors, store] = [join(folder, "monmap"), randomUUID()];
  await run("monmaptool", "--create", "--addv", "a", `[v2:127.0.0.1:${monitorPort}]`, monitors);
  await run("ceph-mon", "--mkfs", "-i", "a", "--monmap", monitors);
  start("ceph-mon", "-i", "a");
  await run("ceph", "osd", "new", store);
  await run("ceph-osd", "--mkfs", "-i", "0", "--osd-uuid", store);
  start("ceph-osd", "-i", "0");
  const user = [
    "--uid=user",
    "--display-name=user",
    `--access-key=${keys.accessKeyId}`,
    `--secret=${keys.secretAccessKey}`,
  ];
  await run("radosgw-admin", "user", "create", ...user);
  start("radosgw");
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url, { signal }).catch(() => undefined))) await setTimeout(200, undefined, { signal });
  return url;
}
