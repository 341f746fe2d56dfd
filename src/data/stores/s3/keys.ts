export interface Keys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string | undefined;
  /** In milliseconds since 1970. */
  expiresAt?: number | undefined;
}

/** Gives the keys to sign with. `refused` are those that the server has just turned down, so newer ones are wanted. */
export type KeySupply = (refused?: Keys) => Promise<Keys>;

export const sameKeys = (a: Keys, b: Keys) =>
  a.accessKeyId === b.accessKeyId && a.secretAccessKey === b.secretAccessKey && a.sessionToken === b.sessionToken;

/** Why keys cannot be sent, without quoting them. `Headers` would refuse such a value with an error that does. */
export function flawOf({ accessKeyId, secretAccessKey, sessionToken }: Keys): string | undefined {
  if (!accessKeyId) return "the access key ID is missing";
  if (!secretAccessKey) return "the secret access key is missing";
  if (/[^!-~]/.test(accessKeyId)) return "the access key ID holds a space or an unusual character";
  if (/[^!-~]/.test(sessionToken ?? "")) return "the session token holds a space or an unusual character";
  return undefined;
}

export const isRegionName = (text: string) => /^[\w.-]{1,64}$/.test(text);

/** The address of an S3 service without a slash at its end, or undefined if `text` is none. */
export function parseEndpoint(text: string): string | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname, username, password, search, hash } = new URL(text);
  return username || password || search || hash ? undefined : origin + pathname.replace(/\/+$/, "");
}
