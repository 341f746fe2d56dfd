const ENDING =
  /\.((csv|tsv|txt|tab)(\.(gz|bz2|xz|zst))?|xl[st][xmb]?|f?ods|numbers|parquet|pq|feather|arrow|sqlite|rds)$/i;
/** Parquet, an old workbook, and a zip that begins as a workbook does. */
const START = /^(PAR1|\xd0\xcf.\xe0|PK.{28}(\[Content_Types\]|_rels\/|docProps\/|xl\/|mimetype))/s;
/** Stores and their documents, of which some are text. */
const SOURCE = /\.(json|xml|zattrs|zgroup|zarray|zmetadata|ya?ml)(\.gz)?$/i;

export const hasSheetEnding = (name: string) => ENDING.test(name);

/**
 * Whether a file is a table of values, which is dropped onto what is open rather than in place of it. One that cannot
 * be read counts too, so that it gets a reason and closes nothing.
 */
export async function isSheet(file: File): Promise<boolean> {
  if (hasSheetEnding(file.name)) return true;
  if (SOURCE.test(file.name)) return false;
  // A folder comes as a file that cannot be read.
  const bytes = new Uint8Array(
    await file
      .slice(0, 512)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0)),
  );
  const start = String.fromCharCode(...bytes);
  const text = /^(\xff\xfe|\xfe\xff)/.test(start) ? start.replaceAll("\0", "") : start;
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b && !/\.(tar\.gz|tgz|nii\.gz)$/i.test(file.name);
  return START.test(start) || isGzip || (!text.includes("\0") && /[,;\t|]/.test(text) && !/^\W{0,4}[{<]/.test(text));
}
