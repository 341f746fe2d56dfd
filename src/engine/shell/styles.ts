/** Where in the document each sheet stands, which decides between rules of equal weight. */
const places = new WeakMap<CSSStyleSheet, Element>();

/**
 * Applies `css` as a style element at `place` would, but as a constructed sheet, which a Content-Security-Policy does
 * not count as inline. `place` must be in a document or a shadow root. Returns how to take the styles away.
 */
export function applyStyles(place: Element, css: string): () => void {
  const root = place.getRootNode() as Document | ShadowRoot;
  const view = place.ownerDocument.defaultView;
  // A sheet belongs to one window, and the contents of a template have none yet.
  if (!view || !root.adoptedStyleSheets) {
    const style = Object.assign(document.createElement("style"), { textContent: css });
    place.before(style);
    return () => style.remove();
  }
  const sheet = new view.CSSStyleSheet();
  sheet.replaceSync(css);
  places.set(sheet, place);
  const sheets = [...root.adoptedStyleSheets];
  const next = sheets.findIndex((other) => {
    const otherPlace = places.get(other);
    return otherPlace && place.compareDocumentPosition(otherPlace) & Node.DOCUMENT_POSITION_FOLLOWING;
  });
  root.adoptedStyleSheets = sheets.toSpliced(next < 0 ? sheets.length : next, 0, sheet);
  return () => {
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((other) => other !== sheet);
  };
}
