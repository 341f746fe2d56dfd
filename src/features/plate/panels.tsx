import type { Slots } from "../../ui/slots";
import css from "./captions.css?inline";
import { PlateCaptions } from "./plate-captions";

export default { overPicture: PlateCaptions, css } satisfies Slots;
