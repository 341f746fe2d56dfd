// Drives any browser with no driver: a page asks the server for its next step, and runs it in a frame of a fixed size.
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { MISSING_APIS } from "../../../src/dev/build/oldest-browsers";
import { serve } from "../server";
import { crop } from "./pixels";

const FRAME = { width: 900, height: 540 };
const BORDER = { width: 4, colour: [255, 0, 254] };

const RIG = `<!doctype html><body style="margin: 0">
<iframe width="${FRAME.width}" height="${FRAME.height}"
  style="display: block; outline: none; border: ${BORDER.width}px solid rgb(${BORDER.colour})"></iframe>
<script type="module">
  const frame = document.querySelector("iframe");
  for (let answer = {}; ; ) {
    // The server may be closing an idle connection just then, and a browser need not repeat a POST.
    const post = () => fetch("/step", { method: "POST", body: JSON.stringify(answer) });
    const { code, args } = await (await post().catch(post).catch(post)).json();
    try {
      answer = { value: await eval(code)(frame, ...args) };
    } catch (error) {
      answer = { error: String(error) };
    }
  }
</script>`;

/** A portal's page, which takes the same parameters as the site. */
const PORTAL = {
  "/portal.html": '<!doctype html><script type="module" src="portal.js"></script><zarr-scope></zarr-scope>',
  "/portal.js": `import "./lib/element.js";
    const element = document.querySelector("zarr-scope");
    for (const [name, value] of new URLSearchParams(location.search)) element.setAttribute(name, value);
    document.body.style.margin = 0;
    element.style.height = "100vh";
    window.viewer = element.viewer;`,
};

/** Runs ahead of every script, in workers too. The library's workers are made of blobs. */
function deleteApis(paths) {
  if (globalThis.apisDeleted) return;
  globalThis.apisDeleted = true;
  for (const path of paths) {
    const names = path.split(".");
    const last = names.pop();
    Reflect.deleteProperty(names.reduce((owner, name) => owner?.[name], globalThis) ?? {}, last);
  }
  for (const name of ["Iterator", "scheduler"]) Reflect.deleteProperty(globalThis, name);
  for (const name of [Symbol.asyncIterator, "values"]) Reflect.deleteProperty(ReadableStream.prototype, name);
  const again = `(${deleteApis})(${JSON.stringify(paths)});`;
  globalThis.Blob = new Proxy(Blob, {
    construct: (Base, [parts, options]) =>
      new Base(/javascript/.test(options?.type) ? [again, ...parts] : parts, options),
  });
}

function documentedPolicy() {
  return /Content-Security-Policy: ([^`]*)```/
    .exec(readFileSync("docs/reference/hosting.md", "utf8"))[1]
    .replace(/\s+/g, " ");
}

const reply = (body, type) => ({ status: 200, headers: { "content-type": type }, body: Buffer.from(body) });

/**
 * Serves the build under the documented policy, with `dataOrigins` allowed. `oldest` takes away what the oldest
 * browsers lack. `alter` is as for `serve`, and `policy` may rewrite the policy.
 */
export async function serveBuild(dataOrigins, { oldest = false, policy = (text) => text, alter } = {}) {
  const violations = [];
  const forSite = documentedPolicy().replace("https://data.example.org", dataOrigins.join(" "));
  const forPortal = forSite.replace("worker-src 'self'", "worker-src blob:");
  const served = await serve("dist", {
    async alter(path, found, request) {
      const altered = await alter?.(path, found, request);
      if (altered) return altered;
      if (path === "/violation") {
        violations.push(await text(request).catch(() => "A report was cut off."));
        return { status: 204 };
      }
      const answer =
        path in PORTAL ? reply(PORTAL[path], path.endsWith(".js") ? "text/javascript" : "text/html") : found;
      const header = `${policy(path.startsWith("/app/") ? forSite : forPortal)}; report-uri /violation`;
      const first = oldest && path.endsWith(".js") ? `(${deleteApis})(${JSON.stringify(MISSING_APIS)});` : "";
      const body = answer.body && Buffer.concat([Buffer.from(first), answer.body]);
      return { ...answer, body, headers: { ...answer.headers, "content-security-policy": header } };
    },
  });
  return { ...served, violations };
}

/** The part of a screen that is inside the frame's border. Where the page begins is found by that border. */
function frameOn(screen, pageAt = screen.data.indexOf(Uint8Array.of(...BORDER.colour, 255)) / 4) {
  if (pageAt < 0) throw new Error("The frame is not on the screen.");
  const [left, top] = [pageAt % screen.width, Math.floor(pageAt / screen.width)].map((at) => at + BORDER.width);
  return crop(screen, { left, top, ...FRAME });
}

/** `start(url)` opens a browser there, and gives its `screen`, `close` and, if known, the page's first pixel `pageAt`. */
export async function openRig(start, dataOrigins, options) {
  let [hear, instruct] = [];
  const next = () => new Promise((resolve) => (hear = resolve));
  const connected = next();
  const served = await serveBuild(dataOrigins, {
    ...options,
    async alter(path, _, request) {
      if (path === "/rig.html") return reply(RIG, "text/html");
      if (path !== "/step") return undefined;
      const answer = JSON.parse(await text(request));
      const step = new Promise((resolve) => (instruct = resolve));
      hear(answer);
      return reply(JSON.stringify(await step), "application/json");
    },
  });
  const browser = await start(`${served.url}/rig.html`);
  return {
    served,
    browser,
    /** Runs `step(frame, ...args)` in the browser. */
    async run(step, ...args) {
      await connected;
      const answering = next();
      instruct({ code: `(${step})`, args });
      const { value, error } = await answering;
      if (error) throw new Error(error);
      return value;
    },
    screen: async () => frameOn(await browser.screen(), browser.pageAt),
    async close() {
      await browser.close();
      served.close();
    },
  };
}
