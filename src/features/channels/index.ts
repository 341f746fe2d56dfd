import type { Feature } from "../../engine/feature";

export const channels: Feature = { name: "channels" };

export const loadChannelSettings = () => import("./settings");
