import { useState } from "react";

const MOST_OPTIONS = 500;

export interface ColumnGroup {
  key: string;
  name: string;
  columns: string[];
}

interface Choice {
  table: string;
  column: string;
}

/** A column of one of several tables. With thousands of columns, a box narrows the list. */
export function ColumnPicker({
  label,
  none,
  groups,
  table,
  column,
  onChange,
}: {
  label: string;
  none: string;
  groups: ColumnGroup[];
  table?: string | null | undefined;
  column: string | null | undefined;
  onChange(choice: Choice | undefined): void;
}) {
  const [text, setText] = useState("");
  const home = table ?? groups.find(({ columns }) => columns.includes(column ?? ""))?.key ?? "";
  const encode = (key: string, name: string) => JSON.stringify({ table: key, column: name });
  const listed = groups.map((group) => ({
    ...group,
    columns: group.columns.filter((name) => name.toLowerCase().includes(text.toLowerCase())).slice(0, MOST_OPTIONS),
  }));
  return (
    <>
      <select
        className="zs-select"
        aria-label={label}
        value={column ? encode(home, column) : ""}
        onChange={({ target }) => onChange(target.value ? JSON.parse(target.value) : undefined)}
      >
        <option value="">{none}</option>
        {column && !listed.some(({ key, columns }) => key === home && columns.includes(column)) && (
          <option value={encode(home, column)}>{column}</option>
        )}
        {listed.map(({ key, name, columns }) => (
          <optgroup key={key} label={name}>
            {columns.map((option) => (
              <option key={option} value={encode(key, option)}>
                {option}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      {groups.some(({ columns }) => columns.length > MOST_OPTIONS) && (
        <input
          className="zs-text"
          aria-label={`Find a column: ${label}`}
          placeholder="Find"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      )}
    </>
  );
}
