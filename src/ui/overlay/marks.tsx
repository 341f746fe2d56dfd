import { drawingsOf, type Shape } from "../../engine/stage/overlay";
import { sizeOf } from "../../engine/stage/panes";
import { useCore } from "../core-context";

function Mark({ shape }: { shape: Shape }) {
  const className = shape.name && `zs-${shape.name}`;
  if ("path" in shape)
    return (
      <path className={className} d={shape.path} stroke={shape.stroke} strokeWidth={shape.width} fill={shape.fill} />
    );
  const { text, at, size, color = "#fff", align } = shape;
  return (
    <text
      className={className}
      x={at[0]}
      y={at[1]}
      fontSize={size}
      fill={color}
      textAnchor={align === "center" ? "middle" : align}
    >
      {text}
    </text>
  );
}

/** What features draw over each pane. */
export function Marks() {
  const { stage, parts } = useCore();
  return stage.layout.panes.map((pane) => {
    const drawings = drawingsOf(parts, stage.layout, pane);
    if (drawings.length === 0) return null;
    const [width, height] = sizeOf(pane.rect);
    const { x0: left, y0: top } = pane.rect;
    return (
      <svg key={`${left},${top}`} className="zs-marks" role="presentation" style={{ left, top, width, height }}>
        {drawings.map(({ name, label, shapes }, i) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: drawings and shapes hold no state.
          <g key={i} className={`zs-${name}`} {...(label && { role: "img", "aria-label": label })}>
            {[...shapes.entries()].map(([key, shape]) => (
              <Mark key={key} shape={shape} />
            ))}
          </g>
        ))}
      </svg>
    );
  });
}
