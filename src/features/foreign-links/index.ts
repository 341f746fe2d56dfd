// Other viewers' links. Only the site follows them, before there is anything for a feature to join.
export { isForeignLink } from "./detect";
export const loadLinkFollower = () => import("./follow");
export const loadOtherReading = () => import("./other-reading");
