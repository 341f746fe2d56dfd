// The user's keys, region and endpoint, from where the AWS command line takes them, in its order.
// An instance's or a container's metadata address is never asked.
import type { KeyWording } from "../../data/stores/s3/faults";
import { flawOf, isRegionName, type Keys, parseEndpoint } from "../../data/stores/s3/keys";
import { UsageError } from "../terminal";
import { runCredentialProcess } from "./credential-process";
import { type Environment, type Profile, readProfile, type Settings } from "./profile-files";

export interface BucketFlags {
  "endpoint-url"?: string | undefined;
  profile?: string | undefined;
}

export interface KeySource extends KeyWording {
  load(): Promise<Keys>;
}

export interface AwsSettings {
  /** `from` names the flag, variable or profile that gave it. */
  endpoint: { url: string; from: string } | undefined;
  region: string | undefined;
  /** Undefined if the user has no keys at all. Any fault in them shows on loading, so that public data still opens. */
  keys: KeySource | undefined;
}

const NO_PROFILE: Profile = { credentials: undefined, config: undefined, services: undefined, names: [] };

const settingOf = ({ credentials, config }: Profile, name: string) => credentials?.get(name) ?? config?.get(name);

function checked(keys: Keys, name: string): Keys {
  const flaw = flawOf(keys);
  if (flaw) throw new Error(`In ${name}, ${flaw}.`);
  return keys;
}

function environmentKeys(env: Environment): KeySource | undefined {
  const keys = {
    accessKeyId: env.AWS_ACCESS_KEY_ID?.trim() ?? "",
    secretAccessKey: env.AWS_SECRET_ACCESS_KEY?.trim() ?? "",
    sessionToken: (env.AWS_SESSION_TOKEN || env.AWS_SECURITY_TOKEN)?.trim(),
  };
  if (!keys.accessKeyId) return undefined;
  const name = "the keys from the environment";
  const remedy = "Set AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN anew, or choose a --profile.";
  return { name, remedy, load: async () => checked(keys, name) };
}

function storedKeys(settings: Settings | undefined): (() => Promise<Keys>) | undefined {
  const accessKeyId = settings?.get("aws_access_key_id");
  if (!settings || !accessKeyId) return undefined;
  const secretAccessKey = settings.get("aws_secret_access_key") ?? "";
  const sessionToken = settings.get("aws_session_token") ?? settings.get("aws_security_token");
  return async () => ({ accessKeyId, secretAccessKey, sessionToken });
}

function missingProfile(name: string, { names }: Profile): Error {
  const known = names.length > 0 ? `There are: ${names.join(", ")}.` : `Make one with "aws configure".`;
  return new Error(`There is no profile "${name}" in the AWS credentials and config files. ${known}`);
}

/** Undefined for a profile that says nothing of keys. */
function loaderOf(name: string, profile: Profile, env: Environment): (() => Promise<Keys>) | undefined {
  const assumesRole = settingOf(profile, "role_arn");
  if (assumesRole || settingOf(profile, "sso_account_id") || settingOf(profile, "login_session")) {
    const what = assumesRole ? "assumes a role" : "uses single sign-on";
    const advice = `Sign in with the AWS command line. Then make a second profile with the line "credential_process = aws configure export-credentials --profile ${name}", and give that as --profile.`;
    return () => Promise.reject(new Error(`Profile "${name}" ${what}, which Zarrscope does not do itself. ${advice}`));
  }
  const command = settingOf(profile, "credential_process");
  const run = command ? () => runCredentialProcess(command, name, env) : undefined;
  return storedKeys(profile.credentials) ?? run ?? storedKeys(profile.config);
}

function profileKeys(name: string, env: Environment): KeySource {
  const keysName = `the keys of profile "${name}"`;
  return {
    name: keysName,
    remedy: "Correct or renew them, then retry.",
    // The files are read anew, since another program may have renewed the keys in them.
    async load() {
      const profile = await readProfile(name, env);
      if (!profile.credentials && !profile.config) throw missingProfile(name, profile);
      const load = loaderOf(name, profile, env);
      if (!load) throw new Error(`Profile "${name}" has no keys. Add them with "aws configure --profile ${name}".`);
      return checked(await load(), keysName);
    },
  };
}

function endpointOf(flags: BucketFlags, env: Environment, name: string, profile: Profile): AwsSettings["endpoint"] {
  const ignored = env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS ?? settingOf(profile, "ignore_configured_endpoint_urls");
  const inProfile =
    profile.services?.get("s3.endpoint_url") ??
    settingOf(profile, "endpoint_url") ??
    settingOf(profile, "s3.endpoint_url");
  const configured = [
    { text: env.AWS_ENDPOINT_URL_S3, from: "AWS_ENDPOINT_URL_S3" },
    { text: env.AWS_ENDPOINT_URL, from: "AWS_ENDPOINT_URL" },
    { text: inProfile, from: `the endpoint_url of profile "${name}"` },
  ].find(({ text }) => text && ignored?.toLowerCase() !== "true");
  const flag = flags["endpoint-url"];
  const { text, from } = flag === undefined ? (configured ?? {}) : { text: flag, from: "--endpoint-url" };
  if (text === undefined || from === undefined) return undefined;
  const url = parseEndpoint(text.trim());
  if (url) return { url, from };
  // The value is not quoted: it may hold a password.
  const message = `${from} must be an address such as https://s3.example.org, with no password or query.`;
  throw flag === undefined ? new Error(message) : new UsageError(message);
}

export async function readAwsSettings(flags: BucketFlags, env: Environment): Promise<AwsSettings> {
  const chosen = flags.profile ?? (env.AWS_PROFILE || env.AWS_DEFAULT_PROFILE || undefined);
  const name = chosen ?? "default";
  const profile = await readProfile(name, env).catch((error) => {
    if (flags.profile !== undefined) throw error;
    return undefined;
  });
  if (flags.profile !== undefined && !profile?.credentials && !profile?.config) throw missingProfile(name, profile!);
  const region = (env.AWS_REGION || env.AWS_DEFAULT_REGION || settingOf(profile ?? NO_PROFILE, "region"))?.trim();
  const fromEnvironment = flags.profile === undefined ? environmentKeys(env) : undefined;
  const expectsKeys = chosen !== undefined || !profile || loaderOf(name, profile, env) !== undefined;
  return {
    endpoint: endpointOf(flags, env, name, profile ?? NO_PROFILE),
    region: region && isRegionName(region) ? region : undefined,
    keys: fromEnvironment ?? (expectsKeys ? profileKeys(name, env) : undefined),
  };
}
