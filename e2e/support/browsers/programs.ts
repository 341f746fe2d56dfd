// Starts the system's Firefox or WebKitGTK on a screen of its own, and reads that screen.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

function findMiniBrowser() {
  const perMachine = existsSync("/usr/lib") ? readdirSync("/usr/lib").map((name) => `/usr/lib/${name}`) : [];
  return ["/usr/libexec", ...perMachine].map((folder) => `${folder}/webkit2gtk-4.1/MiniBrowser`).find(existsSync);
}

const PROGRAMS = { Firefox: onPath("firefox-esr", "firefox"), WebKit: findMiniBrowser(), Xvfb: onPath("Xvfb") };

/** The first program that `name` needs and this machine lacks. */
export const missingFor = (name) => [name, "Xvfb"].find((program) => !PROGRAMS[program]);

/** Firefox's own requests go to a proxy that hangs up. Loopback is never proxied. */
function firefoxProfile(folder, proxyPort) {
  const preferences = {
    "webgl.force-enabled": true,
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": proxyPort,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": proxyPort,
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
    "network.dns.disabled": true,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    // Nothing may cover the page.
    "browser.aboutwelcome.enabled": false,
    "browser.preonboarding.enabled": false,
    "browser.shell.checkDefaultBrowser": false,
    "browser.startup.homepage_override.mstone": "ignore",
    "datareporting.policy.dataSubmissionEnabled": false,
    "termsofuse.bypassNotification": true,
    "security.sandbox.warn_unprivileged_namespaces": false,
  };
  const lines = Object.entries(preferences).map(([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});`);
  writeFileSync(join(folder, "user.js"), lines.join("\n"));
  return folder;
}

/** Xvfb keeps its screen in a file, in the format of `xwd`. */
function readScreen(file) {
  const bytes = readFileSync(file);
  const [header, width, height, colours] = [0, 16, 20, 76].map((at) => bytes.readUInt32BE(at));
  const data = bytes.subarray(header + 12 * colours);
  for (let at = 0; at < data.length; at += 4) {
    const blue = data[at];
    data[at] = data[at + 2];
    data[at + 2] = blue;
    data[at + 3] = 255;
  }
  return { width, height, data };
}

export async function startBrowser(name, url) {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-browser-"));
  const proxy = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  const [children, output] = [[], []];
  function start(program, args, env) {
    const child = spawn(program, args, { detached: true, env: { ...process.env, HOME: folder, ...env } });
    child.stderr.on("data", (text) => output.push(text));
    children.unshift(child);
    return child;
  }
  function close() {
    process.off("exit", close);
    proxy.close();
    for (const child of children) {
      // A browser is many processes, in one group. Xvfb has a socket to remove.
      const signal = child.spawnfile === PROGRAMS.Xvfb ? "SIGTERM" : "SIGKILL";
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
  process.on("exit", close);

  // The pointer is drawn in the middle of the screen, which must lie outside the frame.
  const screen = start(PROGRAMS.Xvfb, `-displayfd 1 -nolisten tcp -screen 0 1920x760x24 -fbdir ${folder}`.split(" "));
  const [display] = await once(screen.stdout, "data");
  const args =
    name === "Firefox"
      ? ["--no-remote", "--profile", firefoxProfile(folder, proxy.address().port), "--width", "1040", "--height", "740"]
      : ["--geometry=1040x740"];
  const env = {
    DISPLAY: `:${String(display).trim()}`,
    GDK_BACKEND: "x11",
    LIBGL_ALWAYS_SOFTWARE: "1",
    NO_AT_BRIDGE: "1",
  };
  start(PROGRAMS[name], [...args, url], env).stdout.resume();
  return { close, screen: async () => readScreen(join(folder, "Xvfb_screen0")), output: () => output.join("") };
}
