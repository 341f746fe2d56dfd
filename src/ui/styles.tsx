import { useLayoutEffect, useRef } from "react";
import { applyStyles } from "../engine/shell/styles";

/** Takes the place of a style element, which a Content-Security-Policy may forbid. */
export function Styles({ css }: { css: string }) {
  const place = useRef<HTMLTemplateElement>(null);
  useLayoutEffect(() => applyStyles(place.current!, css), [css]);
  return <template ref={place} />;
}
