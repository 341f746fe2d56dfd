// S3's error answers. They can quote the request, session token and all, so only their code and region are read.
import { ProblemError } from "../../../base/problem";
import { isRegionName } from "./keys";

export interface ErrorAnswer {
  code: string;
  /** Where the server says that the bucket is. */
  region: string | undefined;
}

/** The cause of the problem that says so. */
export const NO_BUCKET = "NoSuchBucket";

const LONGEST_ERROR_BYTES = 64 * 1024;

/** Uses up the body. */
export async function readErrorAnswer(response: Response): Promise<ErrorAnswer> {
  const tooLong = Number(response.headers.get("content-length")) > LONGEST_ERROR_BYTES;
  if (tooLong) await response.body?.cancel();
  const text = tooLong ? "" : await response.text();
  const region = /<Region>([^<]*)<\/Region>/.exec(text)?.[1] ?? response.headers.get("x-amz-bucket-region") ?? "";
  return {
    code: /<Code>([A-Za-z]{1,64})<\/Code>/.exec(text)?.[1] ?? "",
    region: isRegionName(region) ? region : undefined,
  };
}

const EXPIRED = "they have expired";
const BAD_TOKEN = "the session token is incomplete, has expired, or belongs to other keys";
const KEY_FAULTS = new Map([
  ["ExpiredToken", EXPIRED],
  ["TokenRefreshRequired", EXPIRED],
  ["InvalidToken", BAD_TOKEN],
  ["InvalidTokenId", BAD_TOKEN],
  ["InvalidSecurity", BAD_TOKEN],
  ["InvalidAccessKeyId", "it does not know the access key ID. Temporary keys expire, and need their session token"],
  ["SignatureDoesNotMatch", "the secret access key does not belong to the access key ID"],
  ["AuthorizationHeaderMalformed", "the region is wrong, or the access key ID is malformed"],
  ["InvalidRegion", "the region is wrong"],
  ["UserSuspended", "their user is suspended"],
]);

export const isKeyFault = (code: string) => KEY_FAULTS.has(code);

/** With 401 as its cause, since a 403 may be taken for a file that was never written. */
export const keysRefused = (message: string) => new ProblemError("access_denied", "", message, { cause: 401 });

/** Words for the user: which keys these are, and how to get better ones. */
export interface KeyWording {
  /** E.g. `the keys of profile "lab"`. */
  name: string;
  remedy: string;
}

/** Undefined where the status says all there is to say. */
export function faultOf(code: string, status: number, url: URL, keys: KeyWording): ProblemError | undefined {
  const why = KEY_FAULTS.get(code);
  if (why) return keysRefused(`${url.host} refused ${keys.name}: ${why} (${code}). ${keys.remedy}`);
  if (code === "RequestTimeTooSkewed")
    return keysRefused(
      `${url.host} refused the request: this computer's clock is wrong (${code}). Set it, then retry.`,
    );
  if (code === NO_BUCKET || code === "InvalidBucketName") {
    const message = `${url.host} has no such bucket (${code}). Check the bucket's name and the endpoint.`;
    return new ProblemError("store_error", "", message, { cause: NO_BUCKET });
  }
  if (code === "InvalidObjectState") {
    const message = `${url.href} is in an archive class such as Glacier (${code}). Restore it, then retry.`;
    return new ProblemError("store_error", "", message);
  }
  if (!code || code === "AccessDenied" || (status !== 400 && status !== 403)) return undefined;
  return new ProblemError("store_error", "", `${url.host} refused the request for ${url.href} (${code}).`);
}
