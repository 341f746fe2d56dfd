import { useState } from "react";
import { completeAddress } from "../start/address";
import { Button } from "./buttons";

/** Takes a URL, or the name of something in the store that it does not list. */
export function AddByName({
  label,
  placeholder,
  onUrl,
  onName,
}: {
  label: string;
  placeholder: string;
  onUrl(url: string): void;
  onName(name: string): void;
}) {
  const [text, setText] = useState("");
  return (
    <form
      className="zs-row"
      onSubmit={(event) => {
        event.preventDefault();
        const entry = completeAddress(text);
        if (/^(\w+:\/\/|\.?\/)|\.(zarr|csv|tsv|txt)\b/i.test(entry)) onUrl(entry);
        else if (entry) onName(entry);
        setText("");
      }}
    >
      <input
        className="zs-text"
        aria-label={label}
        placeholder={placeholder}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Button disabled={text.trim() === ""} onClick={({ currentTarget }) => currentTarget.form!.requestSubmit()}>
        Add
      </Button>
    </form>
  );
}
