import { lazy, Suspense } from "react";
import { fieldName } from "../../engine/scene/region";
import { acquisitionName, entryNoun } from "../../engine/session/layer-name";
import type { OpenLayer } from "../../engine/session/open-layer";
import { layerPatch } from "../../engine/state/view-state";
import { Section } from "../../ui/controls/containers";
import { Checkbox, NumberField, Row, Segments, Select } from "../../ui/controls/fields";
import { useCore, useDerived, useLayers, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { wellsNamed } from "./place-names";
import { PlateMap } from "./plate-map";
import { WellPicker } from "./well-picker";

const ScreenOptions = lazy(() => import("./screen-options"));

function Acquisitions({ layer }: { layer: OpenLayer }) {
  const { session } = useCore();
  const layers = useLayers();
  const { scene, acquisition } = layer.content!;
  const ids = scene.acquisitions();
  if (ids.length < 2) return null;
  const cycleOf = (id: number) =>
    layers.findIndex(
      (other) => other.source === layer.source && (other.content?.acquisition ?? other.wantedAcquisition) === id,
    );

  function overlay(id: number, on: boolean): void {
    const { opening } = layer.source;
    session.setLayers(
      on
        ? [...session.layerEdits, { ...opening, acquisition: id }]
        : session.layerEdits.filter((_, i) => i !== cycleOf(id)),
    );
  }

  function choose(id: number): void {
    if (cycleOf(id) >= 0) overlay(id, false);
    session.update(layerPatch(session.layers.indexOf(layer), { acquisition: id }));
  }

  return (
    <>
      <Row label="Acquisition">
        <Select
          label="Acquisition"
          value={acquisition!}
          options={ids.map((id) => [id, acquisitionName(layer, id)])}
          onChange={choose}
        />
      </Row>
      <Row label="Overlay">
        <div className="zs-wrap">
          {ids
            .filter((id) => id !== acquisition)
            .map((id) => (
              <Checkbox
                key={id}
                label={acquisitionName(layer, id)}
                checked={cycleOf(id) >= 0}
                onChange={(on) => overlay(id, on)}
              />
            ))}
        </div>
      </Row>
    </>
  );
}

/** For screens, plates, wells and collections. */
function PlateSection({ layer }: { layer: OpenLayer }) {
  const { session } = useCore();
  const { layout, columns, field } = useView((state) => state.plate);
  const { scene, acquisition } = layer.content!;
  useDerived(() => scene.fullestWell(acquisition).length);
  const fields = scene.fullestWell(acquisition);
  const staged = fields.some(({ corner }) => corner);
  const { root } = scene.context.dataset;
  const { kind } = root;
  const ofPlates = entryNoun(session) === "plate";
  if (kind !== "plate" && kind !== "screen" && fields.length < 2 && scene.acquisitions().length < 2) return null;
  const choices = fields.map(({ name }, i): [number, string] => [i, fieldName(root, name)]);
  return (
    <Section title={kind === "plate" ? "Plate" : kind === "well" ? "Well" : ofPlates ? "Screen" : "Images"}>
      {root.kind === "plate" && (
        <WellPicker
          whole="Whole plate"
          placeholder="Go to B7, or B2, C5"
          find={(text) => wellsNamed(root.plate, text)}
          map={(marking) => <PlateMap plate={root.plate} path="" marking={marking} />}
        />
      )}
      {root.kind === "screen" && (
        <Suspense>
          <ScreenOptions screen={root.screen} ofPlates={ofPlates} />
        </Suspense>
      )}
      <Acquisitions layer={layer} />
      {(fields.length > 1 || field !== null) && (
        <Row label="Show">
          <Select
            label="Fields shown"
            value={field ?? -1}
            options={[
              [-1, kind === "collection" ? "All images" : "All fields"],
              ...choices,
              ...(field !== null && field >= fields.length ? [[field, `Number ${field + 1}`] as [number, string]] : []),
            ]}
            onChange={(value) => session.update({ plate: { field: value < 0 ? null : value } })}
          />
        </Row>
      )}
      {fields.length > 1 && field === null && staged && (
        <Row label="Layout">
          <Segments
            label="Field layout"
            value={layout}
            options={[
              ["stage", "As acquired"],
              ["grid", "Grid"],
            ]}
            onChange={(value) => session.update({ plate: { layout: value } })}
          />
        </Row>
      )}
      {fields.length > 1 && field === null && (!staged || layout === "grid") && (
        <Row label="Columns">
          <NumberField
            label="Columns of fields"
            integer
            min={1}
            max={fields.length}
            placeholder="auto"
            value={columns}
            onChange={(value) => session.update({ plate: { columns: value } })}
            onClear={() => session.update({ plate: { columns: null } })}
          />
        </Row>
      )}
    </Section>
  );
}

function LeadSection() {
  const lead = useLayers().find(({ content }) => content);
  return lead && lead.source.dataset?.root.kind !== "image" && <PlateSection layer={lead} />;
}

export default { sections: LeadSection } satisfies Slots;
