import { X } from "lucide-react";
import { useState, useSyncExternalStore } from "react";
import { createRoot } from "react-dom/client";
import type { Source } from "../../data/stores/source";
import type { ProblemLog } from "../../engine/session/problem-log";
import { IconButton } from "../controls/buttons";
import controlsCss from "../controls/controls.css?inline";
import type { Example } from "../host";
import { Logo } from "../logo";
import { Styles } from "../styles";
import { storedTheme } from "../theme";
import { completeAddress, pasteAddress } from "./address";
import { acceptDrops, sourceOfDrop } from "./drops";
import { LocalPickers } from "./local-pickers";
import { forgetSource, recentSources } from "./recent-sources";
import startCss from "./start-page.css?inline";

const SAMPLE_SHEETS = ["barcodes", "plate-maps", "results"].map((name) => ({ source: `sample-screen/${name}.csv` }));
const SAMPLES: Example[] = [
  {
    source: "sample.zarr",
    name: "Sample plate",
    description: "A synthetic dose response: 24 wells of four fields, in three fluorescence channels.",
  },
  {
    source: "sample-screen/plates.csv",
    name: "Sample screen",
    description: "Six synthetic plates of 96 wells, with their plate maps, controls and results.",
    view: { layers: [{ source: "sample-screen/plates.csv", tables: { sheets: SAMPLE_SHEETS } }] },
  },
];

interface StartOptions {
  title: string;
  examples?: Example[];
  /** What is wrong with the site's own set-up. */
  fault?: string;
  /** With nothing open, these are about a link that led nowhere. */
  problems: ProblemLog;
  open(source: Source, view?: unknown): void;
}

function StartPage({ title, examples = SAMPLES, fault, problems, open }: StartOptions) {
  const [address, setAddress] = useState("");
  const [recent, setRecent] = useState(recentSources);
  const shown = recent.filter(({ source }) => !examples.some((example) => example.source === source));
  const refusal = useSyncExternalStore(
    (onChange) => problems.changed.on(onChange),
    () => problems.list().find(({ severity }) => severity === "error")?.message ?? fault,
  );
  return (
    <div className="zs-start-column">
      <Styles css={controlsCss + startCss} />
      <h1>
        <Logo size={34} /> {title}
      </h1>
      <p className="zs-start-lead">
        OME-Zarr images and whole screening plates, from every well down to the stored pixel.
      </p>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          open(completeAddress(address));
        }}
      >
        <label htmlFor="zs-address">URL of an image, a plate or a list of plates</label>
        <div>
          <input
            id="zs-address"
            ref={(input) => input?.focus()}
            required
            inputMode="url"
            spellCheck={false}
            autoCapitalize="off"
            placeholder="https://example.org/plate.ome.zarr"
            value={address}
            onPaste={(event) => pasteAddress(event, setAddress)}
            onChange={({ target }) => setAddress(target.value)}
          />
          <button type="submit" className="zs-button zs-primary">
            Open
          </button>
        </div>
      </form>
      {refusal ? (
        <p className="zs-start-refusal" role="alert">
          {refusal}
        </p>
      ) : (
        <p className="zs-start-hint">A link to vizarr or Neuroglancer works too.</p>
      )}
      <h2>On this computer</h2>
      <div className="zs-wrap">
        <LocalPickers onSource={(source) => open(source)} />
        <span className="zs-muted">or drop a folder or file anywhere on this page</span>
      </div>
      {examples.length > 0 && <h2>Try it</h2>}
      <ul>
        {examples.map(({ source, name, description, view }) => (
          <li key={name + source}>
            <button type="button" className="zs-start-card" onClick={() => open(source, view)}>
              <strong>{name}</strong>
              {description && <span>{description}</span>}
            </button>
          </li>
        ))}
      </ul>
      {shown.length > 0 && <h2>Recent</h2>}
      <ul>
        {shown.map(({ source, name, kind }) => (
          <li key={source}>
            <button type="button" className="zs-start-card" onClick={() => open(source)}>
              <strong>
                {name} <small>{kind}</small>
              </strong>
              <span className="zs-start-url">{source}</span>
            </button>
            <IconButton
              icon={X}
              label={`Forget ${name}`}
              onClick={() => {
                forgetSource(source);
                setRecent(recentSources());
              }}
            />
          </li>
        ))}
      </ul>
      <p className="zs-start-note">
        Data goes straight from its server, or your disk, to this browser. Nothing is uploaded.
      </p>
    </div>
  );
}

/** Covers the page. Returns how to remove it. */
export function showStartPage(parent: HTMLElement, options: StartOptions): () => void {
  const element = parent.appendChild(
    Object.assign(document.createElement("section"), { className: "zs-root zs-start" }),
  );
  element.setAttribute("aria-label", "Start");
  element.dataset.theme = storedTheme();
  acceptDrops(element, (items) => options.open(sourceOfDrop(items)));
  const root = createRoot(element);
  root.render(<StartPage {...options} />);
  return () => {
    root.unmount();
    element.remove();
  };
}
