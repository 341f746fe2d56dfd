export function Logo({ size }: { size: number }) {
  return (
    <svg width={size} height={size} viewBox="5 5 22 22" aria-hidden="true">
      <rect x="6" y="6" width="9" height="9" rx="2" fill="#5cb8ff" />
      <rect x="17" y="6" width="9" height="9" rx="2" fill="#4be08a" />
      <rect x="6" y="17" width="9" height="9" rx="2" fill="#f06ad8" />
      <circle cx="21.5" cy="21.5" r="3.5" fill="none" stroke="currentColor" strokeWidth="2" />
    </svg>
  );
}
