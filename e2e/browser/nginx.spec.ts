import { execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { expectPicture, tiledPicture } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

const NGINX = [...(process.env.PATH ?? "").split(":"), "/usr/sbin"]
  .map((folder) => join(folder, "nginx"))
  .find(existsSync);

const freePort = () =>
  new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });

const listening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });

test("nginx with the documented configuration serves plates and zips over HTTP/2, and its folder pages open", async ({
  app,
  page,
}) => {
  if (!NGINX) console.log("Skipping the nginx test: nginx is not installed.");
  test.skip(!NGINX, "nginx is not installed");
  const [folder, port] = [mkdtempSync(join(tmpdir(), "zarrscope-nginx-")), await freePort()];
  cpSync(`${FIXTURES}/spaces`, join(folder, "data"), { recursive: true });
  cpSync("dist/app/sample.zarr", join(folder, "data/sample.zarr"), { recursive: true });
  execFileSync(
    "openssl",
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout data.key -out data.pem".split(" "),
    { cwd: folder, stdio: "ignore" },
  );
  const documented = /```nginx\n([^`]*)```/.exec(readFileSync("docs/reference/hosting.md", "utf8"))[1];
  const server = documented.replace("443", `127.0.0.1:${port}`).replaceAll("/etc/ssl", folder).replace("/srv", folder);
  const listing = (format) =>
    `location /${format}/ { alias ${folder}/data/; autoindex on; autoindex_format ${format}; }`;
  const listed = server.replace(/}\s*$/, `${listing("html")} ${listing("json")} }`);
  const long = "a name, with 100% & <more> + that is too long for nginx to show.zarr";
  cpSync(`${FIXTURES}/spaces/tiled.zarr`, join(folder, "data/more", long), { recursive: true });
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((kind) => `${kind}_temp_path ${folder}/tmp;`)
    .join("");
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; user ${userInfo().username}; pid ${folder}/pid; error_log ${folder}/errors; events {}
     http { ${scratch} log_format brief "$server_protocol $request_method $status $uri"; access_log ${folder}/access brief; ${listed} }`,
  );
  const nginx = spawn(NGINX, ["-e", join(folder, "errors"), "-c", join(folder, "nginx.conf")], { stdio: "ignore" });
  try {
    await expect.poll(() => listening(port)).toBe(true);
    const url = `https://127.0.0.1:${port}`;
    await app.open(`${url}/tiled.zarr`);
    await expectPicture(app, tiledPicture);
    await app.call("open", `${url}/tiled.zip`);
    await app.idle();
    await expectPicture(app, tiledPicture);
    await app.call("open", `${url}/sample.zarr`);
    await app.call("focus", "D/6/3");
    await app.idle();
    expect(await app.pick(320, 240)).toMatchObject([{ image: "D/6/3", level: 0 }]);
    expect(await app.problems()).toEqual([]);

    const log = readFileSync(join(folder, "access"), "utf8").trim().split("\n");
    expect(log.filter((line) => !/^HTTP\/2\.0 (GET|HEAD) /.test(line))).toEqual([]);
    expect(log).toContain("HTTP/2.0 GET 206 /tiled.zip");
    expect(log).not.toContain("HTTP/2.0 GET 200 /tiled.zip");

    for (const format of ["html", "json"]) {
      await app.open(`${url}/${format}`, { controls: true });
      await page.getByRole("listitem").getByText("more", { exact: true }).click();
      await page.getByRole("listitem").getByText(long).click();
      await app.idle();
      await expect(page).toHaveTitle(`${long} · Zarrscope`);
      expect(await app.problems()).toEqual([]);
    }
  } finally {
    await new Promise((resolve) => (nginx.exitCode === null ? nginx.once("exit", resolve).kill() : resolve()));
    rmSync(folder, { recursive: true });
  }
});
