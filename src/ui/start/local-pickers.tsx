import { useRef } from "react";
import type { Source } from "../../data/stores/source";
import { Button, FileButton } from "../controls/buttons";

type WithPicker = { showDirectoryPicker?(): Promise<FileSystemDirectoryHandle> };

export function LocalPickers({ onSource }: { onSource(source: Source): void }) {
  const input = useRef<HTMLInputElement>(null);

  /** The input lists every file first, which takes minutes for a plate; the picker reads only what is asked for. */
  async function pickFolder(): Promise<void> {
    try {
      onSource(await (window as WithPicker).showDirectoryPicker!());
    } catch (error) {
      if ((error as Error).name !== "AbortError") input.current?.click();
    }
  }

  return (
    <>
      <Button onClick={pickFolder}>Folder…</Button>
      <input
        ref={input}
        type="file"
        hidden
        aria-label="Local folder"
        {...{ webkitdirectory: "" }}
        onChange={({ target }) => {
          if (target.files?.length) onSource({ files: [...target.files] });
          target.value = "";
        }}
      />
      <FileButton label="Local file" accept="" onFile={onSource}>
        File…
      </FileButton>
    </>
  );
}
