import { ProblemError } from "../base/problem";

/** As a layer's `dataset`: everything in the folder, side by side as a screen, whatever it is. */
export const WHOLE_FOLDER = "*";

export interface FolderEntry {
  name: string;
  address: string;
  /** "data" is a folder or file whose name promises something to show. Any other may turn out to as well. */
  kind: "data" | "folder" | "file";
}

/** A bucket's prefix or a web server's folder, as far as it has been listed. */
export interface Folder {
  readonly name: string;
  readonly address: string;
  /** The address of the folder above, unless this is the top of its bucket or server. */
  readonly parent: string | undefined;
  /** Data first, then folders, then other files. A new list after each page. */
  readonly entries: readonly FolderEntry[];
  readonly complete: boolean;
  /** Adds the next page. Once it has failed, it keeps failing. */
  listMore(): Promise<void>;
}

/** The source cannot be shown, but what it holds can be offered. */
export class FolderError extends ProblemError {
  readonly folder: Folder;

  constructor(code: string, message: string, folder: Folder) {
    super(code, folder.address, message);
    // A program that prints the error should not get thousands of names with it.
    this.folder = folder;
    Object.defineProperty(this, "folder", { enumerable: false });
  }
}
