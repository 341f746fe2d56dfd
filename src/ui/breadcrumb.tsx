import { useMemo } from "react";
import { useCore, useDerived, useHost, useLayers, useLoaded, useView } from "./core-context";

interface Crumb {
  label: string;
  go(): void;
}

export function Breadcrumb() {
  const host = useHost();
  const { session, navigation } = useCore();
  const layers = useLayers();
  const [layer] = layers;
  const dataset = layer?.content && layer.source.dataset;
  const ancestors = useLoaded(
    useMemo(() => dataset && (async () => ({ dataset, found: await dataset.ancestors() })), [dataset]),
  );
  const compared = useView(({ plate }) => plate.wells.length);
  useDerived(() => String(navigation.entered().map(({ path }) => path)));
  if (!layer) return <nav className="zs-crumbs" aria-label="Breadcrumb" />;

  const above = ancestors && ancestors.dataset === dataset ? ancestors.found : [];
  const open = (url: string) => (host.navigate ? host.navigate(url) : session.open([url]).catch(() => {}));
  const inside = above.at(-1);
  const own =
    inside?.kind === "well"
      ? `Field ${inside.path}`
      : inside
        ? inside.path.replace("/", "")
        : layer.source.dataset?.name;
  const crumbs: Crumb[] = above.map(({ name, url }) => ({ label: name, go: () => open(url) }));
  crumbs.push({
    label: own ?? layer.source.name,
    go() {
      session.update({ plate: { wells: [] } });
      session.fit();
    },
  });
  if (compared > 0 && (session.screen || session.regionsIn("plate").length > 0))
    crumbs.push({ label: `${compared} well${compared > 1 ? "s" : ""}`, go: () => session.fit() });
  for (const { name, path } of navigation.entered())
    crumbs.push({ label: name, go: () => navigation.focus(path).catch(() => {}) });

  return (
    <nav className="zs-crumbs" aria-label="Breadcrumb">
      <ol>
        {crumbs.map(({ label, go }, i) => (
          <li
            key={crumbs
              .slice(0, i + 1)
              .map((crumb) => crumb.label)
              .join("/")}
          >
            <button
              type="button"
              title={label}
              aria-current={i === crumbs.length - 1 ? "location" : undefined}
              onClick={go}
            >
              {label}
            </button>
          </li>
        ))}
        {layers.some(({ source }) => source.isLocal) && (
          <li
            className="zs-local"
            title="Read from this computer. Nothing is uploaded, and a link to this view opens only here."
          >
            local
          </li>
        )}
      </ol>
    </nav>
  );
}
