/**
 * With a list, `zarrscope view` says which absolute addresses it serves under /data/: "file:" for paths on its
 * computer, or "s3://bucket/". A page could read neither by itself.
 */
export const SERVED_HEADER = "zarrscope-serves";
