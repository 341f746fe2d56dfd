// Folder pages in the manner of each server. A folder's name ends in a slash.
const text = (name: string) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const href = (name: string) => encodeURIComponent(name).replace(/%2F$/, "/");
const cut = (name: string, width: number) => text(name.length > width ? `${name.slice(0, width - 3)}..>` : name);
const bare = (name: string) => name.replace(/\/$/, "");

export const FOLDER_PAGES: Record<string, (path: string, names: string[]) => string> = {
  nginx: (path, names) =>
    `<html>\r\n<head><title>Index of ${text(path)}</title></head>\r\n<body><hr><pre><a href="../">../</a>\r\n${names
      .map((name) => `<a href="${href(name)}">${cut(name, 50)}</a>   01-Jan-2026 00:00   -`)
      .join("\r\n")}</pre><hr></body></html>`,
  "nginx as JSON": (_, names) =>
    JSON.stringify(names.map((name) => ({ name: bare(name), type: name.endsWith("/") ? "directory" : "file" }))),
  Apache: (path, names) =>
    `<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2 Final//EN">\n<html><head><title>Index of ${text(bare(path))}</title></head><body><table>
    <tr><th><a href="?C=N;O=D">Name</a></th><th><a href="?C=S;O=A">Size</a></th></tr>
    <tr><td><a href="/">Parent Directory</a></td></tr>${names
      .map(
        (name) =>
          `./${href(name)
            .replace(/%(2B|3A)/g, decodeURIComponent)
            .replaceAll("%26", "&amp;")}`,
      )
      .map(
        (to, i) =>
          `<tr><td><a href="${to}"><img alt="[DIR]"></a></td><td><A HREF="${to}">${cut(names[i]!, 23)}</A></td></tr>`,
      )
      .join("\n")}</table><address><a href="mailto:root@localhost">localhost</a></address></body></html>`,
  Python: (path, names) =>
    `<!DOCTYPE HTML>\n<html lang="en"><head><title>Directory listing for ${text(path)}</title></head><body><ul>${names
      .map((name) => `<li><a href="${href(name)}">${text(name)}</a></li>`)
      .join("\n")}</ul></body></html>`,
  Caddy: (path, names) =>
    `<!DOCTYPE html><html><head><title>${text(bare(path).split("/").at(-1) || "/")}</title><script>let a = '<a href="x">x</a>'</script></head>
    <body><h1><a href="../">/</a></h1><a href="?sort=name&order=desc">Name</a><a href=".."><span>Up</span></a>${names
      .map(
        (name) =>
          `<a href="./${href(name)}">\n<svg><path d="M0 0"/></svg>\n<span class="name">${text(name)}</span>\n</a>`,
      )
      .join(
        "",
      )}<footer><a rel="noopener" href="https://elsewhere.invalid${href(path)}Caddy">Caddy</a></footer></body></html>`,
  "Caddy as JSON": (_, names) => JSON.stringify(names.map((name) => ({ name, is_dir: name.endsWith("/") }))),
};
