// What every page loads: enough to tell whether the rest is needed.

/** Whether what was given as a source is a link to a viewer that shows one. */
export const isWholeLink = (source: string) => /#(!|%21)|[?&]source=[\w+-]+(:|%3A)/i.test(source);

/** Whether the page's address holds anything that has to be translated. */
export const isForeignLink = ({ search, hash, searchParams }: URL) =>
  /^#(!|%21)/.test(hash) ||
  searchParams.getAll("source").some(isWholeLink) ||
  (searchParams.has("source") &&
    /[?&](source=[^&]*\?.*&|(viewState|acquisition|model_matrix|opacity|channel_axis|color|label|anndata)=)/.test(
      search,
    ));
