import { useCallback, useMemo, useRef, useState } from "react";
import type { OpenSource } from "../../engine/session/open-source";
import type { MetadataTree } from "../../model/tree";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { Select } from "../../ui/controls/fields";
import { useCore } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import { MetadataView } from "./metadata-view";
import { reopen } from "./reopen";
import { storedMetadata, TRANSLATION_PRESETS, type Translated, translateTree } from "./translation";
import css from "./translation-dialog.css?inline";
import { useAttempt } from "./use-attempt";

/** Each run starts a worker, so one waits for a pause in the typing. */
const PAUSE_MS = 350;

async function preview(tree: MetadataTree, program: string, signal: AbortSignal): Promise<Translated> {
  if (!program.trim()) return { tree };
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  return translateTree(tree, program, { signal });
}

function ProgramField({
  value,
  faultyLine,
  onChange,
}: {
  value: string;
  faultyLine?: number;
  onChange(value: string): void;
}) {
  const gutter = useRef<HTMLDivElement>(null);
  const numbers = value.split("\n").map((_, i) => i + 1);
  return (
    <div className="zs-program">
      <div ref={gutter} aria-hidden>
        {numbers.map((line) => (
          <div key={line} className={line === faultyLine ? "zs-faulty-line" : undefined}>
            {line}
          </div>
        ))}
      </div>
      <textarea
        aria-label="jq program"
        placeholder="Write a jq program, or start from a preset"
        wrap="off"
        spellCheck={false}
        autoCapitalize="off"
        value={value}
        onChange={({ target }) => onChange(target.value)}
        onScroll={({ currentTarget }) => gutter.current?.scrollTo(0, currentTarget.scrollTop)}
      />
    </div>
  );
}

export default function TranslationDialog({
  source,
  index,
  onClose,
}: {
  source: OpenSource;
  index: number;
  onClose(): void;
}) {
  const { session } = useCore();
  const applied = source.opening.translation ?? "";
  const [program, setProgram] = useState(applied);
  const stored = useAttempt(useCallback((signal: AbortSignal) => storedMetadata(source, signal), [source]));
  const before = stored.value;
  const result = useAttempt(
    useMemo(() => before && ((signal: AbortSignal) => preview(before, program, signal)), [before, program]),
  );
  const [after, error] = [result.value?.tree, result.pending ? undefined : result.value?.error];
  const fault =
    stored.failure ??
    result.failure ??
    (error && `${error.line ? `Line ${error.line}` : "The program failed"}: ${error.message}`);
  const busy = stored.pending ? "Reading the metadata…" : result.pending ? "Running…" : undefined;
  function apply(translation: string): void {
    reopen(session, index, { translation });
    onClose();
  }
  return (
    <Dialog title="Translate metadata" onClose={onClose}>
      <Styles css={css} />
      <div className="zs-row zs-translation">
        <Select
          label="Preset"
          value={TRANSLATION_PRESETS.findIndex((preset) => preset.program === program)}
          options={[
            [-1, "Start from a preset…"],
            ...TRANSLATION_PRESETS.map(({ name }, i): [number, string] => [i, name]),
          ]}
          onChange={(chosen) => setProgram(TRANSLATION_PRESETS[chosen]?.program ?? program)}
        />
      </div>
      <ProgramField value={program} faultyLine={error?.line} onChange={setProgram} />
      <p role="status" className={!busy && fault ? "zs-fault" : "zs-muted"}>
        {busy ?? fault ?? "Differences are marked. Lists such as dimensions start with x."}
      </p>
      <div className="zs-trees">
        <section aria-label="Before">
          <h3>Before</h3>
          <div className="zs-tree-pane">
            {before && <MetadataView name="/" node={before} other={after ?? before} />}
          </div>
        </section>
        <section aria-label="After" aria-busy={result.pending}>
          <h3>After</h3>
          <div className="zs-tree-pane">{after && <MetadataView name="/" node={after} other={before} />}</div>
        </section>
      </div>
      <div className="zs-actions">
        {applied && <Button onClick={() => apply("")}>Remove translation</Button>}
        <Button
          className="zs-primary"
          disabled={result.pending || !after || !program.trim() || program === applied}
          onClick={() => apply(program)}
        >
          Apply
        </Button>
      </div>
    </Dialog>
  );
}
