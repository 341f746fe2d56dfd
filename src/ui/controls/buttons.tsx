import { Check, type LucideIcon } from "lucide-react";
import { type ComponentPropsWithoutRef, type ReactNode, useEffect, useRef, useState } from "react";

type ButtonProps = Omit<ComponentPropsWithoutRef<"button">, "type">;

export function Button({ className = "", ...props }: ButtonProps) {
  return <button type="button" className={`zs-button ${className}`} {...props} />;
}

export function IconButton({
  icon: Icon,
  label,
  pressed,
  className = "",
  ...props
}: ButtonProps & { icon: LucideIcon; label: string; pressed?: boolean }) {
  return (
    <button
      type="button"
      className={`zs-icon-button ${className}`}
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      {...props}
    >
      <Icon size={16} aria-hidden />
    </button>
  );
}

const CONFIRMATION_MS = 1600;

/** For actions with no visible effect of their own, such as copying. `act` says whether it worked. */
export function ConfirmingButton({
  icon: Icon,
  label,
  done,
  act,
  className,
}: {
  icon?: LucideIcon;
  label: string;
  done: string;
  act(): Promise<boolean>;
  className?: string;
}) {
  const [confirmed, setConfirmed] = useState(false);
  useEffect(() => {
    const timer = confirmed ? setTimeout(() => setConfirmed(false), CONFIRMATION_MS) : undefined;
    return () => clearTimeout(timer);
  }, [confirmed]);
  const Shown = confirmed ? Check : Icon;
  return (
    <Button className={className} aria-label={label} onClick={async () => setConfirmed(await act())}>
      {Shown && <Shown size={15} aria-hidden />}
      <span aria-live="polite">{confirmed ? done : label}</span>
    </Button>
  );
}

export function FileButton({
  label,
  accept,
  onFile,
  children,
}: {
  label: string;
  accept: string;
  onFile(file: File): void;
  children: ReactNode;
}) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button title={label} onClick={() => input.current?.click()}>
        {children}
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        aria-label={label}
        accept={accept}
        onChange={({ target }) => {
          if (target.files?.[0]) onFile(target.files[0]);
          // So that choosing the same file again counts as a change.
          target.value = "";
        }}
      />
    </>
  );
}
