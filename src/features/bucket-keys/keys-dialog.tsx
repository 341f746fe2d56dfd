import { type ClipboardEvent, type FormEvent, useEffect, useRef, useState } from "react";
import { createRoot } from "react-dom/client";
import { messageOf, ProblemError } from "../../base/problem";
import type { ViewerCore } from "../../engine/core";
import type { OpenSource } from "../../engine/session/open-source";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import controlsCss from "../../ui/controls/controls.css?inline";
import { Styles } from "../../ui/styles";
import type { BucketKeys } from "./bucket-keys";
import { destinationOf, parsePastedKeys, signIn, type TypedKeys, takesEndpoint } from "./bucket-sign-in";
import { CorsAdvice } from "./cors-advice";
import css from "./keys-dialog.css?inline";

const BLANK: TypedKeys = {
  accessKeyId: "",
  secretAccessKey: "",
  sessionToken: "",
  expiration: "",
  region: "",
  endpoint: "",
};

interface Props {
  core: ViewerCore;
  bucketKeys: BucketKeys;
  source: OpenSource;
  onClose(): void;
}

function KeysDialog({ core, bucketKeys, source, onClose }: Props) {
  const [typed, setTyped] = useState(BLANK);
  const [failure, setFailure] = useState<unknown>();
  const [busy, setBusy] = useState(false);
  const [closing] = useState(() => new AbortController());
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    form.current?.querySelector("input")?.focus();
    return () => closing.abort();
  }, [closing]);
  const root = destinationOf(source, typed.endpoint)?.root;
  const forget = bucketKeys.accessTo(source.store!.location)?.forget;

  function onPaste(event: ClipboardEvent): void {
    const pasted = parsePastedKeys(event.clipboardData.getData("text"));
    if (!pasted) return;
    event.preventDefault();
    if (pasted === "several") {
      setFailure(new Error("That holds more than one set of keys. Paste only one."));
      return;
    }
    setFailure(undefined);
    // A token left from other keys would spoil these.
    setTyped({ ...typed, ...(pasted.accessKeyId && { sessionToken: "", expiration: "" }), ...pasted });
  }

  async function onSubmit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    setFailure(undefined);
    await signIn({ session: core.session, bucketKeys }, source, typed, closing.signal).then(onClose, setFailure);
    setBusy(false);
  }

  function onForget(): void {
    forget?.();
    bucketKeys.changed.emit();
    onClose();
  }

  // Never of type "password", which browsers offer to store.
  const field = (name: keyof TypedKeys, label: string, more: { placeholder?: string; masked?: boolean }) => (
    <label>
      <span className="zs-muted">{label}</span>
      <input
        className={`zs-text${more.masked && typed[name] ? " zs-masked" : ""}`}
        autoComplete="off"
        autoCapitalize="off"
        autoCorrect="off"
        spellCheck={false}
        placeholder={more.placeholder}
        value={typed[name]}
        onChange={({ target }) => setTyped({ ...typed, [name]: target.value })}
      />
    </label>
  );
  const needsCors = failure instanceof ProblemError && failure.code === "cors_refused";
  return (
    <Dialog title={forget ? "Replace or forget keys" : "Keys for a private bucket"} onClose={onClose}>
      <Styles css={(core.session.controls ? "" : controlsCss) + css} />
      <form ref={form} className="zs-bucket-keys" autoComplete="off" onPaste={onPaste} onSubmit={onSubmit}>
        <p>
          Keys stay in this tab's memory, and are used only for{" "}
          <strong>{root?.replace(/^https:\/\/|\/$/g, "") ?? "the endpoint below"}</strong>.
        </p>
        <p className="zs-muted">
          Prefer temporary ones. To fill in all fields, paste <code>export AWS_…</code> lines, or what{" "}
          <code>aws configure export-credentials</code> prints.
        </p>
        {field("accessKeyId", "Access key ID", {})}
        {field("secretAccessKey", "Secret access key", { masked: true })}
        {field("sessionToken", "Session token", { masked: true, placeholder: "Temporary keys have one" })}
        <div className="zs-bucket-place">
          {field("region", "Region", { placeholder: "Automatic" })}
          {takesEndpoint(source) && field("endpoint", "Endpoint", { placeholder: "If not Amazon" })}
        </div>
        <div role="alert">
          {needsCors ? <CorsAdvice /> : failure !== undefined && <p className="zs-fault">{messageOf(failure)}</p>}
        </div>
        <div className="zs-actions">
          {forget && <Button onClick={onForget}>Forget keys</Button>}
          <button
            type="submit"
            className="zs-button zs-primary"
            disabled={!typed.accessKeyId.trim() || !typed.secretAccessKey.trim()}
          >
            {busy ? "Checking…" : "Use keys"}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

/** In a root of its own, so that it also shows where the panels do not. */
export function showKeysDialog(props: Omit<Props, "onClose">): void {
  const { root: parent } = props.core.shell;
  if (parent.querySelector(".zs-bucket-keys")) return;
  const element = parent.appendChild(document.createElement("div"));
  const root = createRoot(element);
  function close(): void {
    root.unmount();
    element.remove();
    // The button that opened it may be gone with its notice.
    if (document.activeElement === document.body) props.core.shell.picture.focus({ preventScroll: true });
  }
  root.render(<KeysDialog {...props} onClose={close} />);
}
