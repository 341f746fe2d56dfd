import { fileOf, locationIn } from "../../data/validate/outline/locations";
import { Button } from "../../ui/controls/buttons";
import { useCore } from "../../ui/core-context";
import type { Mark, NodeDetails } from "./inspection";
import { RawJson } from "./raw-json";

function Facts({ label, facts }: { label: string; facts: NodeDetails["facts"] }) {
  return (
    <table className="zs-facts" aria-label={label}>
      <tbody>
        {facts.map(([name, text]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td>{text}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Levels({ table: [headings = [], ...rows] }: { table: string[][] }) {
  return (
    <div className="zs-levels">
      <table aria-label="Levels">
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.join()}>
              {headings.map((heading, column) => (
                <td key={heading}>{row[column]?.replaceAll(" × ", "×")}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface Props {
  node: NodeDetails;
  marks: Mark[];
  location: string | undefined;
  /** The well of the picture that holds the node. */
  well: string | undefined;
}

export function NodeView({ node, marks, location, well }: Props) {
  const { navigation } = useCore();
  const homeOf = (mark: Mark) => ((mark.listedIn ?? mark.path) === node.path ? fileOf(node, mark.location) : undefined);
  const unplaced = marks.filter((mark) => !homeOf(mark));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which a keyboard can do only with the focus in it.
    <section tabIndex={0} className="zs-inspector-page" aria-label="Node">
      <header>
        <h3>{node.path || "Root"}</h3>
        {well && (
          <Button className="zs-quiet" onClick={() => navigation.focus(well).catch(() => {})}>
            Go to the well
          </Button>
        )}
      </header>
      {unplaced.map((mark) => (
        <p key={mark.path + mark.message} className="zs-finding" data-severity={mark.severity}>
          {mark.message}
        </p>
      ))}
      {node.failure && unplaced.length === 0 && <p className="zs-fault">{node.failure}</p>}
      <Facts label="Facts" facts={node.facts} />
      {node.levelTable && <Levels table={node.levelTable} />}
      {node.acquisition && <h3>From the OME-XML</h3>}
      {node.acquisition && <Facts label="Acquisition" facts={node.acquisition} />}
      {node.files.map((file) => (
        <RawJson
          key={file.name}
          file={file}
          prefix={(at) => locationIn(file, node, at)}
          marks={marks.filter((mark) => homeOf(mark) === file)}
          location={location}
        />
      ))}
    </section>
  );
}
