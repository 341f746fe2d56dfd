import { useState } from "react";
import type { Source } from "../../data/stores/source";
import { Button } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Row, Segments } from "../../ui/controls/fields";
import { useCore, useView } from "../../ui/core-context";
import { completeAddress, pasteAddress } from "../../ui/start/address";
import { LocalPickers } from "../../ui/start/local-pickers";

export function SourcesSection() {
  const { session } = useCore();
  const [address, setAddress] = useState("");
  const [several, sideBySide] = [useView(({ layers }) => layers.length > 1), useView((state) => state.sideBySide)];
  // A failure shows as a notice, and in the layer's own section.
  const add = (source: Source) => session.add(source).catch(() => {});
  return (
    <Section title="More sources" closed={!several}>
      {several && (
        <Row label="Arrange">
          <Segments
            label="Arrangement of sources"
            value={sideBySide ? "beside" : "overlay"}
            options={[
              ["overlay", "Overlay"],
              ["beside", "Side by side"],
            ]}
            onChange={(value) => session.update({ sideBySide: value === "beside", threePlanes: false })}
          />
        </Row>
      )}
      <form
        className="zs-row"
        onSubmit={(event) => {
          event.preventDefault();
          add(completeAddress(address));
          setAddress("");
        }}
      >
        <input
          className="zs-text"
          aria-label="URL of a source to add"
          placeholder="URL of another image"
          required
          value={address}
          onPaste={(event) => pasteAddress(event, setAddress)}
          onChange={({ target }) => setAddress(target.value)}
        />
        <Button onClick={({ currentTarget }) => currentTarget.form?.requestSubmit()}>Add</Button>
      </form>
      <div className="zs-wrap">
        <LocalPickers onSource={add} />
      </div>
    </Section>
  );
}
