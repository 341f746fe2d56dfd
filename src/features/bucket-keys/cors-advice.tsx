import { ConfirmingButton } from "../../ui/controls/buttons";

export function CorsAdvice() {
  const rule = `{"CORSRules": [{
  "AllowedOrigins": ["${location.origin}"],
  "AllowedMethods": ["GET", "HEAD"],
  "AllowedHeaders": ["Authorization", "Range", "x-amz-*"],
  "ExposeHeaders": ["Content-Range", "ETag", "Retry-After"],
  "MaxAgeSeconds": 3600
}]}`;
  const copy = () =>
    navigator.clipboard.writeText(rule).then(
      () => true,
      () => false,
    );
  return (
    <>
      <p className="zs-fault">The bucket does not let this site send signed requests, or read the answer (CORS).</p>
      <p>
        Its owner can allow that with <code>aws s3api put-bucket-cors</code> and this rule. If it is set, check the keys
        and the region. The command <code>zarrscope view s3://…</code> needs no rule.
      </p>
      <details>
        <summary>Show the rule</summary>
        <pre>{rule}</pre>
        <ConfirmingButton label="Copy rule" done="Copied" act={copy} />
      </details>
    </>
  );
}
