import { Component, type ReactNode } from "react";

/** Drops its children when one of them throws. A root's `onUncaughtError` would do, but React 18 has none. */
export class FailureBoundary extends Component<{ onError(error: unknown): void; children: ReactNode }> {
  override state = { failed: false };

  static getDerivedStateFromError() {
    return { failed: true };
  }

  override componentDidCatch(error: unknown): void {
    this.props.onError(error);
  }

  override render(): ReactNode {
    return this.state.failed ? null : this.props.children;
  }
}
