/** The public HTTPS address of an s3:// or gs:// one; undefined for anything else. */
export function bucketUrl(text: string): string | undefined {
  const [, scheme, bucket, key = "", query = ""] = /^(s3|gs):\/\/([\w.-]+)(\/[^?]*)?(\?.*)?$/i.exec(text) ?? [];
  if (!scheme || !bucket) return undefined;
  // Such a key is literal, but S3 would read "+" as a space.
  const rest = key.replace(/[+#\\]|%(?![0-9a-f]{2})/gi, encodeURIComponent) + query;
  if (scheme.toLowerCase() === "gs") return `https://storage.googleapis.com/${bucket}${rest}`;
  // Amazon's certificate does not cover a bucket name with dots as part of the host.
  return /^[a-z0-9-]+$/.test(bucket)
    ? `https://${bucket}.s3.amazonaws.com${rest}`
    : `https://s3.amazonaws.com/${bucket}${rest}`;
}
