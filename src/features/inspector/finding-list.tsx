import { useState } from "react";
import { Button } from "../../ui/controls/buttons";
import type { Finding, Findings, Occurrence } from "./inspection";
import type { TileTarget } from "./structure";

const PAGE = 50;
type Show = (target: TileTarget) => void;

function Place({ occurrence, onShow }: { occurrence: Occurrence; onShow: Show }) {
  const { path, location, listedIn, message } = occurrence;
  return (
    <button
      type="button"
      className="zs-place"
      title={message}
      onClick={() => onShow({ path: listedIn ?? path, location })}
    >
      {path || "root"}
      {location && listedIn === undefined && <span className="zs-muted"> {location}</span>}
    </button>
  );
}

function Item({ finding, label, onShow }: { finding: Finding; label: string; onShow: Show }) {
  const [shown, setShown] = useState(1);
  const { code, message, count = 1, occurrences = [finding] } = finding;
  return (
    <li className="zs-finding" data-severity={label}>
      <p>{message}</p>
      {occurrences.slice(0, shown).map((occurrence) => (
        <Place
          key={`${occurrence.path} ${occurrence.location} ${occurrence.message}`}
          occurrence={occurrence}
          onShow={onShow}
        />
      ))}
      {shown < count && (
        <button type="button" className="zs-place" onClick={() => setShown(shown + PAGE)}>
          and {(count - shown).toLocaleString("en")} more…
        </button>
      )}
      <small className="zs-muted">
        {label} · {code}
        {count > 1 && ` · ${count.toLocaleString("en")} times`}
      </small>
    </li>
  );
}

function List({ items, advice, onShow }: { items: Finding[]; advice?: boolean; onShow: Show }) {
  const [shown, setShown] = useState(PAGE);
  return (
    <>
      <ul aria-label={advice ? "Advice" : "Problems"}>
        {items.slice(0, shown).map((item) => (
          <Item
            key={`${item.path} ${item.location} ${item.message}`}
            finding={item}
            label={advice ? "advice" : item.severity}
            onShow={onShow}
          />
        ))}
      </ul>
      {shown < items.length && <Button onClick={() => setShown(shown + PAGE)}>Show more</Button>}
    </>
  );
}

export function FindingList({ findings, whole, onShow }: { findings: Findings; whole: boolean; onShow: Show }) {
  const { problems, advice } = findings;
  return (
    <div className="zs-inspector-page">
      {!whole && (
        <p className="zs-muted">
          {problems.length > 0 ? "Found" : "No problems"} in the metadata that has been loaded so far.
        </p>
      )}
      {whole && problems.length === 0 && <p className="zs-muted">No problems were found.</p>}
      <List items={problems} onShow={onShow} />
      {advice.length > 0 && <h3>Advice</h3>}
      {advice.length > 0 && <List items={advice} advice onShow={onShow} />}
    </div>
  );
}
